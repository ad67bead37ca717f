//! The words of a .mata file, line by line.

use std::borrow::Cow;

use crate::format::diagnostic::Problem;
use crate::import::read::lexing::{self, Parsed};

/// A name, or one of the operators of a formula.
#[derive(Clone, Debug)]
pub(super) struct Word<'a> {
    pub(super) written: &'a str,
    pub(super) name: Cow<'a, str>,
}

impl Word<'_> {
    pub(super) fn is_name(&self) -> bool {
        !is_operator(self.written.as_bytes()[0]) && !matches!(self.written, "\\true" | "\\false")
    }
}

fn is_operator(byte: u8) -> bool {
    matches!(byte, b'(' | b')' | b'!' | b'&' | b'|')
}

pub(super) struct Lines<'a> {
    pub(super) rest: &'a str,
}

impl<'a> Lines<'a> {
    /// Puts the words of the next line that has any in `words`, and tells whether there was one.
    /// A backslash at the end of a line joins it with the next.
    pub(super) fn next_into(&mut self, words: &mut Vec<Word<'a>>) -> Parsed<'a, bool> {
        words.clear();
        loop {
            let length = match self.rest.as_bytes() {
                [] => return Ok(!words.is_empty()),
                [b'\n', ..] if !words.is_empty() => return Ok(true),
                [b' ' | b'\t' | b'\n', ..] => 1,
                [b'#', ..] => self.rest.find('\n').unwrap_or(self.rest.len()),
                [b'\\', ..] if let Some(length) = joint(self.rest) => length,
                [..=0x20 | 0x80.., ..]
                    if let Some(c) = self.rest.chars().next().filter(|c| c.is_whitespace()) =>
                {
                    c.len_utf8()
                }
                _ => {
                    words.push(word(self.rest)?);
                    words[words.len() - 1].written.len()
                }
            };
            self.rest = &self.rest[length..];
        }
    }
}

/// The length of a backslash and the line break after it.
fn joint(text: &str) -> Option<usize> {
    let after = text.strip_prefix('\\')?.trim_start_matches([' ', '\t']).strip_prefix('\n')?;
    Some(text.len() - after.len())
}

fn word(text: &str) -> Parsed<'_, Word<'_>> {
    if text.starts_with('"') {
        let written = &text[..lexing::delimited(text, b'"')?];
        // Only the backslash before a quote is an escape.
        return match &written[1..written.len() - 1] {
            "" => Err(Problem::new("a name is empty").at(written)),
            name if name.contains('"') => {
                Ok(Word { written, name: name.replace("\\\"", "\"").into() })
            }
            name => Ok(Word { written, name: name.into() }),
        };
    }
    let is_end = |&(at, c): &(usize, char)| match c {
        '\\' => joint(&text[at..]).is_some(),
        _ => c == '#' || c.is_whitespace() || c.is_ascii() && is_operator(c as u8),
    };
    let end = text.char_indices().find(is_end).map_or(text.len(), |(at, _)| at);
    let written = &text[..end.max(1)];
    Ok(Word { written, name: written.into() })
}
