//! The tokens of one line of BNF.

use crate::format::diagnostic::{Problem, first_character, invisible};
use crate::game::spelling::is_hidden;

/// What may stand between a name and its rules, longest first.
pub(super) const ARROWS: [&str; 7] = ["::=", "-->", "->", ":=", "→", "=", ":"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// `<name>`.
    Angled,
    /// `"name"` or `'name'`.
    Quoted,
    /// Letters and digits.
    Word,
    /// Anything else, such as `|`, `;` or `<=`.
    Sign,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) name: &'a str,
    pub(super) written: &'a str,
}

#[derive(Default)]
pub(super) struct Lexer<'a> {
    /// The opening of the comment that the last line left open, and what will close it.
    pub(super) comment: Option<(&'a str, &'static str)>,
    /// Whether a quoted terminal has been seen, after which a bare `#` can only be a comment.
    pub(super) has_quotes: bool,
}

impl<'a> Lexer<'a> {
    pub(super) fn line(&mut self, mut rest: &'a str) -> Result<Vec<Token<'a>>, Problem<'a>> {
        let mut tokens = Vec::new();
        loop {
            if let Some((_, close)) = self.comment {
                let Some((_, after)) = rest.split_once(close) else { return Ok(tokens) };
                (self.comment, rest) = (None, after);
            }
            rest = rest.trim_start();
            let may_be_comment = tokens.is_empty() || self.has_quotes;
            let is_comment = rest.starts_with("//")
                || may_be_comment && rest.starts_with('#')
                // As in ABNF. A `;` on a line of its own ends a rule.
                || tokens.is_empty() && rest.starts_with(';') && rest.trim_end() != ";";
            if rest.is_empty() || is_comment {
                return Ok(tokens);
            }
            if rest.starts_with("/*") || may_be_comment && rest.starts_with("(*") {
                self.comment = Some((&rest[..2], if rest.starts_with('/') { "*/" } else { "*)" }));
                rest = &rest[2..];
                continue;
            }
            let token = token(rest, tokens.len() == 1)?;
            self.has_quotes |= token.kind == Kind::Quoted;
            rest = &rest[token.written.len()..];
            tokens.push(token);
        }
    }
}

fn token(text: &str, is_second: bool) -> Result<Token<'_>, Problem<'_>> {
    let first = first_character(text);
    let bare = |kind, written| Ok(Token { kind, name: written, written });
    let arrows = if is_second { &ARROWS[..] } else { &ARROWS[..1] };
    if let Some(arrow) = arrows.iter().find(|&arrow| text.starts_with(arrow)) {
        return bare(Kind::Sign, &text[..arrow.len()]);
    }
    match first {
        "\"" | "'" => {
            let unclosed = Problem::new("this quote is never closed").at(first);
            let help = "BNF has no escapes: write '\"' and \"'\" for the quotes themselves";
            let (name, _) = text[1..].split_once(first).ok_or(unclosed.help(help))?;
            Ok(Token { kind: Kind::Quoted, name, written: &text[..name.len() + 2] })
        }
        "“" | "”" | "„" | "‘" | "’" => Err(Problem::new("this is a curly quote")
            .at(first)
            .help("type a straight one, \" or '")),
        _ if let Some(problem) = invisible(text) => Err(problem),
        _ if let Some(token) = angled(text) => Ok(token),
        _ if text.starts_with(is_word_character) => bare(Kind::Word, word(text)),
        _ if text.starts_with(stands_alone) => bare(Kind::Sign, first),
        _ => {
            let length =
                text[first.len()..].find(ends_sign).map_or(text.len(), |at| first.len() + at);
            bare(Kind::Sign, &text[..length])
        }
    }
}

fn ends_sign(c: char) -> bool {
    c.is_whitespace()
        || is_hidden(c)
        || is_word_character(c)
        || stands_alone(c)
        || "\"'<⟨".contains(c)
}

fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn stands_alone(c: char) -> bool {
    "|;()[]{}".contains(c)
}

/// A name may have hyphens inside and primes at its end, as `if-stmt` and `E'` have.
fn word(text: &str) -> &str {
    let mut rest = text.trim_start_matches(is_word_character);
    while let Some(part) = rest.strip_prefix('-').filter(|part| part.starts_with(is_word_character))
    {
        rest = part.trim_start_matches(is_word_character);
    }
    let unprimed = rest.trim_start_matches('\'');
    let is_primed = unprimed.chars().next().is_none_or(|c| c.is_whitespace() || c == '|');
    &text[..text.len() - if is_primed { unprimed.len() } else { rest.len() }]
}

/// `<name>`, unless the `<` is a terminal, as in `<a> < <b>`.
fn angled(text: &str) -> Option<Token<'_>> {
    let inside = text.strip_prefix(['<', '⟨'])?;
    let (name, after) = inside.split_at(inside.find(['<', '>', '⟨', '⟩', '|'])?);
    let written = &text[..text.len() - after.strip_prefix(['>', '⟩'])?.len()];
    let is_name = name.contains(char::is_alphanumeric) && !name.trim().starts_with('=');
    is_name.then_some(Token { kind: Kind::Angled, name: name.trim(), written })
}
