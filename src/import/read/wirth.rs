//! Wirth's EBNF and its many heirs: `[ ]` is an option, `{ }` a repetition, and nothing stands
//! between items. The arrow and the end of a rule vary.

use std::borrow::Cow;

use super::doubts::{LAST_RESORT, warn_of_escapes, warn_of_signs};
use super::lexing::{self, EMPTY_WORDS, Parsed, block_comment, line_comment};
use super::parser::{Dialect, Parser, prose};
use crate::format::diagnostic::{first_character, invisible};
use crate::import::tree::{Item, Shape, Tree};

const ARROWS: [&str; 7] = ["::=", ":=", "-->", "->", "→", "=", ":"];
const ELLIPSES: [&str; 3] = ["...", "..", "…"];

struct Wirth {
    /// The first rule settles it.
    arrow: Option<&'static str>,
    /// Where no terminal has quotes, a sign that is no operator is a terminal.
    has_quotes: bool,
    has_escapes: bool,
}

pub(super) fn read(text: &str) -> Parsed<'_, Tree<'_>> {
    let has_escapes = [r#""\"""#, r"'\''"].iter().any(|quote| text.contains(quote));
    let has_quotes = text.contains(['"', '\'', '`']);
    let mut p = Parser::new(Wirth { arrow: None, has_quotes, has_escapes }, text);
    while let Some((length, name, arrow)) = head(&p) {
        let rule = p.name(length, name);
        p.dialect.arrow = Some(arrow);
        p.expect(arrow)?;
        p.warn_of_leading_bar(rule.0);
        let alternatives = p.alternatives()?;
        p.tree.define(rule.0, rule.1, alternatives);
        p.is_at_line_start |= p.eat_any(&[".", ";"]);
    }
    let mut tree = p.finish("name = … .")?;
    warn_of_signs(&mut tree);
    if !has_escapes {
        warn_of_escapes(&mut tree);
    }
    Ok(tree)
}

fn name(text: &str) -> Option<(usize, Cow<'_, str>)> {
    let name = lexing::joined_words(text, &['-']);
    match name.starts_with(|c: char| !c.is_ascii_digit()) {
        true => Some((name.len(), name.into())),
        false => lexing::angled(text),
    }
}

fn head<'a>(p: &Parser<'a, Wirth>) -> Option<(usize, Cow<'a, str>, &'static str)> {
    let (length, name) = p.is_at_line_start.then(|| name(p.rest))??;
    let after = p.skip(&p.rest[length..]);
    let arrow = ARROWS.into_iter().find(|arrow| after.starts_with(arrow))?;
    p.dialect.arrow.is_none_or(|first| first == arrow).then_some((length, name, arrow))
}

impl Dialect for Wirth {
    const IS_HASH_DOUBTFUL: bool = true;

    fn comment(&self, text: &str, is_at_line_start: bool) -> Option<usize> {
        (lexing::c_comment(text))
            .or_else(|| block_comment(text, "(*", "*)"))
            .or_else(|| line_comment(text, if is_at_line_start { "#" } else { "# " }))
    }

    fn item<'a>(p: &mut Parser<'a, Self>) -> Parsed<'a, Option<Item>> {
        let Some(item) = operand(p)? else { return Ok(None) };
        if !p.dialect.has_quotes {
            return Ok(Some(item));
        }
        let item = p.exceptions(item, operand)?;
        p.eat(",");
        Ok(Some(item))
    }
}

fn operand<'a>(p: &mut Parser<'a, Wirth>) -> Parsed<'a, Option<Item>> {
    let item = match p.rest.as_bytes() {
        _ if head(p).is_some() => return Ok(None),
        [b'"' | b'\'' | b'`', ..] => literal_or_range(p)?,
        [b'[', ..] => {
            let option = p.repeated("[", "]", Some(1))?;
            p.tree.doubts |=
                LAST_RESORT * usize::from(looks_like_a_class(p.tree.at(option.span())));
            option
        }
        [b'{', ..] => p.repeated("{", "}", None)?,
        [b'(', b'*', ..] => return Ok(None),
        [b'(', ..] => p.group("(", ")")?,
        _ if let Some(dots) = ellipsis(p.rest) => p.token(dots.len(), prose(dots)),
        _ => match name(p.rest) {
            Some((length, name)) if EMPTY_WORDS.contains(&&*name) => p.literal((length, "".into())),
            Some((length, name)) => p.reference(length, name),
            None => match bare_terminal(p)? {
                Some(item) => item,
                None => return Ok(None),
            },
        },
    };
    // In `a + b` without quotes, the sign is a terminal.
    let may_be_repeated = p.dialect.has_quotes || p.gap().is_empty();
    if may_be_repeated { p.postfix(item).map(Some) } else { Ok(Some(item)) }
}

/// `[a-z_]` or `[0-9]`, as other notations write a class of characters.
fn looks_like_a_class(option: &str) -> bool {
    let is_range = |it: &[u8]| {
        let kinds = [u8::is_ascii_lowercase, u8::is_ascii_uppercase, u8::is_ascii_digit];
        it[1] == b'-' && it[0] < it[2] && kinds.iter().any(|is_of| is_of(&it[0]) && is_of(&it[2]))
    };
    option.as_bytes().get(1..4).is_some_and(is_range) && !option.contains([' ', '"', '\''])
}

fn ellipsis(text: &str) -> Option<&'static str> {
    ELLIPSES.into_iter().find(|dots| text.starts_with(dots))
}

fn string<'a>(p: &Parser<'a, Wirth>, text: &'a str) -> Parsed<'a, (usize, Cow<'a, str>)> {
    match text {
        _ if text.starts_with("\"\"\"\"") => Ok((4, "\"".into())),
        _ if p.dialect.has_escapes && !text.starts_with('`') => lexing::escaped_string(text),
        _ => lexing::raw_string(text),
    }
}

/// `"a"`, `"a" … "z"` or `"a" | ... | "z"`.
fn literal_or_range<'a>(p: &mut Parser<'a, Wirth>) -> Parsed<'a, Item> {
    let (length, first) = string(p, p.rest)?;
    let skip_bar = |text: &'a str| p.skip(p.skip(text).trim_start_matches('|'));
    let after = skip_bar(&p.rest[length..]);
    let end = ellipsis(after).map(|dots| skip_bar(&after[dots.len()..]));
    let Some(end) = end.filter(|end| end.starts_with(['"', '\''])) else {
        return Ok(p.literal((length, first)));
    };
    let (its_length, last) = string(p, end)?;
    let written = &p.rest[..p.rest.len() - end.len() + its_length];
    let class = Shape::Class(lexing::range(&first, &last, written)?);
    Ok(p.token(written.len(), class))
}

fn bare_terminal<'a>(p: &mut Parser<'a, Wirth>) -> Parsed<'a, Option<Item>> {
    let sign = match lexing::word(p.rest) {
        "" => first_character(p.rest),
        number => number,
    };
    let after = p.skip(&p.rest[sign.len()..]);
    let ends_line = after.is_empty() || p.rest[..p.rest.len() - after.len()].contains('\n');
    let ends_rule = matches!(sign, "." | ";") && ends_line && p.depth == 0;
    if p.dialect.has_quotes || ends_rule || matches!(sign, "" | "|" | ")" | "]" | "}") {
        return Ok(None);
    }
    if ["::=", "/*", "“", "‘"].iter().any(|it| p.rest.starts_with(it)) || invisible(sign).is_some()
    {
        return Err(p.expected("a symbol"));
    }
    p.tree.bare_terminals += usize::from(p.tree.find(sign).is_none());
    Ok(Some(p.literal((sign.len(), sign.into()))))
}
