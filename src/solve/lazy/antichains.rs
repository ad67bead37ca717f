//! Families as antichains of obstacles.

use super::draft::Draft;
use super::families::{Families, Family};
use super::sets::{Inline, Interned, Sets};
use crate::algebra::Interner;
use crate::budget::{Exhausted, Meter};
use crate::game::{Automaton, Letter, StateSet};
use crate::solve::{ListedSet, Reading};

/// An intersection minimises its candidates whenever it has this many more, to bound its memory
/// and the time between two looks at the budget.
const BATCH: usize = 1 << 15;

pub(super) fn antichains(
    automaton: &Automaton,
    meter: &mut Meter,
) -> Result<Box<dyn Families>, Exhausted> {
    match automaton.state_count() {
        0..=64 => Antichains::boxed(Inline::<1>::new(automaton), automaton, meter),
        65..=128 => Antichains::boxed(Inline::<2>::new(automaton), automaton, meter),
        _ => Antichains::boxed(Interned::new(automaton), automaton, meter),
    }
}

struct Antichains<S: Sets> {
    sets: S,
    /// Each family's minimal obstacles, sorted.
    pool: Interner<S::Set>,
    accepting: S::Set,
}

impl<S: Sets> Antichains<S> {
    fn boxed(
        mut sets: S,
        automaton: &Automaton,
        meter: &mut Meter,
    ) -> Result<Box<dyn Families>, Exhausted> {
        let mut pool = Interner::default();
        pool.intern(&[], meter)?;
        pool.intern(&[sets.make(&StateSet::default(), meter)?], meter)?;
        Ok(Box::new(Antichains { accepting: sets.make(automaton.accepting(), meter)?, sets, pool }))
    }

    fn get(&self, family: Family) -> &[S::Set] {
        self.pool.get(family.index())
    }

    fn intern(&mut self, mut minimal: Vec<S::Set>, meter: &mut Meter) -> Result<Family, Exhausted> {
        minimal.sort_unstable();
        self.pool.intern(&minimal, meter).map(Family::new)
    }

    /// Keeps the obstacles that have no other as a subset.
    fn minimise(&self, obstacles: &mut Vec<S::Set>, meter: &mut Meter) -> Result<(), Exhausted> {
        obstacles.sort_by_cached_key(S::size);
        let mut kept = 0;
        for at in 0..obstacles.len() {
            meter.spend(8 + kept / 8)?;
            if !self.sets.any_subset(&obstacles[..kept], &obstacles[at]) {
                obstacles[kept] = obstacles[at];
                kept += 1;
            }
        }
        obstacles.truncate(kept);
        Ok(())
    }

    /// Splits `obstacles` into those that have a subset in the sorted `others`, and the rest.
    fn split(
        &self,
        obstacles: &[S::Set],
        others: &[S::Set],
        meter: &mut Meter,
    ) -> Result<[Vec<S::Set>; 2], Exhausted> {
        let [mut covered, mut rest] = [Vec::new(), Vec::new()];
        for obstacle in obstacles {
            let is_covered = self.covers(others, obstacle, meter)?;
            if is_covered { &mut covered } else { &mut rest }.push(*obstacle);
        }
        Ok([covered, rest])
    }

    fn covers(
        &self,
        sorted: &[S::Set],
        set: &S::Set,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        // A family that has grown shares most obstacles with its former self.
        let is_there = sorted.len() > 32 && sorted.binary_search(set).is_ok();
        meter.spend(if is_there { 8 } else { 4 + sorted.len() / 8 })?;
        Ok(is_there || self.sets.any_subset(sorted, set))
    }
}

impl<S: Sets> Families for Antichains<S> {
    fn rejecting(&mut self, meter: &mut Meter) -> Result<Family, Exhausted> {
        self.intern(vec![self.accepting], meter)
    }

    fn before(
        &mut self,
        word: &[Letter],
        family: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        let mut obstacles = self.get(family).to_vec();
        for obstacle in &mut obstacles {
            meter.spend(8 * word.len())?;
            for &letter in word.iter().rev() {
                *obstacle = self.sets.before(letter, *obstacle, meter)?;
            }
        }
        self.minimise(&mut obstacles, meter)?;
        self.intern(obstacles, meter)
    }

    fn union(&mut self, a: Family, b: Family, meter: &mut Meter) -> Result<Family, Exhausted> {
        let [_, added] = self.split(self.get(b), self.get(a), meter)?;
        if added.is_empty() {
            return Ok(a);
        }
        let [_, mut kept] = self.split(self.get(a), &added, meter)?;
        kept.extend(added);
        self.intern(kept, meter)
    }

    fn intersection(
        &mut self,
        a: Family,
        b: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        let [mut common, only_a] = self.split(self.get(a), self.get(b), meter)?;
        if only_a.is_empty() {
            return Ok(a);
        }
        let [also_common, only_b] = self.split(self.get(b), self.get(a), meter)?;
        common.extend(also_common);
        let mut minimal = 0;
        for &left in &only_a {
            meter.spend(only_b.len())?;
            for &right in &only_b {
                common.push(self.sets.union(left, right, meter)?);
            }
            if common.len() > 2 * minimal + BATCH {
                self.minimise(&mut common, meter)?;
                minimal = common.len();
            }
        }
        self.minimise(&mut common, meter)?;
        self.intern(common, meter)
    }

    fn is_subfamily(&self, a: Family, b: Family, meter: &mut Meter) -> Result<bool, Exhausted> {
        for obstacle in self.get(a) {
            if !self.covers(self.get(b), obstacle, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn contains(&self, family: Family, states: &StateSet) -> bool {
        let misses =
            |words: &[u64]| words.iter().zip(0..).all(|(word, at)| word & states.bits_at(at) == 0);
        self.get(family).iter().any(|obstacle| misses(self.sets.words(obstacle)))
    }

    fn reading(&self, is_complement: bool) -> Reading {
        if is_complement { Reading::MeetsAll } else { Reading::MissesOne }
    }

    fn listed(&self, family: Family, _: bool, draft: &mut Draft) -> Vec<ListedSet> {
        let obstacles = self.get(family).iter();
        obstacles.map(|set| draft.set(StateSet::from_bits(self.sets.words(set)))).collect()
    }
}
