//! Families as one bit for each state set that a word leads to.
//!
//! Antichains describe all subsets of the states, though a deterministic automaton is only ever in
//! one. Bitmaps need the whole subset construction, so they serve only where that stays small.

use super::{Families, Family};
use crate::budget::{Exhausted, Meter};
use crate::game::{Automaton, Game, Interner, Letter, SetId, StateSet, StateSets};
use crate::solve::proof::Draft;
use crate::solve::{ListedSet, Reading};

/// The construction is given up past this many sets, unless the automaton is larger itself, or past
/// this many transitions.
const MOST_SETS: usize = 1 << 12;
const MOST_TRANSITIONS: usize = 1 << 22;

fn most_sets(automaton: &Automaton) -> usize {
    MOST_SETS
        .max(automaton.state_count() + 1)
        .min(MOST_TRANSITIONS / (1 + automaton.letter_count()))
}

/// Whether bitmaps are sure to fit, and are smaller than antichains of sets of several words.
pub(crate) fn suits_bitmaps(game: &Game) -> bool {
    let automaton = &game.automaton;
    automaton.is_deterministic() && (65..most_sets(automaton)).contains(&automaton.state_count())
}

/// The subset construction, which can be interrupted.
#[derive(Default)]
pub(crate) struct Subsets {
    sets: StateSets,
    /// For each letter, the successor of each set that has been explored.
    next: Vec<Vec<SetId>>,
    explored: usize,
}

impl Subsets {
    /// Goes on with the construction, and tells whether it stayed small and so came to an end.
    pub(super) fn complete(&mut self, game: &Game, meter: &mut Meter) -> Result<bool, Exhausted> {
        let (automaton, letters) = (&game.automaton, game.grammar.letters());
        let most = most_sets(automaton);
        self.sets.number(automaton.start());
        self.next.resize(letters.len(), Vec::new());
        while self.explored < self.sets.len() && self.sets.len() <= most {
            for (letter, next) in letters.clone().zip(&mut self.next) {
                next.push(self.sets.follow(automaton, SetId::new(self.explored), letter));
            }
            self.explored += 1;
            meter.spend(self.sets.take_work())?;
        }
        Ok(self.explored == self.sets.len())
    }
}

pub(super) struct Bitmaps {
    subsets: Subsets,
    /// For each family, the bits of the sets that are not in it.
    pool: Interner<u64>,
    rejecting: Family,
}

impl Bitmaps {
    /// Takes over `subsets`, which must be complete, unless it fails.
    pub(super) fn new(
        subsets: &mut Subsets,
        game: &Game,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let (mut pool, sets) = (Interner::default(), &subsets.sets);
        pool.intern(&bitmap(sets.len(), |_| true), meter)?;
        pool.intern(&bitmap(sets.len(), |_| false), meter)?;
        let accepting = bitmap(sets.len(), |set| game.automaton.accepts(sets.get(set)));
        let rejecting = Family::new(pool.intern(&accepting, meter)?);
        Ok(Bitmaps { subsets: std::mem::take(subsets), pool, rejecting })
    }

    fn is_outside(&self, family: Family, set: SetId) -> bool {
        self.pool.get(family.index())[set.index() / 64] >> (set.index() % 64) & 1 == 1
    }

    fn words(&self, a: Family, b: Family) -> impl Iterator<Item = (&u64, &u64)> {
        self.pool.get(a.index()).iter().zip(self.pool.get(b.index()))
    }
}

fn bitmap(count: usize, has: impl Fn(SetId) -> bool) -> Vec<u64> {
    let mut words = vec![0; count.div_ceil(64)];
    (0..count).for_each(|at| words[at / 64] |= u64::from(has(SetId::new(at))) << (at % 64));
    words
}

impl Families for Bitmaps {
    fn rejecting(&mut self, _: &mut Meter) -> Result<Family, Exhausted> {
        Ok(self.rejecting)
    }

    fn before(
        &mut self,
        word: &[Letter],
        family: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        let Subsets { sets, next, .. } = &self.subsets;
        meter.spend(sets.len() * word.len())?;
        let mut outside = self.pool.get(family.index()).to_vec();
        for letter in word.iter().rev() {
            let bit = |set: &SetId| outside[set.index() / 64] >> (set.index() % 64) & 1;
            let word = |sets: &[SetId]| sets.iter().rev().fold(0, |bits, set| bits << 1 | bit(set));
            outside = next[letter.index()].chunks(64).map(word).collect();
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
        let set = self.subsets.sets.find(states).expect("a position's prefix leads to its states");
        !self.is_outside(family, set)
    }

    fn bytes(&self) -> usize {
        self.pool.bytes()
    }

    fn reading(&self, _: bool) -> Reading {
        Reading::IsOneOf
    }

    fn listed(&self, family: Family, is_complement: bool, draft: &mut Draft) -> Vec<ListedSet> {
        // The draft gets every set the first time, so that its numbers are those of the subsets.
        let sets = &self.subsets.sets;
        for number in draft.set_count()..sets.len() {
            draft.set(sets.get(SetId::new(number)).clone());
        }
        let is_listed =
            |&number: &usize| self.is_outside(family, SetId::new(number)) == is_complement;
        (0..sets.len()).filter(is_listed).map(ListedSet::new).collect()
    }
}
