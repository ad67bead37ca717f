//! Families as antichains of obstacles or of blockers.
//!
//! The two are dual. More obstacles make a family larger and more blockers make it smaller, so the
//! operations on their lists swap. Only reading a letter backwards differs.

use super::sets::{Inline, Interned, Sets};
use super::{Families, Family};
use crate::budget::{Exhausted, Meter};
use crate::game::{Automaton, Interner, Letter, StateSet};
use crate::solve::proof::Draft;
use crate::solve::{ListedSet, Reading};

/// A product minimises its candidates whenever it has this many more, to bound its memory and the
/// time between two looks at the budget.
const BATCH: usize = 1 << 15;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Obstacles,
    Blockers,
}

pub(super) fn antichains(
    automaton: &Automaton,
    kind: Kind,
    meter: &mut Meter,
) -> Result<Box<dyn Families>, Exhausted> {
    meter.spend(8 * automaton.transitions().len())?;
    match automaton.state_count() {
        0..=64 => Antichains::boxed(Inline::<1>::new(automaton), automaton, kind, meter),
        65..=128 => Antichains::boxed(Inline::<2>::new(automaton), automaton, kind, meter),
        _ => Antichains::boxed(Interned::new(automaton), automaton, kind, meter),
    }
}

struct Antichains<S: Sets> {
    kind: Kind,
    sets: S,
    /// Each family's list, sorted, in which no set is a subset of another.
    pool: Interner<S::Set>,
    empty: S::Set,
    accepting: S::Set,
}

impl<S: Sets> Antichains<S> {
    fn boxed(
        mut sets: S,
        automaton: &Automaton,
        kind: Kind,
        meter: &mut Meter,
    ) -> Result<Box<dyn Families>, Exhausted> {
        let (empty, mut pool) = (sets.make(&StateSet::default(), meter)?, Interner::default());
        let none_and_all: [&[S::Set]; 2] = match kind {
            Kind::Obstacles => [&[], &[empty]],
            Kind::Blockers => [&[empty], &[]],
        };
        for list in none_and_all {
            pool.intern(list, meter)?;
        }
        let accepting = sets.make(automaton.accepting(), meter)?;
        Ok(Box::new(Antichains { kind, sets, pool, empty, accepting }))
    }

    fn get(&self, family: Family) -> &[S::Set] {
        self.pool.get(family.index())
    }

    fn intern(&mut self, mut minimal: Vec<S::Set>, meter: &mut Meter) -> Result<Family, Exhausted> {
        minimal.sort_unstable();
        self.pool.intern(&minimal, meter).map(Family::new)
    }

    /// Keeps the sets that have no other as a subset.
    fn minimise(&self, sets: &mut Vec<S::Set>, meter: &mut Meter) -> Result<(), Exhausted> {
        sets.sort_by_cached_key(S::size);
        let mut kept = 0;
        for at in 0..sets.len() {
            meter.spend(8 + kept * self.sets.slowness() / 8)?;
            if !self.sets.any_subset(&sets[..kept], &sets[at]) {
                sets[kept] = sets[at];
                kept += 1;
            }
        }
        sets.truncate(kept);
        Ok(())
    }

    /// Splits `sets` into those that have a subset in the sorted `others`, and the rest.
    fn split(
        &self,
        sets: &[S::Set],
        others: &[S::Set],
        meter: &mut Meter,
    ) -> Result<[Vec<S::Set>; 2], Exhausted> {
        let [mut covered, mut rest] = [Vec::new(), Vec::new()];
        for set in sets {
            let is_covered = self.covers(others, set, meter)?;
            if is_covered { &mut covered } else { &mut rest }.push(*set);
        }
        Ok([covered, rest])
    }

    fn covers(
        &self,
        sorted: &[S::Set],
        set: &S::Set,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        // A family that has grown shares most sets with its former self.
        let is_there = sorted.len() > 32 && sorted.binary_search(set).is_ok();
        meter.spend(if is_there { 8 } else { 4 + sorted.len() * self.sets.slowness() / 8 })?;
        Ok(is_there || self.sets.any_subset(sorted, set))
    }

    /// The sets of both lists.
    fn merge(&mut self, a: Family, b: Family, meter: &mut Meter) -> Result<Family, Exhausted> {
        let [_, added] = self.split(self.get(b), self.get(a), meter)?;
        if added.is_empty() {
            return Ok(a);
        }
        let [_, mut kept] = self.split(self.get(a), &added, meter)?;
        kept.extend(added);
        self.intern(kept, meter)
    }

    /// The unions of a set from each list.
    fn product(&mut self, a: Family, b: Family, meter: &mut Meter) -> Result<Family, Exhausted> {
        let [mut common, only_a] = self.split(self.get(a), self.get(b), meter)?;
        if only_a.is_empty() {
            return Ok(a);
        }
        let [also_common, only_b] = self.split(self.get(b), self.get(a), meter)?;
        common.extend(also_common);
        let unions = self.with_unions(common, &only_a, &only_b, meter)?;
        self.intern(unions, meter)
    }

    /// The least of `sets` and of the unions of one of `left` with one of `right`.
    fn with_unions(
        &mut self,
        mut sets: Vec<S::Set>,
        left: &[S::Set],
        right: &[S::Set],
        meter: &mut Meter,
    ) -> Result<Vec<S::Set>, Exhausted> {
        let mut minimal = 0;
        for &left in left {
            meter.spend(right.len())?;
            for &right in right {
                sets.push(self.sets.union(left, right, meter)?);
            }
            if sets.len() > 2 * minimal + BATCH {
                self.minimise(&mut sets, meter)?;
                minimal = sets.len();
            }
        }
        self.minimise(&mut sets, meter)?;
        Ok(sets)
    }

    /// The least sets from which `letter` leads to all of `blocker`: a predecessor of each state.
    fn sources(
        &mut self,
        letter: Letter,
        blocker: S::Set,
        meter: &mut Meter,
    ) -> Result<Vec<S::Set>, Exhausted> {
        let mut sources = vec![self.empty];
        for state in self.sets.singletons(blocker, meter)? {
            let predecessors = self.sets.before(letter, state, meter)?;
            let choices = self.sets.singletons(predecessors, meter)?;
            meter.spend(32)?;
            sources = self.with_unions(Vec::new(), &sources, &choices, meter)?;
        }
        Ok(sources)
    }
}

impl<S: Sets> Families for Antichains<S> {
    fn rejecting(&mut self, meter: &mut Meter) -> Result<Family, Exhausted> {
        let list = match self.kind {
            Kind::Obstacles => vec![self.accepting],
            Kind::Blockers => self.sets.singletons(self.accepting, meter)?,
        };
        self.intern(list, meter)
    }

    fn before(
        &mut self,
        word: &[Letter],
        family: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        let mut list = self.get(family).to_vec();
        match self.kind {
            Kind::Obstacles => {
                for obstacle in &mut list {
                    meter.spend(8 * word.len())?;
                    for &letter in word.iter().rev() {
                        *obstacle = self.sets.before(letter, *obstacle, meter)?;
                    }
                }
                self.minimise(&mut list, meter)?;
            }
            Kind::Blockers => {
                for &letter in word.iter().rev() {
                    for blocker in std::mem::take(&mut list) {
                        list.extend(self.sources(letter, blocker, meter)?);
                    }
                    self.minimise(&mut list, meter)?;
                }
            }
        }
        self.intern(list, meter)
    }

    fn union(&mut self, a: Family, b: Family, meter: &mut Meter) -> Result<Family, Exhausted> {
        match self.kind {
            Kind::Obstacles => self.merge(a, b, meter),
            Kind::Blockers => self.product(a, b, meter),
        }
    }

    fn intersection(
        &mut self,
        a: Family,
        b: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        match self.kind {
            Kind::Obstacles => self.product(a, b, meter),
            Kind::Blockers => self.merge(a, b, meter),
        }
    }

    fn is_subfamily(&self, a: Family, b: Family, meter: &mut Meter) -> Result<bool, Exhausted> {
        let (larger, smaller) = if self.kind == Kind::Obstacles { (a, b) } else { (b, a) };
        for set in self.get(larger) {
            if !self.covers(self.get(smaller), set, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn contains(&self, family: Family, states: &StateSet) -> bool {
        let mut list = self.get(family).iter().map(|set| self.sets.words(set).iter().zip(0..));
        let first = states.bits_at(0);
        let bits_at = |at| if at == 0 { first } else { states.bits_at(at) };
        match self.kind {
            Kind::Obstacles => {
                list.any(|mut words| words.all(|(word, at)| word & bits_at(at) == 0))
            }
            Kind::Blockers => {
                list.all(|mut words| words.any(|(word, at)| word & !bits_at(at) != 0))
            }
        }
    }

    fn bytes(&self) -> usize {
        self.pool.bytes() + self.sets.bytes()
    }

    fn reading(&self, is_complement: bool) -> Reading {
        match (self.kind, is_complement) {
            (Kind::Obstacles, false) => Reading::MissesOne,
            (Kind::Obstacles, true) => Reading::MeetsAll,
            (Kind::Blockers, false) => Reading::ContainsNone,
            (Kind::Blockers, true) => Reading::ContainsOne,
        }
    }

    fn listed(&self, family: Family, _: bool, draft: &mut Draft) -> Vec<ListedSet> {
        let sets = self.get(family).iter();
        sets.map(|set| draft.set(StateSet::from_bits(self.sets.words(set)))).collect()
    }
}
