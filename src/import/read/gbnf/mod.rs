//! GBNF, in which llama.cpp and xgrammar say what a language model may write.

mod xgrammar;

use std::borrow::Cow;

use super::doubts::{LAST_RESORT, doubt_classes};
use super::lexing::{self, Parsed, is_word_character, line_comment, prefix};
use super::parser::{Dialect, Parser};
use crate::format::diagnostic::{Problem, clip, ticked};
use crate::import::characters::any_character;
use crate::import::tree::{Item, Shape, Tree};

struct Gbnf;

pub(super) fn read(text: &str) -> Parsed<'_, Tree<'_>> {
    let mut p = Parser::new(Gbnf, text);
    let mut has_repeats = false;
    while let Some(name) = head(&p) {
        let (rule, span) = p.name(name.len(), name);
        p.rule = Some(rule);
        let is_lazy = p.rest.starts_with('[') && xgrammar::attributes(&mut p)?;
        p.expect("::=")?;
        let (start, mut alternatives) = (p.offset(), p.alternatives()?);
        if is_lazy {
            alternatives = vec![xgrammar::lazy(alternatives, p.since(start))];
        }
        if let Some(earlier) = p.tree.rule_of(rule) {
            let problem = Problem::new(format!("{} is defined again", ticked(name))).at(name);
            p.tree.warn(Some(rule), problem.help("only its last rule counts, as in llama.cpp"));
            p.tree.rules[earlier].alternatives.clear();
            p.tree.rules[earlier].span = span;
            has_repeats = true;
        }
        p.tree.define(rule, span, alternatives);
    }
    let mut tree = p.finish("root ::= …")?;
    tree.start = tree.find("root").filter(|&root| tree.rule_of(root).is_some());
    // Elsewhere the first rule is the start, and `root` may be any rule's name.
    let used = tree.used();
    tree.doubts += usize::from(tree.start.is_some_and(|root| {
        root != tree.rules[0].name && used.contains(&root) && !used.contains(&tree.rules[0].name)
    }));
    doubt_classes(&mut tree);
    // Plain BNF may give a name several rules, which all count.
    tree.doubts += usize::from(has_repeats && tree.is_plain());
    // W3C's `#x20` would pass for a comment.
    let is_code = |after: &str| after.starts_with(|c: char| c.is_ascii_hexdigit());
    tree.doubts += LAST_RESORT * usize::from(text.split("#x").skip(1).any(is_code));
    Ok(tree)
}

fn name(text: &str) -> &str {
    let is_name = text.starts_with(is_word_character);
    prefix(text, |c| is_name && (is_word_character(c) || c == '-'))
}

fn head<'a>(p: &Parser<'a, Gbnf>) -> Option<&'a str> {
    let name = Some(name(p.rest)).filter(|name| p.is_at_line_start && !name.is_empty())?;
    let after = &p.rest[name.len()..];
    let attributes = after.starts_with('[').then(|| lexing::delimited(after, b']').ok()).flatten();
    p.skip(&after[attributes.unwrap_or(0)..]).starts_with("::=").then_some(name)
}

impl Dialect for Gbnf {
    fn comment(&self, text: &str, _: bool) -> Option<usize> {
        line_comment(text, "#")
    }

    fn item<'a>(p: &mut Parser<'a, Self>) -> Parsed<'a, Option<Item>> {
        let item = match (p.rest.as_bytes(), name(p.rest)) {
            ([b'"', ..], _) => p.literal(string(p.rest)?),
            ([b'[', ..], _) => p.class(lexing::class(p.rest, character)?),
            // A hint of xgrammar's about what follows, which consumes nothing.
            ([b'(', b'=', ..], _) => {
                let item = p.group("(=", ")")?;
                p.repeat(item, (0, Some(0)))
            }
            ([b'(', ..], _) => p.group("(", ")")?,
            ([b'.', ..], _) => p.token(1, Shape::Class(any_character())),
            ([b'<', ..] | [b'!', b'<', ..], _) => model_token(p)?,
            (_, "") => return Ok(None),
            _ if head(p).is_some() => return Ok(None),
            (_, name)
                if xgrammar::MACROS.contains(&name) && p.rest[name.len()..].starts_with('(') =>
            {
                xgrammar::call(p, name)?
            }
            (_, name) => p.reference(name.len(), name),
        };
        if matches!(item, Item::Literal(..)) || matches!(item.shape(), Some(Shape::Class(_))) {
            warn_of_long_code(p, p.tree.at(item.span()));
        }
        p.postfix(item).map(Some)
    }
}

/// xgrammar writes `\0`, and neither tool has other octal escapes.
fn character(text: &str) -> Parsed<'_, (usize, u32)> {
    match text.as_bytes() {
        [b'\\', b'0', ..] => Ok((2, 0)),
        [b'\\', b'1'..=b'7', ..] => Err(Problem::new("GBNF has no octal escapes").at(&text[..2])),
        _ => lexing::escaped_character(text),
    }
}

/// To llama.cpp `\x41B` is two characters, and to xgrammar one.
fn warn_of_long_code<'a>(p: &mut Parser<'a, Gbnf>, written: &'a str) {
    let mut rest = written;
    while let Some(escape) = rest.find('\\').map(|at| &rest[at..]) {
        let code = escape.get(..5).filter(|it| it.starts_with(r"\x"));
        if let Some(code) = code.filter(|it| it.bytes().skip(2).all(|it| it.is_ascii_hexdigit())) {
            let message = format!("`{code}` is read as two characters, as in llama.cpp");
            let problem =
                Problem::new(message).help(r"to xgrammar it is one; both agree on \uHHHH");
            return p.tree.warn(p.rule, problem.at(code));
        }
        rest = escape.get(2..).unwrap_or(&escape[1..]);
    }
}

/// A string may hold line breaks, but one that runs into the next rule has lost its quote.
fn string(text: &str) -> Parsed<'_, (usize, Cow<'_, str>)> {
    let runs_on = |inside: &&str| inside.split_once('\n').is_some_and(|(_, it)| it.contains("::="));
    let inside =
        lexing::closing(text, '"').map(|end| &text[1..end]).filter(|inside| !runs_on(inside));
    let inside = inside.ok_or_else(|| lexing::unclosed(text))?;
    Ok((inside.len() + 2, lexing::unescaped_by(inside, character)?))
}

/// `<think>`, `<[1000]>` or `!<think>`.
fn model_token<'a>(p: &mut Parser<'a, Gbnf>) -> Parsed<'a, Item> {
    let length = lexing::delimited(p.rest, b'>')?;
    p.tree.doubts += 1;
    let written = clip(&p.rest[..length]);
    let message =
        format!("`{written}` names tokens of a model, whose text only its vocabulary has");
    Ok(p.token(length, Shape::Fault { message, help: "write their text in quotes" }))
}
