//! The EBNF of the XML recommendation, section 6, and of the specifications that follow it.

use std::borrow::Cow;

use super::doubts::{doubt_classes, warn_of_escapes, warn_of_signs};
use super::lexing::{self, EMPTY_WORDS, Parsed, block_comment, line_comment, prefix};
use super::parser::{Dialect, Parser};
use crate::format::diagnostic::Problem;
use crate::import::tree::{Item, Shape, Tree, class_of};

struct W3c;

pub(super) fn read(text: &str) -> Parsed<'_, Tree<'_>> {
    let mut p = Parser::new(W3c, text);
    loop {
        let start = p.offset();
        if p.eat("@pass") {
            p.tree.lexicon.skipping = Some(p.since(start));
            p.alternatives()?;
        } else if let Some((number, length, name)) = head(&p) {
            p.take(number);
            let rule = p.name(length, name);
            p.expect("::=")?;
            p.warn_of_leading_bar(rule.0);
            p.define_once(rule)?;
            p.is_at_line_start |= p.eat(";");
        } else if !p.eat_any(&["@terminals", "<?TOKENS?>"]) {
            break;
        }
    }
    let mut tree = p.finish("name ::= …")?;
    doubt_classes(&mut tree);
    warn_of_escapes(&mut tree);
    warn_of_signs(&mut tree);
    Ok(tree)
}

fn name(text: &str) -> Option<(usize, Cow<'_, str>)> {
    match lexing::joined_words(text, &['-', '.']) {
        "" if text.starts_with("<?") => None,
        "" => lexing::angled(text),
        name => Some((name.len(), name.into())),
    }
}

/// The lengths of a rule's number, such as `[12a]`, and of its name; and the name.
fn head<'a>(p: &Parser<'a, W3c>) -> Option<(usize, usize, Cow<'a, str>)> {
    if !p.is_at_line_start {
        return None;
    }
    let number = p.rest.strip_prefix('[').map(|inside| lexing::joined_words(inside, &['.']));
    let number = number.filter(|number| p.rest[1 + number.len()..].starts_with(']'));
    let number = number.map_or(0, |number| number.len() + 2);
    // A class alone on its line ends the rule before.
    let rest = p.rest[number..].trim_start_matches([' ', '\t', '\u{a0}']);
    let (length, name) = name(rest)?;
    p.skip(&rest[length..]).starts_with("::=").then_some((number, length, name))
}

/// `#x20`, or any character.
fn character(text: &str) -> Parsed<'_, (usize, u32)> {
    let Some(digits) = code(text) else { return Ok(lexing::plain_character(text)) };
    let code = u32::from_str_radix(digits, 16).ok().filter(|&code| code <= char::MAX.into());
    let written = &text[..2 + digits.len()];
    let code = code.ok_or_else(|| Problem::new("no character has this code").at(written))?;
    Ok((written.len(), code))
}

fn code(text: &str) -> Option<&str> {
    let digits = prefix(text.strip_prefix("#x")?, |c| c.is_ascii_hexdigit());
    Some(digits).filter(|digits| !digits.is_empty())
}

/// `[WFC: Unique Att Spec]` and `[VC: …]` name constraints that the prose gives.
fn constraint(text: &str) -> Option<usize> {
    let (kind, _) = text.strip_prefix('[')?.trim_start_matches(' ').split_at_checked(4)?;
    let kind = kind.to_lowercase();
    ["wfc:", "vc: ", "nsc:"].contains(&&*kind).then(|| block_comment(text, "[", "]"))?
}

impl Dialect for W3c {
    fn comment(&self, text: &str, _: bool) -> Option<usize> {
        (lexing::c_comment(text))
            .or_else(|| block_comment(text, "(*", "*)"))
            .or_else(|| code(text).is_none().then(|| line_comment(text, "#"))?)
            .or_else(|| constraint(text))
    }

    fn item<'a>(p: &mut Parser<'a, Self>) -> Parsed<'a, Option<Item>> {
        operand(p)?.map(|item| p.exceptions(item, operand)).transpose()
    }
}

fn operand<'a>(p: &mut Parser<'a, W3c>) -> Parsed<'a, Option<Item>> {
    let item = match p.rest.as_bytes() {
        _ if head(p).is_some() => return Ok(None),
        [b'"' | b'\'', ..] => p.literal(lexing::raw_string(p.rest)?),
        [b'[', ..] => {
            let (length, class) = lexing::class(p.rest, character)?;
            p.token(length, Shape::Class(class))
        }
        [b'#', ..] => {
            let (length, code) = character(p.rest)?;
            p.token(length, Shape::Class(class_of([(code, code)])))
        }
        [b'(', b'*', ..] => return Ok(None),
        [b'(', ..] => p.group("(", ")")?,
        _ => match name(p.rest) {
            Some((length, name)) if EMPTY_WORDS.contains(&&*name) => p.literal((length, "".into())),
            Some((length, name)) => p.reference(length, name),
            None => return Ok(None),
        },
    };
    p.postfix(item).map(Some)
}
