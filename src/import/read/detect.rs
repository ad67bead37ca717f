//! The notations that a file may be in, by its marks and by the arrow of its first rule.

use std::path::Path;

use super::abnf;
use super::bnf::ARROWS;
use super::lexing::{self, angled, block_comment, line_comment};
use crate::format::source::Source;
use crate::import::syntax::Syntax::{self, *};

pub(super) struct Candidates {
    /// The likeliest first.
    pub(super) all: Vec<Syntax>,
    /// Whether the file's extension or its header names the notation.
    pub(super) is_named: bool,
}

impl Candidates {
    pub(super) fn named(all: Vec<Syntax>) -> Self {
        Candidates { all, is_named: true }
    }

    /// Whether no other notation need be tried, now that `syntax` has read `text`.
    pub(super) fn is_decided(&self, syntax: Syntax, text: &str) -> bool {
        // Without these signs, all notations with BNF's arrow agree. A large file is read once.
        let is_special = |byte: u8| b"\\#([{*+?-,.;/!%@&`".contains(&byte);
        let is_unambiguous = || {
            first_rule(text).is_some_and(|(_, arrow, _)| arrow == "::=")
                && !text.bytes().any(is_special)
                && !defines(text, "root", "::=")
        };
        self.is_named || self.all.len() == 1 || syntax == Bnf && is_unambiguous()
    }
}

/// The lines that are neither blank nor `#` comments, trimmed.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

pub(super) fn extension(source: &Source) -> String {
    Path::new(&source.name).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// `text` after the comments of any notation.
pub(super) fn after_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let comment = (lexing::c_comment(text))
            .or_else(|| block_comment(text, "(*", "*)"))
            .or_else(|| ["#", ";"].iter().find_map(|opening| line_comment(text, opening)));
        let Some(length) = comment else { return text };
        text = &text[length..];
    }
}

/// What stands before the first arrow, the arrow, and the rest of the file.
pub(super) fn first_rule(text: &str) -> Option<(&str, &'static str, &str)> {
    /// No rule's name is this far from its arrow.
    const MOST_TOKENS: usize = 1000;
    let mut start = after_comments(text);
    while start.starts_with(['%', '@']) && !start.starts_with("%%") {
        start = after_comments(start.split_once('\n')?.1);
    }
    let mut rest = start;
    for _ in 0..MOST_TOKENS {
        let mut arrows = ["<-", "←"].into_iter().filter(|_| angled(rest).is_none()).chain(ARROWS);
        if let Some(arrow) = arrows.find(|arrow| rest.starts_with(arrow)) {
            return Some((
                start[..start.len() - rest.len()].trim_end(),
                arrow,
                &rest[arrow.len()..],
            ));
        }
        let length = angled(rest).map_or(rest.chars().next()?.len_utf8(), |(length, _)| length);
        rest = after_comments(&rest[length..]);
    }
    None
}

/// llguidance's files have Lark's extension.
pub(super) fn by_extension(source: &Source) -> Option<Candidates> {
    Some(Candidates::named(match Syntax::by_extension(&extension(source))? {
        Lark => vec![Lark, Llguidance],
        syntax => vec![syntax],
    }))
}

pub(super) fn by_content(text: &str, first_line: &str) -> Candidates {
    Candidates::named(vec![match first_line {
        _ if first_line.starts_with('@') && !text.contains("::=") => Mata,
        _ if has_antlr_header(text) => Antlr,
        _ if has_line(text, "%llguidance") => Llguidance,
        _ if has_line(text, "%%") => Yacc,
        _ => return Candidates { all: by_arrow(text), is_named: false },
    }])
}

/// What follows `start` wherever it opens a line, but for indentation and Lark's `?` and `!`.
fn after_each<'t>(text: &'t str, start: &'t str) -> impl Iterator<Item = &'t str> {
    let is_first = |&at: &usize| {
        let before = text[..at].trim_end_matches([' ', '\t', '?', '!']);
        before.is_empty() || before.ends_with('\n')
    };
    memchr::memmem::find_iter(text.as_bytes(), start)
        .filter(is_first)
        .map(|at| &text[at + start.len()..])
}

pub(super) fn has_line(text: &str, start: &str) -> bool {
    after_each(text, start).next().is_some()
}

fn defines(text: &str, name: &str, arrow: &str) -> bool {
    after_each(text, name).any(|after| after.trim_start().starts_with(arrow))
}

/// `grammar X;`, `parser grammar X;` or `lexer grammar X;`.
fn has_antlr_header(text: &str) -> bool {
    let text = after_comments(text);
    let kind = ["parser", "lexer"].into_iter().find_map(|kind| text.strip_prefix(kind));
    let Some(after) = kind.unwrap_or(text).trim_start().strip_prefix("grammar") else {
        return false;
    };
    let name = after.trim_start();
    let end = name[lexing::word(name).len()..].trim_start();
    name.len() < after.len() && end.len() < name.len() && end.starts_with([';', '/'])
}

fn by_arrow(text: &str) -> Vec<Syntax> {
    let has_directives = ["%import", "%ignore", "%declare"].iter().any(|it| has_line(text, it));
    let Some((left, arrow, _)) = first_rule(text) else {
        return if has_directives { vec![Lark, Llguidance] } else { vec![Bnf] };
    };
    let has =
        |signs: &[u8]| signs.iter().any(|&sign| memchr::memchr(sign, text.as_bytes()).is_some());
    let is_capital =
        left.starts_with(char::is_uppercase) && !left.chars().skip(1).any(char::is_alphabetic);
    let textbook = is_capital.then_some(Textbook);
    let all: &[Option<Syntax>] = match arrow {
        "::=" if defines(text, "root", arrow) => {
            // Read as W3C's, a slip among GBNF's escapes would change every one of them.
            let escapes = [r"\n", r"\t", r"\r", r"\x", r"\d", r"\w", r"\s"];
            let has_escapes = escapes.iter().any(|it| text.contains(it)) && has(b"[(");
            if has_escapes && !text.contains("#x") && !text.contains("/*") {
                return vec![Gbnf];
            }
            &[Gbnf, Bnf, W3cEbnf, Wirth, IsoEbnf].map(Some)
        }
        "::=" if [r"\n", r"\t", r"\x", r#"\""#, r"\\"].iter().any(|it| text.contains(it)) => {
            &[textbook, Some(Bnf), Some(Gbnf), Some(W3cEbnf), Some(Wirth), Some(IsoEbnf)]
        }
        "::=" => &[textbook, Some(Bnf), Some(W3cEbnf), Some(Gbnf), Some(Wirth), Some(IsoEbnf)],
        // Read as BNF, a faulty file with such choices would have `/` as a terminal.
        "=" if ["\" / ", " / \"", "=/", "%x"].iter().any(|it| text.contains(it))
            && !text.contains(" | ") =>
        {
            &[IsoEbnf, Abnf].map(Some)
        }
        "=" => &[
            Some(IsoEbnf),
            (has(b"\"%/*[") || abnf::names_a_core_rule(text)).then_some(Abnf),
            textbook,
            Some(Bnf),
            Some(Wirth),
        ],
        ":" if has_directives => &[Lark, Llguidance].map(Some),
        ":" if has_line(text, "%token") || has_line(text, "%start") => &[Some(Yacc)],
        ":" => {
            let (lark, plain) = ([Some(Lark), Some(Llguidance)], [textbook, Some(Bnf)]);
            let first = if defines(text, "start", arrow) { [lark, plain] } else { [plain, lark] };
            return first
                .concat()
                .into_iter()
                .flatten()
                .chain([Antlr, Yacc, Wirth, IsoEbnf])
                .collect();
        }
        ":=" => &[textbook, Some(Bnf), Some(Wirth), Some(IsoEbnf)],
        _ if has(b"\"'") => &[Nltk, Textbook, Bnf, Wirth].map(Some),
        _ => &[Textbook, Bnf, Nltk].map(Some),
    };
    all.iter().copied().flatten().collect()
}
