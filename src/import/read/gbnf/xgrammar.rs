//! What xgrammar adds to GBNF: attributes of rules, and macros such as `Regex("…")`.

use std::borrow::Cow;

use regex_syntax::hir::ClassUnicode;

use crate::format::diagnostic::{Problem, ticked};
use crate::import::characters::{any_character, class_of, complement};
use crate::import::read::lexing::{self, Parsed, is_word_character, prefix};
use crate::import::read::parser::{Dialect, Parser};
use crate::import::read::regex::{self, Flavour};
use crate::import::tree::{Counts, Item, NAME_BYTES, Name, Pattern, Sequence, Shape, Span, Tree};

pub(super) const MACROS: [&str; 6] =
    ["Regex", "TagDispatch", "Substring", "Token", "ExcludeToken", "TokenTagDispatch"];

enum Value<'a> {
    Text(Cow<'a, str>),
    /// A name, a number, `true` or `false`.
    Word(&'a str, Span),
    Tuple(Vec<Argument<'a>>),
}

/// With its name, or "".
type Argument<'a> = (&'a str, Value<'a>);

/// Makes items that all stand for the text at one span.
#[derive(Clone, Copy)]
struct At(Span);

impl At {
    fn sequence(self, items: impl IntoIterator<Item = Item>) -> Sequence {
        Sequence { items: items.into_iter().collect(), span: self.0 }
    }

    fn choice(self, alternatives: impl IntoIterator<Item = Sequence>) -> Item {
        Item::new(Shape::Group(alternatives.into_iter().collect()), self.0)
    }

    fn row(self, items: impl IntoIterator<Item = Item>) -> Item {
        self.choice([self.sequence(items)])
    }

    fn repeat(self, item: Item, (least, most): Counts) -> Item {
        Item::new(Shape::Repeat { item, least, most }, self.0)
    }

    /// Any text of at least this many characters.
    fn text(self, least: usize) -> Item {
        self.repeat(Item::new(Shape::Class(any_character()), self.0), (least, None))
    }

    fn except(self, kept: Item, excepted: Item) -> Item {
        Item::new(Shape::Except(kept, excepted), self.0)
    }

    fn fault(self, message: String) -> Item {
        let help = "write it out as rules, or choose a --start that does not reach it";
        Item::new(Shape::Fault { message, help }, self.0)
    }
}

/// Arguments between commas, up to a closing bracket.
fn arguments<'a, D: Dialect>(p: &mut Parser<'a, D>) -> Parsed<'a, Vec<Argument<'a>>> {
    let mut all = Vec::new();
    while !p.rest.starts_with([')', ']']) {
        all.push(match value(p)? {
            Value::Word(name, _) if p.eat("=") => (name, value(p)?),
            value => ("", value),
        });
        if !p.eat(",") {
            break;
        }
    }
    Ok(all)
}

fn value<'a, D: Dialect>(p: &mut Parser<'a, D>) -> Parsed<'a, Value<'a>> {
    let start = p.offset();
    Ok(match prefix(p.rest, |c| is_word_character(c) || c == '-' || c == '.') {
        "" if p.rest.starts_with('(') => Value::Tuple(p.bracketed("(", ")", arguments)?),
        "" if p.rest.starts_with('"') => {
            let (length, text) = lexing::escaped_string(p.rest)?;
            p.take(length);
            Value::Text(text)
        }
        "" => return Err(p.expected("an argument")),
        word => Value::Word(p.take(word.len()), p.since(start)),
    })
}

/// Reads `[capture, max_tokens=5]`, and tells whether the rule ends at its first match.
pub(super) fn attributes<'a, D: Dialect>(p: &mut Parser<'a, D>) -> Parsed<'a, bool> {
    let (opening, mut is_lazy) = (&p.rest[..1], false);
    for argument in p.bracketed("[", "]", arguments)? {
        let name = if let ("", Value::Word(word, _)) = argument { word } else { argument.0 };
        match name {
            "lazy" => is_lazy = true,
            "max_tokens" => p.leave_out("`max_tokens`"),
            "max_chars" => p.leave_out("`max_chars`"),
            "temperature" | "stop_capture" => {}
            _ if name.starts_with("capture") => {}
            "" => return Err(Problem::new("expected attributes, such as `[lazy]`").at(opening)),
            _ => return Err(Problem::new(format!("{} is no attribute", ticked(name))).at(name)),
        }
    }
    Ok(is_lazy)
}

/// The texts of `alternatives` that start with no shorter one.
pub(super) fn lazy(alternatives: Vec<Sequence>, span: Span) -> Sequence {
    let at = At(span);
    let whole = at.choice(alternatives);
    at.sequence([at.except(whole.clone(), at.row([whole, at.text(1)]))])
}

/// Reads one of [`MACROS`].
pub(super) fn call<'a, D: Dialect>(p: &mut Parser<'a, D>, name: &'a str) -> Parsed<'a, Item> {
    let start = p.offset();
    p.take(name.len());
    let arguments = p.bracketed("(", ")", arguments)?;
    let at = At(p.since(start));
    let item = match name {
        "Regex" => of_regex(&arguments, at),
        "TagDispatch" => dispatch(&mut p.tree, &arguments, at),
        "Substring" => substring(&mut p.tree, &arguments, at)?,
        _ => Some(at.fault(format!("`{name}` names tokens, whose text only the model knows"))),
    };
    p.tree.grow(NAME_BYTES * (at.0.end() - start), at.0)?;
    Ok(item.unwrap_or_else(|| at.fault(format!("cfgame does not read this form of `{name}`"))))
}

/// With `json_string`, it matches only characters that need no escape in a string of JSON.
fn of_regex(arguments: &[Argument], at: At) -> Option<Item> {
    let [("", Value::Text(written)), options @ ..] = arguments else { return None };
    let (mut regex, mut allowed) = (written.to_string(), any_character());
    for option in options {
        match option {
            ("json_string", Value::Word("false", _)) => {}
            ("json_string", Value::Word("true", _)) => {
                allowed = complement(&class_of([(0, 0x1f), (0x22, 0x22), (0x5c, 0x5c)]));
            }
            ("flags", Value::Text(flags)) if flags == "i" => regex.insert_str(0, "(?i)"),
            _ => return None,
        }
    }
    Some(match regex::parse(&regex, Flavour::Xgrammar) {
        Ok(pattern) => of_pattern(pattern, &allowed, at),
        Err(what) => at.fault(format!("cfgame cannot follow this regex, which has {what}")),
    })
}

fn of_pattern(pattern: Pattern, allowed: &ClassUnicode, at: At) -> Item {
    let item = |pattern| of_pattern(pattern, allowed, at);
    match pattern {
        Pattern::Class(mut class) => {
            class.intersect(allowed);
            Item::new(Shape::Class(class), at.0)
        }
        Pattern::Sequence(parts) => at.row(parts.into_iter().map(item)),
        Pattern::Choice(parts) => at.choice(parts.into_iter().map(item).map(Sequence::of)),
        Pattern::Repeat { body, counts, .. } => at.repeat(item(*body), counts),
        // xgrammar ignores a look-ahead.
        Pattern::Ahead { .. } => at.row([]),
        _ => at.fault("xgrammar's regexes cannot look behind".to_owned()),
    }
}

/// Any run of the chunks, in their order.
fn substring<'a>(tree: &mut Tree<'a>, chunks: &[Argument<'a>], at: At) -> Parsed<'a, Option<Item>> {
    let mut runs = vec![at.sequence([])];
    let mut literals = Vec::new();
    for chunk in chunks {
        let ("", Value::Text(text)) = chunk else { return Ok(None) };
        literals.push(Item::Literal(tree.intern(text.clone()), at.0));
        tree.grow(NAME_BYTES * literals.len() * literals.len(), at.0)?;
        runs.extend((0..literals.len()).map(|first| at.sequence(literals[first..].to_vec())));
    }
    Ok(Some(at.choice(runs)))
}

/// Free text without the excluded strings, in which each tag is followed by its rule.
fn dispatch<'a>(tree: &mut Tree<'a>, arguments: &[Argument<'a>], at: At) -> Option<Item> {
    let (mut tags, mut strings, mut repeats) = (Vec::new(), Vec::<Name>::new(), true);
    for argument in arguments {
        match argument {
            ("", Value::Tuple(pair)) => {
                let [("", Value::Text(tag)), ("", Value::Word(rule, span))] = &pair[..] else {
                    return None;
                };
                tags.push((tree.intern(tag.clone()), Item::Name(tree.intern(*rule), *span)));
            }
            ("loop_after_dispatch", Value::Word(word, _)) => repeats = word.parse().ok()?,
            ("excludes", Value::Tuple(excluded)) => {
                for text in excluded {
                    let ("", Value::Text(text)) = text else { return None };
                    strings.push(tree.intern(text.clone()));
                }
            }
            _ => return None,
        }
    }
    strings.extend(tags.iter().map(|&(tag, _)| tag));
    // xgrammar passes over a tag that lies within another string.
    for &(tag, _) in &tags {
        let overlaps = |other: &&Name| {
            let (tag, other) = (tree.name(tag), tree.name(**other));
            tag.contains(other) || other.contains(tag)
        };
        if strings.iter().filter(overlaps).count() > 1 {
            return None;
        }
    }
    let literal = |text: Name| Item::Literal(text, at.0);
    let any_string = at.choice(strings.iter().map(|&text| Sequence::of(literal(text))));
    let holding_one = |later: usize| at.row([at.text(0), any_string.clone(), at.text(later)]);
    let free = at.except(at.text(0), holding_one(0));
    let calls = tags.into_iter().map(|(tag, rule)| {
        at.sequence([at.except(at.row([at.text(0), literal(tag)]), holding_one(1)), rule])
    });
    Some(match repeats {
        true => at.row([at.repeat(at.choice(calls), (0, None)), free]),
        false => at.choice([Sequence::of(free)].into_iter().chain(calls)),
    })
}
