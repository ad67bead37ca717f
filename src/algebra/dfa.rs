//! Complete deterministic automata over numbered symbols: built by search, and minimised.

use std::hash::Hash;

use crate::budget::{Exhausted, Meter};
use crate::game::Interner;

/// State 0 is initial, and states are numbered breadth first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dfa {
    symbol_count: usize,
    targets: Vec<u32>,
    accepting: Vec<bool>,
}

impl Dfa {
    /// The automaton whose states are the slices reachable from `first`.
    pub(crate) fn explore<T: Copy + Eq + Hash>(
        symbol_count: usize,
        first: &[T],
        mut step: impl FnMut(&[T], usize, &mut Meter) -> Result<Vec<T>, Exhausted>,
        meter: &mut Meter,
    ) -> Result<Explored<T>, Exhausted> {
        let mut states = Interner::default();
        let mut targets = Vec::new();
        let mut source = states.intern(first, meter)?;
        while source < states.len() {
            for symbol in 0..symbol_count {
                let target = step(states.get(source), symbol, meter)?;
                targets.push(states.intern(&target, meter)? as u32);
            }
            source += 1;
        }
        Ok(Explored { symbol_count, states, targets })
    }

    pub(crate) fn state_count(&self) -> usize {
        self.accepting.len()
    }

    pub(crate) fn is_accepting(&self, state: usize) -> bool {
        self.accepting[state]
    }

    pub(crate) fn next(&self, state: usize, symbol: usize) -> usize {
        self.targets[state * self.symbol_count + symbol] as usize
    }

    /// Moore's algorithm: split classes by where their states lead until none splits.
    pub(crate) fn minimised(&self, meter: &mut Meter) -> Result<Dfa, Exhausted> {
        let mut classes: Vec<u32> = self.accepting.iter().map(|&accepts| accepts.into()).collect();
        let (mut class_count, mut signature) = (0, Vec::new());
        loop {
            let mut signatures = Interner::default();
            let finer = (0..self.state_count()).map(|state| {
                signature.clear();
                signature.push(classes[state]);
                signature
                    .extend((0..self.symbol_count).map(|symbol| classes[self.next(state, symbol)]));
                Ok(signatures.intern(&signature, meter)? as u32)
            });
            classes = finer.collect::<Result<_, _>>()?;
            if std::mem::replace(&mut class_count, signatures.len()) == class_count {
                break;
            }
        }
        let mut member = vec![0; class_count];
        classes.iter().enumerate().for_each(|(state, &class)| member[class as usize] = state);
        let step = |class: &[u32], symbol, _: &mut Meter| {
            Ok(vec![classes[self.next(member[class[0] as usize], symbol)]])
        };
        let quotient = Dfa::explore(self.symbol_count, &classes[..1], step, meter)?;
        Ok(quotient.accepting(|class| self.accepting[member[class[0] as usize]]))
    }

    /// The minimal automaton for the mirrored words, by Brzozowski's subset construction.
    pub(crate) fn reversed(&self, meter: &mut Meter) -> Result<Dfa, Exhausted> {
        let set_of = |has: &dyn Fn(usize) -> bool| {
            let mut words = vec![0_u64; self.state_count().div_ceil(64)];
            (0..self.state_count())
                .for_each(|state| words[state / 64] |= u64::from(has(state)) << (state % 64));
            words
        };
        let contains = |set: &[u64], state: usize| set[state / 64] >> (state % 64) & 1 == 1;
        let step = |set: &[u64], symbol, meter: &mut Meter| {
            meter.spend(self.state_count())?;
            Ok(set_of(&|state| contains(set, self.next(state, symbol))))
        };
        let explored =
            Dfa::explore(self.symbol_count, &set_of(&|state| self.accepting[state]), step, meter)?;
        Ok(explored.accepting(|set| contains(set, 0)))
    }
}

/// An automaton that lacks only its accepting states.
pub(crate) struct Explored<T> {
    symbol_count: usize,
    states: Interner<T>,
    targets: Vec<u32>,
}

impl<T: Copy + Eq + Hash> Explored<T> {
    pub(crate) fn accepting(self, mut accepts: impl FnMut(&[T]) -> bool) -> Dfa {
        let accepting =
            (0..self.states.len()).map(|state| accepts(self.states.get(state))).collect();
        Dfa { symbol_count: self.symbol_count, targets: self.targets, accepting }
    }
}
