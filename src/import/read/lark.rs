//! Lark. A terminal, whether named or a regex, is one token.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::generators::{define_imported, no_parser_rules};
use super::lexing::{self, Parsed, line_comment, prefix, word};
use super::parser::{Dialect, Parser};

use crate::format::diagnostic::{Problem, ticked};
use crate::import::tree::{Item, NAME_BYTES, Name, Sequence, Shape, Tree};

/// A template that uses itself on ever larger arguments has no end of instances.
const LONGEST_INSTANCE: usize = 1000;

#[derive(Default)]
struct Lark {
    /// The parameters and the alternatives of each.
    templates: FxHashMap<Name, (Vec<Name>, Vec<Sequence>)>,
    /// The offsets of the groups that stand for a template and its arguments.
    uses: FxHashSet<usize>,
    imports_rules: bool,
}

pub(super) fn read(text: &str) -> Parsed<'_, Tree<'_>> {
    let mut p = Parser::new(Lark::default(), text);
    while p.is_at_line_start && !p.rest.is_empty() {
        let start = p.offset();
        if p.eat("%ignore") {
            let span = p.since(start);
            p.tree.lexicon.skipping.get_or_insert(span);
            p.alternatives()?;
        } else if p.eat_any(&["%import", "%declare"]) {
            declare(&mut p);
        } else if p.rest.starts_with(|c| lexing::is_word_character(c) || "%?!".contains(c)) {
            definition(&mut p)?;
        } else {
            break;
        }
    }
    if p.rest.is_empty() && p.tree.rules.is_empty() {
        return Err(no_parser_rules());
    }
    let lark = std::mem::take(&mut p.dialect);
    let mut tree = p.finish("start: …")?;
    lark.instantiate(&mut tree)?;
    tree.start = tree.find("start").filter(|&start| tree.rule_of(start).is_some());
    if lark.imports_rules {
        define_imported(&mut tree);
    }
    Ok(tree)
}

fn is_terminal(name: &str) -> bool {
    name.trim_start_matches('_').starts_with(char::is_uppercase)
}

/// The names that `%declare A B`, `%import x.A -> B` or `%import x (A, B)` bring in.
fn declare(p: &mut Parser<Lark>) {
    let mut names = Vec::new();
    while !p.rest.is_empty() && !p.is_at_line_start {
        match word(p.rest) {
            "" if p.eat_any(&[".", "->", "("]) => _ = names.pop(),
            "" if p.eat_any(&[",", ")"]) => {}
            "" => return,
            name => names.push(p.take(name.len())),
        }
    }
    for name in names {
        p.dialect.imports_rules |= !is_terminal(name);
        let token = is_terminal(name).then(|| p.tree.intern(name));
        p.tree.lexicon.declared.extend(token);
    }
}

fn definition<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, ()> {
    let (extends, overrides) = (p.eat("%extend"), p.eat("%override"));
    while p.eat_any(&["!", "?"]) {}
    let written = Some(word(p.rest)).filter(|name| !name.is_empty());
    let written = written.ok_or_else(|| p.expected("a rule, such as `start: …`"))?;
    let (name, span) = p.name(written.len(), written);
    let parameters = if p.rest.starts_with('{') { Some(arguments(p)?) } else { None };
    if p.eat(".") {
        p.take(prefix(p.rest, |c| c.is_ascii_digit() || c == '-' || c == '+').len());
    }
    p.expect(":")?;
    if is_terminal(written) {
        let alternatives = p.alternatives()?;
        terminal(&mut p.tree, name, &alternatives, extends);
    } else if let Some(parameters) = parameters {
        let names = parameters.iter().filter_map(text_of).collect();
        let alternatives = p.alternatives()?;
        p.dialect.templates.insert(name, (names, alternatives));
    } else if extends && p.tree.rule_of(name).is_some() {
        let alternatives = p.alternatives()?;
        p.tree.define(name, span, alternatives);
    } else if extends {
        // The rule that it adds to is in another file, so the name stays undefined.
        p.alternatives()?;
    } else if let Some(earlier) = p.tree.rule_of(name).filter(|_| overrides) {
        p.tree.rules[earlier].alternatives = p.alternatives()?;
    } else {
        p.define_once((name, span))?;
    }
    Ok(())
}

/// The name or the literal that `item` is.
fn text_of(item: &Item) -> Option<Name> {
    match (item, item.shape()) {
        (Item::Name(name, _) | Item::Literal(name, _), _) | (_, Some(Shape::Caseless(name))) => {
            Some(*name)
        }
        _ => None,
    }
}

fn terminal(tree: &mut Tree, token: Name, alternatives: &[Sequence], extends: bool) {
    tree.lexicon.declared.insert(token);
    tree.lexicon.spellings.remove(&token);
    if let [Sequence { items, .. }] = alternatives
        && let [literal @ (Item::Literal(..) | Item::Compound(_))] = &items[..]
        && let Some(text) = text_of(literal).filter(|_| !extends)
    {
        tree.lexicon.aliases.entry(text).or_insert(token);
        tree.lexicon.spellings.insert(token, literal.clone());
    }
}

fn arguments<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, Vec<Item>> {
    p.bracketed("{", "}", |p| {
        let mut items = Vec::new();
        while items.is_empty() || p.eat(",") {
            let value = if p.rest.starts_with(['(', '[']) { None } else { atom(p)? };
            items.push(value.ok_or_else(|| p.expected("a name or a string"))?);
        }
        Ok(items)
    })
}

impl Dialect for Lark {
    fn comment(&self, text: &str, _: bool) -> Option<usize> {
        let joined =
            text.strip_prefix('\\').and_then(|it| it.trim_start_matches(' ').strip_prefix('\n'));
        (line_comment(text, "//"))
            .or_else(|| line_comment(text, "#"))
            .or_else(|| joined.map(|after| text.len() - after.len()))
    }

    fn item<'a>(p: &mut Parser<'a, Self>) -> Parsed<'a, Option<Item>> {
        if p.is_at_line_start && p.depth == 0 {
            return Ok(None);
        }
        if let Some(alias) = p.rest.strip_prefix("->").map(str::trim_start) {
            p.ignore(p.rest.len() - alias.len() + word(alias).len());
            return Ok(None);
        }
        let Some(item) = atom(p)? else { return Ok(None) };
        let counts = match p.rest.as_bytes() {
            _ if p.is_at_line_start => return Ok(Some(item)),
            _ if p.eat("*") => (0, None),
            _ if p.eat("+") => (1, None),
            _ if p.eat("?") => (0, Some(1)),
            [b'~', ..] => {
                let (operator, least) = (p.take(1), count(p)?);
                let most = if p.eat("..") { count(p)? } else { least };
                lexing::in_order((least, Some(most)), operator)?
            }
            _ => return Ok(Some(item)),
        };
        Ok(Some(p.repeat(item, counts)))
    }
}

fn count<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, usize> {
    let (length, count) = lexing::number(p.rest)?;
    let count = count.ok_or_else(|| p.expected("a count"))?;
    p.take(length);
    Ok(count)
}

/// As in Python, a backslash stays where it starts no escape.
fn string(text: &str) -> Parsed<'_, (usize, Cow<'_, str>)> {
    let length = lexing::delimited(text, b'"')?;
    let inside = &text[1..length - 1];
    let mut parts = inside.split(r"\\").flat_map(|part| part.split('\\').skip(1));
    let is_escaped = parts.all(|after| after.starts_with(['"', 'n', 'r', 't', 'f', 'x', 'u', 'U']));
    Ok((
        length,
        if is_escaped { lexing::unescaped(inside)? } else { inside.replace(r"\\", r"\").into() },
    ))
}

fn atom<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, Option<Item>> {
    let start = p.offset();
    Ok(Some(match (p.rest.as_bytes(), word(p.rest)) {
        ([b'(', ..], _) => p.group("(", ")")?,
        ([b'[', ..], _) => p.repeated("[", "]", Some(1))?,
        ([b'"', ..], _) => literal(p)?,
        ([b'/', ..], _) => {
            let length = regex(p.rest)?;
            let (token, span) = p.name(length, &p.rest[..length]);
            p.tree.lexicon.declared.insert(token);
            Item::Name(token, span)
        }
        (_, "") => return Ok(None),
        (_, name) if p.skip(&p.rest[name.len()..]).starts_with('{') => {
            let template = p.reference(name.len(), name);
            let items = [template].into_iter().chain(arguments(p)?).collect();
            p.dialect.uses.insert(start);
            p.compound(Shape::Group(vec![Sequence { items, span: p.since(start) }]), start)
        }
        (_, name) => p.reference(name.len(), name),
    }))
}

/// `"a"`, `"a"i` or `"a".."z"`.
fn literal<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, Item> {
    let (length, text) = string(p.rest)?;
    let after = &p.rest[length..];
    if let Some(end) =
        p.skip(after).strip_prefix("..").map(str::trim_start).filter(|it| it.starts_with('"'))
    {
        let (its_length, last) = string(end)?;
        let written = &p.rest[..p.rest.len() - end.len() + its_length];
        return Ok(p.token(written.len(), Shape::Class(lexing::range(&text, &last, written)?)));
    }
    if word(after) != "i" {
        return Ok(p.literal((length, text)));
    }
    let text = p.tree.intern(text);
    Ok(p.token(length + 1, Shape::Caseless(text)))
}

/// `/…/` and its flags. It may run over several lines.
fn regex(text: &str) -> Parsed<'_, usize> {
    let end = lexing::closing(text, '/').ok_or_else(|| lexing::unclosed(text))? + 1;
    Ok(end + prefix(&text[end..], |c| "imslux".contains(c)).len())
}

impl Lark {
    /// Gives each use of a template a rule, such as `sep{item, ","}`.
    fn instantiate<'a>(&self, tree: &mut Tree<'a>) -> Parsed<'a, ()> {
        let mut next = 0;
        while !self.uses.is_empty() && next < tree.rules.len() {
            let mut alternatives = std::mem::take(&mut tree.rules[next].alternatives);
            each_item(&mut alternatives, &mut |item| self.instance(tree, item))?;
            tree.rules[next].alternatives = alternatives;
            next += 1;
        }
        Ok(())
    }

    fn instance<'a>(&self, tree: &mut Tree<'a>, item: &mut Item) -> Parsed<'a, ()> {
        let span = item.span();
        let (Some(Shape::Group(call)), true) = (item.shape(), self.uses.contains(&span.start()))
        else {
            return Ok(());
        };
        let [Item::Name(template, _), arguments @ ..] = &call[0].items[..] else { return Ok(()) };
        let shown = |argument: &Item| match argument {
            Item::Name(name, _) => tree.name(*name).to_owned(),
            other => tree.written(other.span()),
        };
        let shown: Vec<_> = arguments.iter().map(shown).collect();
        let instance = format!("{}{{{}}}", tree.name(*template), shown.join(", "));
        let problem = |what: &str| {
            Problem::new(format!("the template {} {what}", ticked(tree.name(*template))))
                .at(tree.at(span))
        };
        let definition = self.templates.get(template);
        match definition {
            _ if instance.len() > LONGEST_INSTANCE => return Err(problem("grows without end")),
            Some((parameters, _)) if parameters.len() != arguments.len() => {
                return Err(problem("has another number of parameters"));
            }
            _ => {}
        }
        let instance = tree.intern(instance);
        if let Some((parameters, alternatives)) =
            definition.filter(|_| tree.rule_of(instance).is_none())
        {
            let mut alternatives = alternatives.clone();
            each_item(&mut alternatives, &mut |item| {
                let is_it =
                    |&parameter: &Name| matches!(item, Item::Name(name, _) if *name == parameter);
                if let Some(index) = parameters.iter().position(is_it) {
                    *item = arguments[index].clone();
                }
                tree.grow(NAME_BYTES + LONGEST_INSTANCE, span)
            })?;
            tree.define(instance, alternatives[0].span, alternatives);
        }
        *item = Item::Name(instance, span);
        Ok(())
    }
}

type Change<'f, 'a> = dyn FnMut(&mut Item) -> Parsed<'a, ()> + 'f;

/// Calls `change` on every item, after its parts.
fn each_item<'a>(alternatives: &mut [Sequence], change: &mut Change<'_, 'a>) -> Parsed<'a, ()> {
    alternatives
        .iter_mut()
        .flat_map(|it| &mut it.items)
        .try_for_each(|item| with_parts(item, change))
}

fn with_parts<'a>(item: &mut Item, change: &mut Change<'_, 'a>) -> Parsed<'a, ()> {
    if let Item::Compound(compound) = item {
        match &mut compound.0 {
            Shape::Group(alternatives) => each_item(alternatives, change)?,
            Shape::Repeat { item, .. } => with_parts(item, change)?,
            _ => {}
        }
    }
    change(item)
}
