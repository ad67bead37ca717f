//! The header of a HOA file, and the Boolean expressions that it and the body are made of.

use std::borrow::Cow;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::lexer::{Kind, Read, Token, Tokens};
use crate::format::diagnostic::{Problem, clip};
use crate::format::limits::{Exceeded, FORMULA_PARTS, NESTING};
use crate::format::ltl::{Vocabulary, atom_named};
use crate::format::suggest::did_you_mean;
use crate::game::ensure::{Acceptance, Atom, Ltl, Mark};

const MEANINGFUL: [&str; 5] = ["States:", "Start:", "AP:", "Alias:", "Acceptance:"];

/// A guard, and its size and depth with the aliases spelt out.
#[derive(Clone)]
pub(super) struct Label {
    pub(super) guard: Ltl,
    pub(super) size: usize,
    depth: usize,
}

#[derive(Default)]
pub(super) struct Header<'a> {
    pub(super) states: Option<usize>,
    /// Each with its place.
    pub(super) initial: Vec<(usize, &'a str)>,
    pub(super) propositions: Vec<Atom>,
    aliases: IndexMap<&'a str, Label>,
    pub(super) sets: usize,
    /// For each mark, its acceptance set and whether it stands for the edges outside that set.
    pub(super) marks: IndexSet<(usize, bool)>,
}

impl<'a> Header<'a> {
    /// Reads up to and including `--BODY--`.
    pub(super) fn read(
        tokens: &mut Tokens<'a>,
        vocabulary: &mut dyn Vocabulary,
    ) -> Read<'a, (Self, Acceptance)> {
        version(tokens)?;
        let (mut header, mut seen) = (Header::default(), Vec::new());
        // The items come in any order, and an alias needs the propositions.
        let (mut acceptance, mut aliases) = (None, Vec::new());
        while let Some(Token { written: item, .. }) = tokens.take_if(Kind::Header)? {
            if matches!(item, "States:" | "AP:" | "Acceptance:") {
                if seen.contains(&item) {
                    return Err(Problem::new(format!("`{item}` is given twice")).at(item));
                }
                seen.push(item);
            }
            match item {
                "States:" => header.states = Some(tokens.number("the number of states")?),
                "Start:" => {
                    let place = tokens.next.written;
                    header.initial.push((tokens.number("the number of a state")?, place));
                    refuse_alternation(tokens)?;
                }
                "AP:" => header.propositions = propositions(tokens, vocabulary)?,
                "Acceptance:" => {
                    header.sets = tokens.number("the number of acceptance sets")?;
                    acceptance = Some(header.acceptance(tokens, 0)?);
                }
                "Alias:" => {
                    aliases.push(tokens.clone());
                    skip_item(tokens)?;
                }
                _ => skip_item(tokens).and(ignorable(item))?,
            }
        }
        let body = tokens.next.written;
        tokens.expect("--BODY--")?;
        aliases.iter_mut().try_for_each(|tokens| header.alias(tokens))?;
        let lacking = || Problem::new("the header lacks `Acceptance:`").at(body);
        Ok((header, acceptance.ok_or_else(lacking)?))
    }

    fn alias(&mut self, tokens: &mut Tokens<'a>) -> Read<'a, ()> {
        let name = tokens.take_if(Kind::Alias)?;
        let name = name.ok_or_else(|| tokens.expected("a name that starts with `@`"))?.written;
        let label = self.label(tokens, 0)?;
        if !ends_an_item(tokens.next) {
            return Err(tokens.expected("`&`, `|` or the next item"));
        }
        match self.aliases.insert(name, label) {
            Some(_) => Err(Problem::new(format!("`{}` is defined twice", clip(name))).at(name)),
            None => Ok(()),
        }
    }

    pub(super) fn label(&self, tokens: &mut Tokens<'a>, depth: usize) -> Read<'a, Label> {
        let start = tokens.next.written;
        let join = |labels: Vec<Label>, make: fn(Vec<Ltl>) -> Ltl| {
            let own = usize::from(labels.len() > 1);
            let size = labels.iter().fold(own, |size, it| size.saturating_add(it.size));
            let depth = own + labels.iter().map(|it| it.depth).max().unwrap_or(0);
            Label { guard: make(labels.into_iter().map(|it| it.guard).collect()), size, depth }
        };
        let cases = disjunction(tokens, |tokens| self.label_operand(tokens, depth))?;
        let label = join(cases.into_iter().map(|case| join(case, Ltl::all)).collect(), Ltl::any);
        let fits = FORMULA_PARTS.check(label.size).and(NESTING.check(label.depth));
        fits.map(|()| label).map_err(|excess| too_large(excess, start))
    }

    fn label_operand(&self, tokens: &mut Tokens<'a>, depth: usize) -> Read<'a, Label> {
        let Token { kind, written } = tokens.next;
        NESTING.check(depth).map_err(|excess| too_large(excess, written))?;
        let leaf = |guard| Label { guard, size: 1, depth: 0 };
        if kind == Kind::Number {
            let index = tokens.index("a proposition", self.propositions.len(), "AP:")?;
            Ok(leaf(Ltl::Atom(self.propositions[index])))
        } else if tokens.take_if(Kind::Alias)?.is_some() {
            self.aliases.get(written).cloned().ok_or_else(|| {
                let problem =
                    Problem::new(format!("no earlier `Alias:` defines `{}`", clip(written)));
                problem.at(written).maybe_help(did_you_mean(written, self.aliases.keys().copied()))
            })
        } else if tokens.eat("t")? || tokens.eat("f")? {
            Ok(leaf(Ltl::Constant(written == "t")))
        } else if tokens.eat("!")? {
            let Label { guard, size, depth } = self.label_operand(tokens, depth + 1)?;
            Ok(Label { guard: Ltl::Not(Arc::new(guard)), size: size + 1, depth: depth + 1 })
        } else if tokens.eat("(")? {
            let label = self.label(tokens, depth + 1)?;
            tokens.expect(")").map(|()| label)
        } else {
            Err(tokens.expected("the number of a proposition, an alias, `t` or `f`"))
        }
    }

    fn acceptance(&mut self, tokens: &mut Tokens<'a>, depth: usize) -> Read<'a, Acceptance> {
        let join = |parts, make: fn(_) -> _| <[_; 1]>::try_from(parts).map_or_else(make, |[it]| it);
        let cases = disjunction(tokens, |tokens| self.acceptance_operand(tokens, depth))?;
        let cases = cases.into_iter().map(|case| join(case, Acceptance::All));
        Ok(join(cases.collect(), Acceptance::Any))
    }

    fn acceptance_operand(
        &mut self,
        tokens: &mut Tokens<'a>,
        depth: usize,
    ) -> Read<'a, Acceptance> {
        let written = tokens.next.written;
        NESTING.check(depth).map_err(|excess| too_large(excess, written))?;
        if tokens.eat("t")? {
            Ok(Acceptance::All(Vec::new()))
        } else if tokens.eat("f")? {
            Ok(Acceptance::Any(Vec::new()))
        } else if tokens.eat("(")? {
            let acceptance = self.acceptance(tokens, depth + 1)?;
            tokens.expect(")").map(|()| acceptance)
        } else if tokens.eat("Inf")? || tokens.eat("Fin")? {
            tokens.expect("(")?;
            let is_outside = tokens.eat("!")?;
            let set = tokens.index("an acceptance set", self.sets, "Acceptance:")?;
            let mark = Mark::new(self.marks.insert_full((set, is_outside)).0);
            tokens.expect(")")?;
            Ok(if written == "Inf" { Acceptance::Inf(mark) } else { Acceptance::Fin(mark) })
        } else {
            Err(tokens.expected("`Inf`, `Fin`, `t` or `f`"))
        }
    }
}

/// Operands joined by `&` and `|`, as a list of conjunctions.
fn disjunction<'a, T>(
    tokens: &mut Tokens<'a>,
    mut operand: impl FnMut(&mut Tokens<'a>) -> Read<'a, T>,
) -> Read<'a, Vec<Vec<T>>> {
    let (mut cases, mut case) = (Vec::new(), Vec::new());
    loop {
        case.push(operand(tokens)?);
        if !tokens.eat("&")? {
            cases.push(std::mem::take(&mut case));
            if !tokens.eat("|")? {
                return Ok(cases);
            }
        }
    }
}

fn too_large(excess: Exceeded, place: &str) -> Problem<'_> {
    Problem::new(format!("this expression has {excess}")).at(place)
}

fn version<'a>(tokens: &mut Tokens<'a>) -> Read<'a, ()> {
    if !tokens.eat("HOA:")? {
        return Err(tokens.expected("`HOA: v1`").help("`autfilt --hoa` converts other formats"));
    }
    // Spot's version 1.1 only adds to the properties.
    if tokens.eat("v1")? || tokens.eat("v1.1")? { Ok(()) } else { Err(tokens.expected("`v1`")) }
}

pub(super) fn refuse_alternation<'a>(tokens: &Tokens<'a>) -> Read<'a, ()> {
    if tokens.next.written != "&" {
        return Ok(());
    }
    let problem = Problem::new("the automaton is alternating: it goes to several states at once");
    Err(problem
        .at(tokens.next.written)
        .help("`autfilt --remove-alternation` makes it an ordinary one"))
}

fn propositions<'a>(
    tokens: &mut Tokens<'a>,
    vocabulary: &mut dyn Vocabulary,
) -> Read<'a, Vec<Atom>> {
    let place = tokens.next.written;
    let (count, mut atoms) = (tokens.number("the number of propositions")?, Vec::new());
    while let Some(name) = tokens.take_if(Kind::String)? {
        atoms.push(proposition(name, vocabulary)?);
    }
    if atoms.len() != count {
        let message = format!("`AP:` declares {count} propositions, and names {}", atoms.len());
        return Err(Problem::new(message).at(place));
    }
    Ok(atoms)
}

/// A name, or a program's condition. Spot writes the latter with or without its braces.
fn proposition<'a>(token: Token<'a>, vocabulary: &mut dyn Vocabulary) -> Read<'a, Atom> {
    let name = token.content();
    let unknown = match vocabulary.atom(&name) {
        Some(atom) => return Ok(atom),
        None => atom_named(&name, token.written, vocabulary),
    };
    unknown.or_else(|unknown| match name {
        Cow::Borrowed(name) if name.starts_with('{') && name.ends_with('}') => {
            vocabulary.condition(&name[1..name.len() - 1])
        }
        _ if name.contains(['=', '<', '>', '[']) => {
            vocabulary.condition(&name).map_err(|_| unknown)
        }
        _ => Err(unknown),
    })
}

fn ends_an_item(token: Token) -> bool {
    matches!(token.kind, Kind::Header | Kind::End) || token.written.starts_with("--")
}

fn skip_item<'a>(tokens: &mut Tokens<'a>) -> Read<'a, ()> {
    while !ends_an_item(tokens.next) {
        tokens.take()?;
    }
    Ok(())
}

/// By the standard, only an item with a capital can change what the automaton means.
fn ignorable(item: &str) -> Read<'_, ()> {
    let meant = MEANINGFUL.into_iter().find(|it| it.eq_ignore_ascii_case(item));
    let help = match item {
        "State:" => Some("`--BODY--` stands before the first state".to_owned()),
        _ if meant.is_none() && !item.starts_with(char::is_uppercase) => return Ok(()),
        _ => did_you_mean(item, MEANINGFUL),
    };
    Err(Problem::new(format!("unknown header item `{}`", clip(item))).at(item).maybe_help(help))
}
