//! The states and edges of a HOA file.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::header::{Header, Label, refuse_alternation};
use super::lexer::{Kind, Read, Tokens};
use crate::format::diagnostic::Problem;
use crate::format::limits::{GUARD_PARTS, Tally};
use crate::game::ensure::{Acceptance, Atom, Edge, Ltl, Mark, OmegaAutomaton};

type Sets = SmallVec<[usize; 4]>;

/// Reads up to and including `--END--`.
pub(super) fn read<'a>(
    tokens: &mut Tokens<'a>,
    header: &Header<'a>,
    acceptance: Acceptance,
) -> Read<'a, OmegaAutomaton> {
    let outside = header.marks.iter().enumerate().filter(|(_, mark)| mark.1);
    let outside = outside.map(|(mark, &(set, _))| (set, Mark::new(mark))).collect();
    let mut body = Body { header, outside, states: IndexMap::default(), size: GUARD_PARTS.tally() };
    let mut initial = Vec::new();
    for &(_, place) in &header.initial {
        initial.push(body.state(&mut Tokens::new(place)?)?);
    }
    initial.sort_unstable();
    initial.dedup();
    while tokens.eat("State:")? {
        body.definition(tokens)?;
    }
    if tokens.next.written != "--END--" {
        return Err(tokens.expected("an edge, `State:` or `--END--`"));
    }
    let state = |(number, state): (usize, Option<State>)| {
        let State { name, edges } = state.unwrap_or_default();
        (name.unwrap_or_else(|| number.to_string()), edges)
    };
    let (names, edges) = body.states.into_iter().map(state).unzip();
    tokens.take().map(|_| OmegaAutomaton { names, initial, edges, acceptance })
}

#[derive(Default)]
struct State {
    name: Option<String>,
    edges: Vec<Edge>,
}

struct Body<'h, 'a> {
    header: &'h Header<'a>,
    /// The marks for the edges outside a set, each with that set.
    outside: Vec<(usize, Mark)>,
    /// By their numbers in the file. Only those that are mentioned take room.
    states: IndexMap<usize, Option<State>, FxBuildHasher>,
    size: Tally,
}

impl<'a> Body<'_, 'a> {
    fn state(&mut self, tokens: &mut Tokens<'a>) -> Read<'a, usize> {
        let number =
            tokens.index("a state", self.header.states.unwrap_or(usize::MAX), "States:")?;
        let entry = self.states.entry(number);
        let index = entry.index();
        entry.or_default();
        Ok(index)
    }

    /// What follows `State:`.
    fn definition(&mut self, tokens: &mut Tokens<'a>) -> Read<'a, ()> {
        let (own_label, place) = (self.label(tokens)?, tokens.next.written);
        let state = self.state(tokens)?;
        let name = tokens.take_if(Kind::String)?.map(|name| name.content().into_owned());
        let (own_sets, atoms) = (self.sets(tokens)?, &self.header.propositions);
        let (mut edges, mut implicit) = (Vec::new(), 0);
        while tokens.next.written == "[" || tokens.next.kind == Kind::Number {
            let at = tokens.next.written;
            let (guard, size) = match (self.label(tokens)?, &own_label) {
                (Some(_), Some(_)) => {
                    return Err(Problem::new("this edge has a label, and so has its state").at(at));
                }
                (Some(label), None) => (label.guard, label.size),
                (None, Some(label)) => (label.guard.clone(), label.size),
                (None, None) => {
                    implicit += 1;
                    (valuation(atoms, edges.len()), 2 * atoms.len())
                }
            };
            let target = self.state(tokens)?;
            refuse_alternation(tokens)?;
            let marks = self.marks(self.sets(tokens)?.into_iter().chain(own_sets.iter().copied()));
            let fits = self.size.add(size + own_sets.len() + self.outside.len());
            fits.map_err(|excess| Problem::new(format!("the edges have {excess}")).at(at))?;
            edges.push(Edge { guard: Some(guard), target, marks });
        }
        let valuations = 2_usize.saturating_pow(atoms.len() as u32);
        if implicit > 0 && (implicit, implicit) != (edges.len(), valuations) {
            let help = format!("label every edge, or none and list {valuations}: one a valuation");
            return Err(Problem::new("an edge of this state has no label").at(place).help(help));
        }
        match self.states[state].replace(State { name, edges }) {
            Some(_) => Err(Problem::new(format!("state {place} is defined twice")).at(place)),
            None => Ok(()),
        }
    }

    fn label(&self, tokens: &mut Tokens<'a>) -> Read<'a, Option<Label>> {
        if !tokens.eat("[")? {
            return Ok(None);
        }
        let label = self.header.label(tokens, 0)?;
        tokens.expect("]").map(|()| Some(label))
    }

    fn sets(&self, tokens: &mut Tokens<'a>) -> Read<'a, Sets> {
        let mut sets = Sets::new();
        if tokens.eat("{")? {
            while !tokens.eat("}")? {
                sets.push(tokens.index("an acceptance set", self.header.sets, "Acceptance:")?);
            }
        }
        Ok(sets)
    }

    fn marks(&self, sets: impl Iterator<Item = usize>) -> SmallVec<[Mark; 2]> {
        let mut sets = Sets::from_iter(sets);
        sets.sort_unstable();
        sets.dedup();
        let inside = sets.iter().filter_map(|&set| self.header.marks.get_index_of(&(set, false)));
        let outside = self.outside.iter().filter(|(set, _)| sets.binary_search(set).is_err());
        inside.map(Mark::new).chain(outside.map(|&(_, mark)| mark)).collect()
    }
}

/// The implicit label of an edge: its number, with the first proposition as the lowest bit.
fn valuation(atoms: &[Atom], edge: usize) -> Ltl {
    let literal = |(bit, &atom): (usize, &Atom)| match edge.checked_shr(bit as u32) {
        Some(bits) if bits & 1 == 1 => Ltl::Atom(atom),
        _ => Ltl::Not(Arc::new(Ltl::Atom(atom))),
    };
    Ltl::all(atoms.iter().enumerate().map(literal).collect())
}
