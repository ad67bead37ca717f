//! Families that only speak of the state sets which words really lead to.
//!
//! Antichains describe all subsets of the states, though a deterministic automaton is only ever in
//! one. Where the subset construction is small, a family is one bit for each of its sets.

use super::draft::Draft;
use super::families::{Families, Family};
use super::subsets::Subsets;
use crate::algebra::Interner;
use crate::budget::{Exhausted, Meter};
use crate::game::{Automaton, Letter, State, StateSet};
use crate::solve::{ListedSet, Reading};

pub(super) struct Points {
    subsets: Subsets,
    /// Each family's one obstacle: the numbers of the sets that are not in it.
    pool: Interner<u64>,
    accepting: Vec<u64>,
}

impl Points {
    pub(super) fn new(
        subsets: Subsets,
        automaton: &Automaton,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let count = subsets.sets().len();
        let mut pool = Interner::default();
        let bits = |set: StateSet| {
            let mut words = vec![0; count.div_ceil(64)];
            set.add_to_bits(&mut words);
            words
        };
        pool.intern(&bits((0..count).map(State::new).collect()), meter)?;
        pool.intern(&bits(StateSet::default()), meter)?;
        let accepting = subsets.sets().enumerate().filter(|(_, set)| automaton.accepts(set));
        let accepting = bits(accepting.map(|(number, _)| State::new(number)).collect());
        Ok(Points { subsets, pool, accepting })
    }

    fn is_outside(&self, family: Family, number: usize) -> bool {
        self.pool.get(family.index())[number / 64] >> (number % 64) & 1 == 1
    }

    fn words(&self, a: Family, b: Family) -> impl Iterator<Item = (&u64, &u64)> {
        self.pool.get(a.index()).iter().zip(self.pool.get(b.index()))
    }
}

impl Families for Points {
    fn rejecting(&mut self, meter: &mut Meter) -> Result<Family, Exhausted> {
        self.pool.intern(&self.accepting, meter).map(Family::new)
    }

    fn before(
        &mut self,
        word: &[Letter],
        family: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        let count = self.subsets.sets().len();
        let mut outside = vec![0; count.div_ceil(64)];
        for number in 0..count {
            meter.spend(word.len())?;
            let end = word.iter().fold(number, |at, &letter| self.subsets.next(at, letter));
            outside[number / 64] |= u64::from(self.is_outside(family, end)) << (number % 64);
        }
        self.pool.intern(&outside, meter).map(Family::new)
    }

    fn union(&mut self, a: Family, b: Family, meter: &mut Meter) -> Result<Family, Exhausted> {
        let outside: Vec<_> = self.words(a, b).map(|(a, b)| a & b).collect();
        self.pool.intern(&outside, meter).map(Family::new)
    }

    fn intersection(
        &mut self,
        a: Family,
        b: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        let outside: Vec<_> = self.words(a, b).map(|(a, b)| a | b).collect();
        self.pool.intern(&outside, meter).map(Family::new)
    }

    fn is_subfamily(&self, a: Family, b: Family, _: &mut Meter) -> Result<bool, Exhausted> {
        Ok(self.words(a, b).all(|(a, b)| b & !a == 0))
    }

    fn contains(&self, family: Family, states: &StateSet) -> bool {
        !self.is_outside(family, self.subsets.number(states))
    }

    fn reading(&self, _: bool) -> Reading {
        Reading::IsOneOf
    }

    fn listed(&self, family: Family, is_complement: bool, draft: &mut Draft) -> Vec<ListedSet> {
        // The draft gets every set the first time, so that its numbers are those of the subsets.
        for set in self.subsets.sets().skip(draft.set_count()) {
            draft.set(set.clone());
        }
        let numbers = 0..self.subsets.sets().len();
        numbers
            .filter(|&number| self.is_outside(family, number) == is_complement)
            .map(ListedSet::new)
            .collect()
    }
}
