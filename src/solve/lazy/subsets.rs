//! The subset construction, for automata on which it stays small.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Letter, StateSet};

/// The construction is given up past this many sets, unless the automaton is larger itself, or when
/// its sets and transitions take this many words.
const MOST_SETS: usize = 1 << 12;
const MOST_WORDS: usize = 1 << 22;

pub(super) fn most_subsets(game: &Game) -> usize {
    let states = game.automaton.state_count();
    let words_each = 1 + game.grammar.letters().len() + states / 64;
    MOST_SETS.max(states + 1).min(MOST_WORDS / words_each)
}

/// The state sets that words lead to, numbered from the start's 0.
#[derive(Clone, Debug)]
pub(super) struct Subsets {
    sets: IndexSet<StateSet, FxBuildHasher>,
    /// For each letter, the successor of each set that has been explored.
    next: Vec<Vec<u32>>,
    explored: usize,
}

impl Subsets {
    pub(super) fn new(game: &Game) -> Self {
        let sets = IndexSet::from_iter([game.automaton.start().clone()]);
        Subsets { sets, next: vec![Vec::new(); game.grammar.letters().len()], explored: 0 }
    }

    /// Goes on with the construction, and tells whether it stayed small and so came to an end.
    pub(super) fn complete(&mut self, game: &Game, meter: &mut Meter) -> Result<bool, Exhausted> {
        let most = most_subsets(game);
        while self.explored < self.sets.len() && self.sets.len() <= most {
            let from = self.sets[self.explored].clone();
            meter.spend(self.next.len() * (16 + from.word_count() + 6 * from.len()))?;
            for (letter, next) in game.grammar.letters().zip(&mut self.next) {
                next.push(self.sets.insert_full(game.automaton.after(&from, letter)).0 as u32);
            }
            self.explored += 1;
        }
        Ok(self.explored == self.sets.len())
    }

    pub(super) fn sets(&self) -> impl ExactSizeIterator<Item = &StateSet> {
        self.sets.iter()
    }

    pub(super) fn number(&self, states: &StateSet) -> usize {
        self.sets.get_index_of(states).expect("a position's states are reached by its prefix")
    }

    pub(super) fn next(&self, number: usize, letter: Letter) -> usize {
        self.next[letter.index()][number] as usize
    }
}
