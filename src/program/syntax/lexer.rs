//! The tokens of a program.

use super::tree::Span;
use crate::format::diagnostic::first_character;

/// The signs of more than one character, longest first. Those of other languages are here too, so
/// that an error can name them whole.
const SIGNS: [&str; 29] = [
    "..=", "...", "===", "!==", "<<=", ">>=", "..", "->", "=>", "==", "!=", "<=", ">=", "&&", "||",
    "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "++", ":=", "::", "<>", "<<", ">>",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Word,
    /// Anything that starts with a digit.
    Number,
    /// In double quotes, of which the second may be missing.
    Text,
    Sign,
    /// A comment in the style of another language.
    ForeignComment,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'s> {
    pub(super) class: Class,
    pub(super) text: &'s str,
    pub(super) span: Span,
}

/// The first token at or after the offset `from`.
pub(super) fn token_at(source: &str, from: usize) -> Token<'_> {
    let mut rest = source[from..].trim_start();
    while rest.starts_with("//") {
        rest = rest[line_length(rest)..].trim_start();
    }
    let (class, length) = classify(rest);
    let start = source.len() - rest.len();
    Token { class, text: &rest[..length], span: Span { start, end: start + length } }
}

/// All of `text` in pieces: its tokens, its comments and the space between them.
pub(crate) fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let length = match text.len() - text.trim_start().len() {
            0 if text.starts_with("//") => line_length(text),
            0 => classify(text).1,
            space => space,
        };
        let piece;
        (piece, text) = text.split_at(length);
        (length > 0).then_some(piece)
    })
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

fn classify(rest: &str) -> (Class, usize) {
    let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
    match rest.chars().next() {
        None => (Class::End, 0),
        Some('0'..='9') => (Class::Number, word),
        Some(_) if word > 0 => (Class::Word, word),
        Some('"') => {
            (Class::Text, rest[1..].find('"').map_or_else(|| line_length(rest), |at| at + 2))
        }
        Some('#') => (Class::ForeignComment, line_length(rest)),
        Some('/') if rest.starts_with("/*") => {
            (Class::ForeignComment, rest[2..].find("*/").map_or(rest.len(), |at| at + 4))
        }
        Some(_) => {
            let sign = SIGNS.into_iter().find(|sign| rest.starts_with(sign));
            (Class::Sign, sign.unwrap_or_else(|| first_character(rest)).len())
        }
    }
}
