//! The definitions and directives of one file.

use super::items::{Lark, arguments, atom, parametric};
use crate::format::diagnostic::{Problem, ticked};
use crate::import::read::lexing::{self, Parsed, prefix, word};
use crate::import::read::parser::Parser;
use crate::import::tree::{Item, Name, Sequence, Shape, Span};

/// Of a rule, a template or a terminal.
pub(super) struct Definition {
    pub(super) name: Name,
    /// Where its name stands, and where its alternatives do.
    pub(super) span: Span,
    pub(super) body: Span,
    pub(super) parameters: Vec<Name>,
    pub(super) alternatives: Vec<Sequence>,
    pub(super) ending: Ending,
}

/// Where llguidance ends a rule, by its attributes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Usual,
    /// At its first match.
    Lazy,
    /// Before a text that it then takes back.
    Stopped,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    Define,
    Extend,
    Override,
}

/// One name that `%import` brings in.
pub(super) struct Import<'a> {
    /// The parts of the module's path. The first is empty if the path starts with a dot.
    pub(super) module: Vec<&'a str>,
    pub(super) name: &'a str,
    pub(super) alias: &'a str,
    pub(super) span: Span,
}

#[derive(Default)]
pub(super) struct Statements<'a> {
    pub(super) definitions: Vec<(Effect, Definition)>,
    pub(super) imports: Vec<Import<'a>>,
    pub(super) ignored: Vec<(Vec<Sequence>, Span)>,
}

impl Definition {
    pub(super) fn new(name: Name, span: Span, alternatives: Vec<Sequence>) -> Self {
        let (parameters, ending) = (Vec::new(), Ending::Usual);
        Definition { name, span, body: span, parameters, alternatives, ending }
    }
}

pub(super) fn read<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, Statements<'a>> {
    let mut statements = Statements::default();
    while !p.rest.is_empty() {
        if !p.is_at_line_start {
            return Err(p.expected("a symbol, or the end of the rule"));
        }
        let directive = p.rest.strip_prefix('%').map_or("", |it| &p.rest[..=word(it).len()]);
        if !directive.is_empty() {
            p.take(directive.len());
        }
        match directive {
            "" => statements.definitions.push((Effect::Define, definition(p)?)),
            "%extend" => statements.definitions.push((Effect::Extend, definition(p)?)),
            "%override" => statements.definitions.push((Effect::Override, definition(p)?)),
            "%import" => statements.imports.extend(import(p)?),
            "%ignore" => {
                let start = p.offset();
                statements.ignored.push((p.alternatives()?, p.since(start)));
            }
            "%declare" => {
                while !p.is_at_line_start && !p.rest.is_empty() {
                    let token = p.word("a terminal")?.0;
                    let token = p.tree.intern(token);
                    p.tree.lexicon.declared.insert(token);
                }
            }
            "%llguidance" if p.dialect.is_llguidance() => options(p)?,
            _ => return Err(Problem::new("this is no directive of Lark's").at(directive)),
        }
    }
    Ok(statements)
}

/// `a.b.NAME`, `.a.NAME -> OTHER` or `a (X, y)`.
fn import<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, Vec<Import<'a>>> {
    let mut path = Vec::new();
    path.extend(p.eat(".").then_some(("", Span::NONE)));
    path.push(p.word("a module")?);
    while p.eat(".") {
        path.push(p.word("a name")?);
    }
    let mut names = Vec::new();
    if !p.is_at_line_start && p.eat("(") {
        while names.is_empty() || p.eat(",") {
            let name = p.word("a name")?;
            names.push((name, name.0));
        }
        p.expect(")")?;
    } else {
        let name = path.pop().expect("it has a part");
        names.push((name, if p.eat("->") { p.word("a name")?.0 } else { name.0 }));
    }
    let module: Vec<_> = path.into_iter().map(|(part, _)| part).collect();
    if module.concat().is_empty() {
        let problem = Problem::new("nothing is imported from this module").at(names[0].0.0);
        return Err(problem.help("write `%import module.NAME`"));
    }
    let import = |((name, span), alias)| Import { module: module.clone(), name, alias, span };
    Ok(names.into_iter().map(import).collect())
}

/// `%llguidance { … }`. Its other options do not change the texts.
fn options<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, ()> {
    if !p.rest.starts_with('{') {
        return Err(p.expected("`{`"));
    }
    let options: String = p.take(lexing::code(p.rest)?).split_whitespace().collect();
    let is_set = |name: &str| options.contains(&format!("\"{name}\":true"));
    p.dialect.skips_at_start |= is_set("allow_initial_skip");
    for (name, what) in [("ignore_once", "`ignore_once`"), ("allow_invalid_utf8", "invalid UTF-8")]
    {
        p.tree.lexicon.not_modelled.extend(is_set(name).then_some(what));
    }
    Ok(())
}

fn definition<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, Definition> {
    while p.eat_any(&["!", "?"]) {}
    let written = Some(p.dialect.name(p.rest)).filter(|name| !name.is_empty());
    let written = written.ok_or_else(|| p.expected("a rule, such as `start: …`"))?;
    let (name, span) = p.name(written.len(), written);
    let (mut definition, mut suffix) = (Definition::new(name, span, Vec::new()), None);
    p.rule = Some(name);
    if p.rest.starts_with('{') {
        definition.parameters = arguments(p)?.iter().filter_map(Item::text).collect();
    } else if p.dialect.is_llguidance() && p.rest.starts_with('[') {
        (definition.ending, suffix) = p.bracketed("[", "]", attributes)?;
    } else if p.dialect.is_llguidance() && p.rest.starts_with("::") {
        return Err(parametric(p.rest));
    }
    // A priority only chooses among the parses of a text.
    if p.eat(".") {
        p.take(prefix(p.rest, |c| c.is_ascii_digit() || c == '-' || c == '+').len());
    }
    p.expect(":")?;
    let start = p.offset();
    definition.alternatives = p.alternatives()?;
    definition.body = p.since(start);
    if let Some(suffix) = suffix {
        let (span, alternatives) = (definition.body, definition.alternatives);
        let items = [Item::new(Shape::Group(alternatives), span), suffix].into();
        definition.alternatives = vec![Sequence { items, span }];
    }
    Ok(definition)
}

/// How the rule ends, and the text that it ends in.
fn attributes<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, (Ending, Option<Item>)> {
    let (mut ending, mut suffix) = (Ending::Usual, None);
    loop {
        let ((name, _), mut value) = (p.word("an attribute")?, None);
        if p.eat("=") {
            match prefix(p.rest, |c| c.is_ascii_digit() || c == '.') {
                "" => value = Some(atom(p)?.ok_or_else(|| p.expected("a value"))?),
                number => _ = p.take(number.len()),
            }
        }
        match name {
            "capture" | "stop_capture" | "temperature" => {}
            "max_tokens" => p.leave_out("`max_tokens`"),
            "lazy" => ending = Ending::Lazy,
            "suffix" => (ending, suffix) = (Ending::Lazy, value),
            "stop" => {
                ending = Ending::Stopped;
                p.leave_out("`stop`");
            }
            _ => return Err(Problem::new(format!("{} is no attribute", ticked(name))).at(name)),
        }
        if !p.eat(",") {
            return Ok((ending, suffix));
        }
    }
}
