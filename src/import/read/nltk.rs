//! NLTK's grammars, with or without probabilities. Only what is quoted is a terminal.

use super::doubts::LAST_RESORT;
use super::lexing::{self, Parsed, is_word_character, line_comment, prefix};
use super::parser::{Dialect, Parser, declared_start};
use crate::import::tree::{Item, Tree};

#[derive(Default)]
struct Nltk {
    has_probabilities: bool,
}

pub(super) fn read(text: &str) -> Parsed<'_, Tree<'_>> {
    let mut p = Parser::new(Nltk::default(), text);
    let mut start = None;
    while p.is_at_line_start {
        if p.eat("%") {
            p.expect("start")?;
            start = Some(p.take(name(p.rest).len()));
        } else if let Some(name) = Some(name(p.rest)).filter(|name| !name.is_empty()) {
            let (rule, span) = p.name(name.len(), name);
            p.expect("->")?;
            p.warn_of_leading_bar(rule);
            let alternatives = p.alternatives()?;
            p.tree.define(rule, span, alternatives);
        } else {
            break;
        }
    }
    let is_certain = p.dialect.has_probabilities || start.is_some();
    let mut tree = p.finish("S -> NP VP")?;
    tree.start = start.map(|start| declared_start(&tree, start)).transpose()?;
    tree.doubts += LAST_RESORT * usize::from(!is_certain && seems_to_have_bare_tokens(&tree));
    tree.define_missing();
    Ok(tree)
}

fn name(text: &str) -> &str {
    let is_name = text.starts_with(|c| is_word_character(c) || c == '/');
    let name = prefix(text, |c| is_name && (is_word_character(c) || "/^<>-".contains(c)));
    name.split("->").next().unwrap_or_default()
}

/// In `E -> E '+' id`, the undefined name is meant as a token. A linguist names all categories in
/// one style, and puts no signs among them.
fn seems_to_have_bare_tokens(tree: &Tree) -> bool {
    let undefined = tree.undefined();
    let is_small = |name: &str| !name.starts_with(char::is_uppercase);
    let is_sign = |item: &Item| matches!(*item, Item::Literal(text, _) if !tree.name(text).contains(char::is_alphabetic));
    let is_name = |item: &Item| matches!(item, Item::Name(..));
    let mut sequences = tree.rules.iter().flat_map(|rule| &rule.alternatives);
    undefined.iter().any(|&(name, _)| is_small(tree.name(name))) && !tree.rule_names().any(is_small)
        || !undefined.is_empty()
            && sequences.any(|it| it.items.iter().any(is_sign) && it.items.iter().any(is_name))
}

impl Dialect for Nltk {
    fn comment(&self, text: &str, _: bool) -> Option<usize> {
        line_comment(text, "#").or_else(|| text.starts_with("\\\n").then_some(2))
    }

    fn item<'a>(p: &mut Parser<'a, Self>) -> Parsed<'a, Option<Item>> {
        if let Some(inside) = p.rest.strip_prefix('[') {
            let number = prefix(inside, |c| c.is_ascii_digit() || ".e-".contains(c));
            if number.parse::<f64>().is_ok() && inside[number.len()..].starts_with(']') {
                p.dialect.has_probabilities = true;
                p.ignore(number.len() + 2);
            }
        }
        let continues = |name: &str| !p.skip(&p.rest[name.len()..]).starts_with("->");
        Ok(match (p.rest.as_bytes(), name(p.rest)) {
            (_, name) if p.is_at_line_start && !continues(name) => None,
            // Only a line that ends in a bar goes on.
            _ if p.is_at_line_start && !p.tree.text[..p.since(0).end()].ends_with('|') => None,
            ([b'"' | b'\'', ..], _) => Some(p.literal(lexing::raw_string(p.rest)?)),
            (_, "") => None,
            (_, name) if name.starts_with("//") || lexing::EMPTY_WORDS.contains(&name) => None,
            (_, name) => Some(p.reference(name.len(), name)),
        })
    }
}
