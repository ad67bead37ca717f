//! The EBNF of ISO/IEC 14977: commas between items, and a `;` after each rule.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::doubts::warn_of_escapes;
use super::lexing::{self, EMPTY_WORDS, Parsed};
use super::parser::{Dialect, Parser, prose};
use crate::format::diagnostic::Problem;
use crate::format::limits::NESTING;
use crate::import::tree::{Item, Name, Shape, Span, Tree};

struct Iso {
    /// What may join the words of a name, beside white space.
    joints: &'static [char],
    /// Whether an item has just ended, with no comma after it.
    is_sequence_over: bool,
    /// From a name without its spaces, which do not count, to the way it was first written.
    names: FxHashMap<String, Name>,
}

/// By the standard `a-b` is an exception, but many files have such names.
pub(super) fn read(text: &str) -> Parsed<'_, Tree<'_>> {
    read_with(text, &[]).or_else(|first| {
        let position = |problem: &Problem| problem.place.map(str::as_ptr);
        let further = |second| if position(&second) > position(&first) { second } else { first };
        read_with(text, &['-']).map_err(further)
    })
}

fn read_with<'a>(text: &'a str, joints: &'static [char]) -> Parsed<'a, Tree<'a>> {
    let mut p =
        Parser::new(Iso { joints, is_sequence_over: false, names: FxHashMap::default() }, text);
    while let Some((length, name)) = name(&p) {
        let rule = take_name(&mut p, length, name);
        if !p.eat_any(&["=", "::=", ":=", ":"]) {
            return Err(p.expected("`=`"));
        }
        p.warn_of_leading_bar(rule.0);
        p.define_once(rule)?;
        if !p.eat_any(&[";", "."]) {
            return Err(p.expected("`,`, `|` or `;`"));
        }
    }
    let mut tree = p.finish("name = … ;")?;
    warn_of_escapes(&mut tree);
    Ok(tree)
}

/// A name's words may have any white space between them.
fn name<'a>(p: &Parser<'a, Iso>) -> Option<(usize, Cow<'a, str>)> {
    if !p.rest.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return lexing::angled(p.rest);
    }
    let mut end = 0;
    loop {
        let next = p.rest[end..].trim_start();
        match lexing::joined_words(next, p.dialect.joints) {
            "" => return Some((end, lexing::single_spaced(&p.rest[..end]))),
            word => end = p.rest.len() - next.len() + word.len(),
        }
    }
}

fn take_name<'a>(p: &mut Parser<'a, Iso>, length: usize, name: Cow<'a, str>) -> (Name, Span) {
    let key = name.replace(' ', "");
    let (own, span) = p.name(length, name);
    (*p.dialect.names.entry(key).or_insert(own), span)
}

/// Whether the `*)` at `at` stands in quotes, and another one can end the comment.
fn is_quoted(text: &str, at: usize) -> bool {
    let after = &text[at + 2..];
    let Some(quote) = after.chars().next().filter(|c| "\"'".contains(*c)) else { return false };
    let line = text[..at].rsplit('\n').next().unwrap_or_default();
    line.contains(quote) && after.find("*)").is_some_and(|end| !after[..end].contains("(*"))
}

/// Comments nest. In one that only balances otherwise, an inner `(*` is mere text.
fn comment(text: &str) -> Option<usize> {
    let first_end = lexing::block_comment(text, "(*", "*)")?;
    let (mut depth, mut at) = (0_usize, 0);
    while let Some(found) = text[at..].find(['(', '*']) {
        at += found;
        match &text.as_bytes()[at..] {
            [b'(', b'*', b'"' | b'\'', ..] if depth > 0 => at += 2,
            [b'(', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b')', ..] if is_quoted(text, at) => at += 2,
            [b'*', b')', ..] if depth == 1 => return Some(at + 2),
            [b'*', b')', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
        if depth > NESTING.most {
            break;
        }
    }
    Some(first_end)
}

impl Dialect for Iso {
    const BARS: &[&str] = &["|", "!", "/"];

    fn comment(&self, text: &str, _: bool) -> Option<usize> {
        comment(text).or_else(|| lexing::c_comment(text))
    }

    fn item<'a>(p: &mut Parser<'a, Self>) -> Parsed<'a, Option<Item>> {
        if std::mem::take(&mut p.dialect.is_sequence_over) {
            return Ok(None);
        }
        let item = factor(p)?.map(|item| p.exceptions(item, factor)).transpose()?;
        p.dialect.is_sequence_over = !p.eat(",");
        Ok(item)
    }

    fn is_closing(text: &str) -> bool {
        text.starts_with("/)")
    }
}

/// `3 * primary`, or a primary. Where none stands, that is the empty word.
fn factor<'a>(p: &mut Parser<'a, Iso>) -> Parsed<'a, Option<Item>> {
    let start = p.offset();
    let (length, Some(count)) = lexing::number(p.rest)? else { return primary(p).map(Some) };
    p.take(length);
    p.expect("*")?;
    let item = primary(p)?;
    Ok(Some(p.compound(Shape::Repeat { item, least: count, most: Some(count) }, start)))
}

fn primary<'a>(p: &mut Parser<'a, Iso>) -> Parsed<'a, Item> {
    Ok(match p.rest.as_bytes() {
        [b'"' | b'\'', ..] => p.literal(lexing::raw_string(p.rest)?),
        [b'[', ..] => p.repeated("[", "]", Some(1))?,
        [b'(', b'/', ..] => p.repeated("(/", "/)", Some(1))?,
        [b'{', ..] => p.repeated("{", "}", None)?,
        [b'(', b':', ..] => p.repeated("(:", ":)", None)?,
        [b'(', b'*', ..] => return Err(p.expected("a symbol")),
        [b'(', ..] => p.group("(", ")")?,
        [b'?', ..] => {
            let length = lexing::block_comment(p.rest, "?", "?");
            let length = length.ok_or_else(|| lexing::unclosed(p.rest))?;
            p.token(length, prose(&p.rest[..length]))
        }
        _ => match name(p) {
            Some((length, name)) if EMPTY_WORDS.contains(&&*name) => p.literal((length, "".into())),
            Some((length, name)) => {
                let (name, span) = take_name(p, length, name);
                Item::Name(name, span)
            }
            None => Item::Literal(p.tree.intern(""), p.since(p.offset())),
        },
    })
}
