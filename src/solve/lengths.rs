//! How long plays last when the automaton is left aside.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_bigint::BigUint;

use super::attractor::Countdown;
use crate::budget::{Exhausted, Meter};
use crate::game::{Grammar, NonTerminal, Player, Symbol, non_terminals_in};

/// For each non-terminal, the moves it takes to end if some players hurry and the others delay.
#[derive(Clone, Debug)]
pub(crate) struct Lengths(Vec<Option<BigUint>>);

impl Lengths {
    /// Knuth's generalisation of Dijkstra's algorithm: rules complete in the order of their length.
    pub(crate) fn new(
        grammar: &Grammar,
        hurrying: &[Player],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut lengths = Lengths(vec![None; grammar.non_terminals().len()]);
        let (mut countdown, words) = Countdown::new(grammar, hurrying);
        let mut ready: BinaryHeap<_> =
            words.into_iter().map(|x| Reverse((BigUint::ONE, x))).collect();
        while let Some(Reverse((length, x))) = ready.pop() {
            meter.spend(32 + length.bits() as usize / 16)?;
            if countdown.completes(x) {
                lengths.0[x.index()] = Some(length);
                for (left, rule) in countdown.release(x) {
                    let length = lengths.of_form(&grammar.rules(left)[rule]);
                    ready.extend(length.map(|length| Reverse((length + 1_u8, left))));
                }
            }
        }
        Ok(lengths)
    }

    /// `None` if the delaying players can keep the play from ending.
    pub(crate) fn of(&self, x: NonTerminal) -> Option<&BigUint> {
        self.0[x.index()].as_ref()
    }

    pub(crate) fn of_form(&self, form: &[Symbol]) -> Option<BigUint> {
        non_terminals_in(form).map(|x| self.of(x)).sum()
    }
}
