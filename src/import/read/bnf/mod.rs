//! Backus-Naur form without operators, as people write it, and the notation of textbooks.
//!
//! Terminals may stand bare, so almost any file can be read this way. What is bare is at first
//! taken for a name or a literal, and [`bare`] and [`glued`] settle it once all rules are known.

mod bare;
mod glued;

use std::borrow::Cow;

use super::doubts::warn_of_escapes;
use super::lexing::{self, Parsed, angled, block_comment, is_word_character, line_comment};
use super::parser::{Dialect, Parser, stray_arrow};
use crate::format::diagnostic::{Problem, first_character, invisible, ticked};
use crate::game::spelling::is_hidden;
use crate::import::tree::{Item, Tree};

/// What may stand between a name and its rules, longest first.
pub(super) const ARROWS: [&str; 12] =
    ["::=", "-->", "==>", "->", "=>", ":=", "→", "⟶", "⇒", "⩴", "=", ":"];
const BARS: [char; 5] = ['|', '∣', '│', '｜', '¦'];

#[derive(Default)]
struct Bnf {
    is_textbook: bool,
    /// The first rule settles it; the others may be terminals in the file.
    arrow: Option<&'static str>,
    /// Whether a quoted terminal has been seen, after which a bare `#` can only be a comment.
    has_quotes: bool,
}

pub(super) fn read(text: &str) -> Parsed<'_, Tree<'_>> {
    read_as(text, false)
}

pub(super) fn read_textbook(text: &str) -> Parsed<'_, Tree<'_>> {
    read_as(text, true)
}

fn read_as(text: &str, is_textbook: bool) -> Parsed<'_, Tree<'_>> {
    let mut p = Parser::new(Bnf { is_textbook, ..Bnf::default() }, text);
    let (mut rules, mut terminated, mut first_end) = (0, 0, None);
    while let Some((length, name, arrow)) = head(&p, p.rest) {
        if is_textbook && angled(p.rest).is_some() {
            return Err(p.expected("a name without angle brackets"));
        }
        // No rule's text holds the gap before a rule, and there may be millions.
        let offset = p.offset();
        p.tree.gaps.pop_if(|gap| gap.end() == offset);
        let (rule, span) = p.name(length, name);
        (p.dialect.arrow, p.rule) = (Some(arrow), Some(rule));
        p.expect(arrow)?;
        p.warn_of_leading_bar(rule);
        let alternatives = p.alternatives()?;
        p.tree.define(rule, span, alternatives);
        if p.rest.starts_with(';') {
            first_end.get_or_insert(p.take(1));
            terminated += 1;
        }
        rules += 1;
    }
    if let Some(end) = first_end.filter(|_| terminated < rules) {
        let problem = Problem::new("only some rules end in `;`; it is read as the end of a rule");
        p.tree.warn(None, problem.at(end).help("the terminal is written \";\""));
    }
    let has_quotes = p.dialect.has_quotes;
    let mut tree = p.finish("<name> ::= …")?;
    if is_textbook {
        glued::split(&mut tree)?;
    }
    bare::settle(&mut tree, has_quotes, is_textbook)?;
    warn_of_escapes(&mut tree);
    Ok(tree)
}

/// The length of the name that opens a rule, the name, and the arrow.
fn head<'a>(p: &Parser<Bnf>, text: &'a str) -> Option<(usize, Cow<'a, str>, &'static str)> {
    let word = word(text, p.dialect.is_textbook);
    let (length, name) = if word.is_empty() { angled(text)? } else { (word.len(), word.into()) };
    let after = p.skip(&text[length..]);
    let arrow = ARROWS.into_iter().find(|arrow| after.starts_with(arrow))?;
    p.dialect.arrow.is_none_or(|first| first == arrow).then_some((length, name, arrow))
}

impl Dialect for Bnf {
    const BARS: &[&str] = &["|", "∣", "│", "｜", "¦"];
    const IS_HASH_DOUBTFUL: bool = true;

    fn comment(&self, text: &str, is_at_line_start: bool) -> Option<usize> {
        let may_be_comment = is_at_line_start || self.has_quotes;
        match text.as_bytes().first()? {
            b'/' => lexing::c_comment(text),
            // W3C writes a character so.
            b'#' if lexing::hex_code(text).is_some() => None,
            b'#' if may_be_comment => line_comment(text, "#"),
            b'(' if may_be_comment => block_comment(text, "(*", "*)"),
            // As in ABNF. A `;` on a line of its own ends a rule.
            b';' if is_at_line_start => {
                line_comment(text, ";").filter(|&end| text[..end].trim_end() != ";")
            }
            _ => None,
        }
    }

    fn item<'a>(p: &mut Parser<'a, Self>) -> Parsed<'a, Option<Item>> {
        warn_of_slashes(p);
        let ends_rule = p.rest.strip_prefix(';').map(|after| p.skip(after));
        let ends_rule = ends_rule.is_some_and(|after| after.is_empty() || head(p, after).is_some());
        if p.rest.is_empty() || p.rest.starts_with(BARS) || ends_rule {
            return Ok(None);
        }
        if p.is_at_line_start {
            if head(p, p.rest).is_some() {
                return Ok(None);
            }
            check_continuation(p)?;
        }
        symbol(p).map(Some)
    }
}

fn symbol<'a>(p: &mut Parser<'a, Bnf>) -> Parsed<'a, Item> {
    let (text, word) = (p.rest, word(p.rest, p.dialect.is_textbook));
    Ok(match first_character(text) {
        _ if !word.is_empty() => p.reference(word.len(), word),
        "\"" | "'" if p.dialect.is_textbook && text[1..].starts_with(first_character(text)) => {
            p.literal((2, "".into()))
        }
        "\"" | "'" if p.dialect.is_textbook => return Err(p.expected("a symbol without quotes")),
        "\"" | "'" => {
            p.dialect.has_quotes = true;
            p.literal(lexing::raw_string(text)?)
        }
        _ if let Some((length, name)) = angled(text) => p.reference(length, name),
        "“" | "”" | "„" | "‘" | "’" => return Err(p.expected("a symbol")),
        "(" if text.starts_with("(*") && (p.is_at_line_start || p.dialect.has_quotes) => {
            return Err(p.expected("a symbol"));
        }
        _ if invisible(text).is_some() || text.starts_with("/*") || text.starts_with("::=") => {
            return Err(p.expected("a symbol"));
        }
        _ => {
            let sign = sign(text);
            // Whoever quotes terminals means an operator by such a sign. `#x20` is W3C's.
            if p.dialect.has_quotes && bare::is_operator(sign) || lexing::hex_code(text).is_some() {
                return Err(bare::operator_among_quotes(sign));
            }
            if p.dialect.arrow == Some(sign) && sign.len() > 1 {
                let problem = Problem::new(format!("this `{sign}` is read as a terminal")).at(sign);
                p.tree.warn(None, problem.help("a rule starts a line, or follows a `;`"));
            }
            p.literal((sign.len(), sign.into()))
        }
    })
}

/// A name may have hyphens inside and primes at its end, as `if-stmt` and `E'` have. In a
/// textbook, more may follow a prime.
fn word(text: &str, is_textbook: bool) -> &str {
    let mut end = lexing::joined_words(text, &['-']).len();
    if end > 0 && is_textbook {
        end += lexing::prefix(&text[end..], |c| is_word_character(c) || glued::PRIMES.contains(&c))
            .len();
    }
    let unprimed = text[end..].trim_start_matches('\'');
    let is_primed = unprimed.chars().next().is_none_or(|c| c.is_whitespace() || c == '|');
    &text[..if end > 0 && is_primed { text.len() - unprimed.len() } else { end }]
}

/// A bracket, a run of other signs such as `<=`, or a name for the empty word such as `%empty`.
fn sign(text: &str) -> &str {
    let stands_alone = |c| ";()[]{}".contains(c) || BARS.contains(&c);
    let first = first_character(text);
    let command = &text[..first.len() + lexing::word(&text[first.len()..]).len()];
    if bare::is_empty_word(command) {
        return command;
    }
    let goes_on = |c: char| {
        let is_other = c.is_whitespace() || is_hidden(c) || is_word_character(c);
        !(is_other || stands_alone(c) || "\"'<⟨".contains(c) || first.contains(stands_alone))
    };
    &text[..first.len() + lexing::prefix(&text[first.len()..], goes_on).len()]
}

/// A line that no `|` joins to the rule before it may be a rule gone wrong.
fn check_continuation<'a>(p: &mut Parser<'a, Bnf>) -> Parsed<'a, ()> {
    let (arrow, before) = (p.dialect.arrow.unwrap_or("::="), p.tree.at(p.since(0)));
    if before.ends_with(BARS) || before.ends_with(arrow) || p.rest.starts_with(';') {
        return Ok(());
    }
    let line = p.rest.lines().next().unwrap_or_default();
    let unquoted = line.split(['"', '\'']).next().unwrap_or_default();
    if let Some(stray) = unquoted.split_whitespace().find(|&token| token == arrow) {
        return Err(stray_arrow(stray));
    }
    // An indented line is most likely meant to go on.
    if p.gap().ends_with('\n') || ARROWS.iter().any(|arrow| unquoted.contains(arrow)) {
        let rule = ticked(p.rule.map_or("", |rule| p.tree.name(rule)));
        let problem = Problem::new(format!("this line continues the rule of {rule}"));
        let first = line.split_whitespace().next().unwrap_or(line);
        p.tree.warn(None, problem.at(first).help("an alternative starts with `|`"));
    }
    Ok(())
}

/// Where terminals stand bare, `//` may be one.
fn warn_of_slashes(p: &mut Parser<Bnf>) {
    let rest_of_line = p.gap().trim_start_matches([' ', '\t']);
    if p.dialect.has_quotes || !rest_of_line.starts_with("//") {
        return;
    }
    let comment = rest_of_line[2..].lines().next().unwrap_or_default();
    let mut words = comment.split_whitespace();
    if comment.contains(['|', '<']) || words.all(|word| p.tree.find(word).is_some()) {
        let problem = Problem::new("the rest of this line is read as a comment");
        p.tree.warn(None, problem.at(&rest_of_line[..2]).help("the terminal is written \"//\""));
    }
}
