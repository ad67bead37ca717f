//! A given automaton that is deterministic already.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::analysis::Analysis;
use super::interface::{Factor, Outlook, Remainder};
use crate::budget::{Exhausted, Meter};
use crate::game::ensure::{Moment, OmegaAutomaton};
use crate::omega::bdd::Bdds;
use crate::omega::formula::Formulas;

/// Its states are the automaton's, and one more that missing edges lead to.
#[derive(Debug)]
pub(super) struct Deterministic {
    automaton: Arc<OmegaAutomaton>,
    analysis: Analysis,
    first_mark: usize,
}

impl Deterministic {
    pub(super) fn new(
        automaton: Arc<OmegaAutomaton>,
        analysis: Analysis,
        first_mark: usize,
    ) -> Self {
        Deterministic { automaton, analysis, first_mark }
    }

    fn or_stuck(&self, state: Option<usize>) -> u32 {
        state.unwrap_or(self.automaton.edges.len()) as u32
    }
}

impl Factor for Deterministic {
    fn initial(&self) -> u32 {
        self.or_stuck(self.automaton.initial.first().copied())
    }

    fn marks(&self) -> usize {
        self.analysis.marks
    }

    fn outlook(&self, state: u32) -> Outlook {
        self.analysis.outlooks.get(state as usize).copied().unwrap_or(Outlook::Decided(false))
    }

    fn step(
        &mut self,
        state: u32,
        moment: &Moment,
        marks: &mut FixedBitSet,
        _: &mut Bdds,
        meter: &mut Meter,
    ) -> Result<u32, Exhausted> {
        meter.spend(4 * self.automaton.edges[state as usize].len())?;
        let edge = self.automaton.edges_at(state as usize, moment).pop();
        marks.extend(
            edge.iter().flat_map(|edge| &edge.marks).map(|it| self.first_mark + it.index()),
        );
        Ok(self.or_stuck(edge.map(|edge| edge.target)))
    }

    fn remainder(&self, state: u32, _: &mut Formulas) -> Remainder {
        Remainder::States(vec![self.automaton.names[state as usize].clone()])
    }
}
