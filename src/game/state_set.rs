//! Sets of automaton states.

use smallvec::SmallVec;

use super::State;

/// A bit set that stays off the heap up to 128 states. Sets are only compared within one
/// automaton, so all have the same number of words.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateSet(SmallVec<[u64; 2]>);

impl StateSet {
    pub(crate) fn empty(state_count: usize) -> Self {
        StateSet(SmallVec::from_elem(0, state_count.div_ceil(64)))
    }

    pub(crate) fn of(state_count: usize, states: impl IntoIterator<Item = State>) -> Self {
        let mut set = Self::empty(state_count);
        for state in states {
            set.insert(state);
        }
        set
    }

    pub(crate) fn from_words(words: &[u64]) -> Self {
        StateSet(SmallVec::from_slice(words))
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.0
    }

    /// Adds a state and tells whether it is new.
    pub(crate) fn insert(&mut self, state: State) -> bool {
        let is_new = !self.contains(state);
        self.0[state.index() / 64] |= 1 << (state.index() % 64);
        is_new
    }

    pub(crate) fn remove(&mut self, state: State) {
        self.0[state.index() / 64] &= !(1 << (state.index() % 64));
    }

    pub(crate) fn contains(&self, state: State) -> bool {
        self.0[state.index() / 64] >> (state.index() % 64) & 1 == 1
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub(crate) fn meets(&self, other: &StateSet) -> bool {
        self.0.iter().zip(&other.0).any(|(mine, theirs)| mine & theirs != 0)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = State> {
        ones(&self.0).map(State::new)
    }
}

/// The indexes of the set bits, in ascending order.
pub(crate) fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(at, &word)| {
        let nonzero = |rest: u64| (rest != 0).then_some(rest);
        std::iter::successors(nonzero(word), move |rest| nonzero(rest & (rest - 1)))
            .map(move |rest| at * 64 + rest.trailing_zeros() as usize)
    })
}
