//! The EBNF of the XML recommendation, section 6, and of the specifications that follow it.

use std::borrow::Cow;

use regex_syntax::hir::ClassUnicode;

use super::doubts::{doubt_classes, warn_of_escapes, warn_of_signs};
use super::lexing::{
    self, EMPTY_WORDS, Parsed, WrittenClass, block_comment, hex_code, line_comment,
};
use super::parser::{Dialect, Parser, prose};
use crate::format::diagnostic::Problem;
use crate::import::characters::single;
use crate::import::tree::{Item, Name, Sequence, Shape, Tree};

const BETWEEN_TOKENS: &str = "the white space between its tokens";

struct W3c;

pub(super) fn read(text: &str) -> Parsed<'_, Tree<'_>> {
    let mut p = Parser::new(W3c, text);
    loop {
        if p.eat("@pass") {
            p.tree.lexicon.not_modelled.insert(BETWEEN_TOKENS);
            p.alternatives()?;
        } else if let Some((number, length, name)) = head(&p) {
            p.take(number);
            let rule = p.name(length, name);
            p.expect("::=")?;
            p.warn_of_leading_bar(rule.0);
            p.define_once(rule)?;
            p.is_at_line_start |= p.eat(";");
        } else if p.eat_any(&["@terminals", "<?TOKENS?>"]) {
            p.tree.lexicon.not_modelled.insert(BETWEEN_TOKENS);
        } else {
            break;
        }
    }
    let mut tree = p.finish("name ::= …")?;
    if text.match_indices('[').any(|(at, _)| constraint(&text[at..]).is_some()) {
        tree.not_modelled.insert((None, "its constraints"));
    }
    narrow_to_char(&mut tree)?;
    doubt_classes(&mut tree);
    warn_of_escapes(&mut tree);
    warn_of_signs(&mut tree);
    Ok(tree)
}

/// By the recommendation, `[^…]` matches any other `Char`.
fn narrow_to_char<'a>(tree: &mut Tree<'a>) -> Parsed<'a, ()> {
    let Some(rule) = tree.find("Char").and_then(|name| tree.rule_of(name)) else { return Ok(()) };
    let mut parts = vec![tree.rules[rule].name];
    let allowed = characters(tree, &tree.rules[rule].alternatives, &mut parts);
    let Some(allowed) = allowed else { return Ok(()) };
    let mut first = None;
    tree.change(|tree, item| {
        if let Item::Compound(compound) = item
            && let (Shape::Class(class), span) = &mut **compound
            && tree.at(*span).starts_with("[^")
        {
            class.intersect(&allowed);
            first.get_or_insert(*span);
        }
        Ok(())
    })?;
    // The author of a narrow `Char` may not know of this.
    let is_wide = allowed.iter().any(|range| range.len() > 0x8000);
    if let Some(span) = first.filter(|_| !is_wide) {
        let problem = Problem::new("as in XML's grammar, `[^…]` matches only what `Char` does");
        tree.warn(None, problem.at(tree.at(span)).help("if that is not meant, rename `Char`"));
    }
    Ok(())
}

/// The class of `alternatives`, if each is one character. One that is negated makes none, since it
/// would be defined by itself. `entered` are the rules that have been looked into.
fn characters(
    tree: &Tree,
    alternatives: &[Sequence],
    entered: &mut Vec<Name>,
) -> Option<ClassUnicode> {
    const MOST_RULES: usize = 20;
    let mut all = ClassUnicode::empty();
    for alternative in alternatives {
        let [item] = &alternative.items[..] else { return None };
        all.union(&match (item, item.shape()) {
            (&Item::Literal(text, _), _) => single(tree.name(text).parse().ok()?),
            (&Item::Name(name, _), _) if entered.len() < MOST_RULES && !entered.contains(&name) => {
                entered.push(name);
                characters(tree, &tree.rules[tree.rule_of(name)?].alternatives, entered)?
            }
            (_, Some(Shape::Class(class))) if !tree.at(item.span()).starts_with("[^") => {
                class.clone()
            }
            (_, Some(Shape::Group(group))) => characters(tree, group, entered)?,
            (_, Some(Shape::Except(kept, excepted))) => {
                let mut class = characters(tree, &[Sequence::of(kept.clone())], entered)?;
                class.difference(&characters(tree, &[Sequence::of(excepted.clone())], entered)?);
                class
            }
            _ => return None,
        });
    }
    Some(all)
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
    let Some(digits) = hex_code(text) else { return Ok(lexing::plain_character(text)) };
    let code = u32::from_str_radix(digits, 16).ok().filter(|&code| code <= char::MAX.into());
    let written = &text[..2 + digits.len()];
    let code = code.ok_or_else(|| Problem::new("no character has this code").at(written))?;
    Ok((written.len(), code))
}

/// `[WFC: Unique Att Spec]` and `[VC: …]` name constraints that the prose gives.
fn constraint(text: &str) -> Option<usize> {
    let (kind, _) = text.strip_prefix('[')?.trim_start_matches(' ').split_at_checked(4)?;
    let kind = kind.to_lowercase();
    ["wfc:", "vc: ", "nsc:"].contains(&&*kind).then(|| block_comment(text, "[", "]"))?
}

impl Dialect for W3c {
    const IS_HASH_DOUBTFUL: bool = true;

    fn comment(&self, text: &str, _: bool) -> Option<usize> {
        (lexing::c_comment(text))
            .or_else(|| block_comment(text, "(*", "*)"))
            .or_else(|| hex_code(text).is_none().then(|| line_comment(text, "#"))?)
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
        // XQuery's grammar refers to rules of XML's by their addresses.
        _ if p.rest.starts_with("[http://") || p.rest.starts_with("[https://") => {
            let length = lexing::delimited(p.rest, b']')?;
            p.token(length, prose(&p.rest[..length]))
        }
        [b'[', ..] => p.class(lexing::class(p.rest, character)?),
        [b'#', ..] => {
            let (length, code) = character(p.rest)?;
            p.class(WrittenClass::range(length, (code, code)))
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
