//! What prover owes on every play, endless or not, as plain data. `omega` gives it its meaning.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

pub(crate) use super::ltl::{Atom, Ltl};
use super::{Letter, id_type};

/// What happens at a moment. At most one thing does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Event {
    /// Only a program's conditions change.
    None,
    Letter(Letter),
    Ended,
    Idle,
}

/// One step of a play's trace.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Moment {
    pub(crate) event: Event,
    /// The conditions of a program that hold. Those past its length do not.
    pub(crate) conditions: FixedBitSet,
}

impl From<Event> for Moment {
    fn from(event: Event) -> Self {
        Moment { event, conditions: FixedBitSet::new() }
    }
}

impl Moment {
    pub(crate) fn holds(&self, atom: Atom) -> bool {
        match atom {
            Atom::Letter(letter) => self.event == Event::Letter(letter),
            Atom::Condition(index) => self.conditions.contains(index),
            Atom::Ended => self.event == Event::Ended,
            Atom::Idle => self.event == Event::Idle,
        }
    }

    /// Whether a formula without temporal operators holds.
    pub(crate) fn satisfies(&self, guard: &Ltl) -> bool {
        match guard {
            Ltl::Constant(value) => *value,
            Ltl::Atom(atom) => self.holds(*atom),
            Ltl::Not(operand) => !self.satisfies(operand),
            Ltl::And(operands) => operands.iter().all(|operand| self.satisfies(operand)),
            Ltl::Or(operands) => operands.iter().any(|operand| self.satisfies(operand)),
            _ => unreachable!("the readers make guards of `!`, `&` and `|` alone"),
        }
    }
}

/// Requirements that must all hold of a play's trace.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ensure {
    pub(crate) requirements: Vec<Requirement>,
}

impl Ensure {
    /// Every atom that is mentioned, in order and once.
    pub(crate) fn atoms(&self) -> Vec<Atom> {
        let mut atoms = Vec::new();
        for requirement in &self.requirements {
            match &requirement.property {
                Property::Formula(formula) => formula.collect_atoms(&mut atoms),
                Property::Automaton(automaton) => {
                    let guards = automaton.edges.iter().flatten().flat_map(|edge| &edge.guard);
                    guards.for_each(|guard| guard.collect_atoms(&mut atoms));
                }
            }
        }
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }
}

/// One formula or automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Requirement {
    pub(crate) notation: Notation,
    /// What reads back as `property`: the formula, the HOA file, or the automaton in RON.
    pub(crate) text: String,
    pub(crate) property: Property,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Ltl,
    Hoa,
    Parity,
    Buchi,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    Formula(Ltl),
    Automaton(Arc<OmegaAutomaton>),
}

/// An automaton on infinite traces. It may be non-deterministic, and a run that cannot go on is
/// rejected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct OmegaAutomaton {
    /// Of the states.
    pub(crate) names: Vec<String>,
    pub(crate) initial: Vec<usize>,
    /// For each state, the edges that leave it.
    pub(crate) edges: Vec<Vec<Edge>>,
    pub(crate) acceptance: Acceptance,
}

impl OmegaAutomaton {
    /// The edges that can be taken from `state` at `moment`.
    pub(crate) fn edges_at(&self, state: usize, moment: &Moment) -> SmallVec<[&Edge; 2]> {
        let edges = self.edges[state].iter();
        let is_met = |edge: &&Edge| edge.guard.as_ref().is_some_and(|it| moment.satisfies(it));
        let guarded: SmallVec<_> = edges.clone().filter(is_met).collect();
        if guarded.is_empty() { edges.filter(|it| it.guard.is_none()).collect() } else { guarded }
    }
}

id_type!(
    /// What an acceptance condition counts: an acceptance set of HOA, or a priority.
    Mark
);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    /// `None` stands for the moments that meet no guard of this state.
    pub(crate) guard: Option<Ltl>,
    pub(crate) target: usize,
    pub(crate) marks: SmallVec<[Mark; 2]>,
}

/// A condition on the marks that recur in a run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Acceptance {
    Inf(Mark),
    Fin(Mark),
    /// True if empty.
    All(Vec<Acceptance>),
    /// False if empty.
    Any(Vec<Acceptance>),
}

impl Acceptance {
    pub(crate) fn holds(&self, recurs: &impl Fn(Mark) -> bool) -> bool {
        match self {
            Acceptance::Inf(mark) => recurs(*mark),
            Acceptance::Fin(mark) => !recurs(*mark),
            Acceptance::All(parts) => parts.iter().all(|part| part.holds(recurs)),
            Acceptance::Any(parts) => parts.iter().any(|part| part.holds(recurs)),
        }
    }
}
