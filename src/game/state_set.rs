//! Sets of automaton states.

use smallvec::SmallVec;

use super::State;

/// A bit set without its empty words, so that its size follows its members and not the automaton.
/// It stays off the heap while it has at most two words.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateSet(SmallVec<[Word; 2]>);

/// Which of the 64 states from `64 * place` on are members: at least one. Places ascend in a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Word {
    place: u32,
    bits: u64,
}

impl Word {
    fn of(state: State) -> Self {
        Word { place: (state.index() / 64) as u32, bits: 1 << (state.index() % 64) }
    }
}

impl StateSet {
    /// The states whose bits are set in a dense bit set.
    pub(crate) fn from_bits(words: &[u64]) -> Self {
        let words = words.iter().zip(0..).map(|(&bits, place)| Word { place, bits });
        StateSet(words.filter(|word| word.bits != 0).collect())
    }

    /// Sets the members' bits in a dense bit set, which must have room for them.
    pub(crate) fn add_to_bits(&self, words: &mut [u64]) {
        self.0.iter().for_each(|word| words[word.place as usize] |= word.bits);
    }

    /// The bits of the 64 states from `64 * place` on.
    #[inline]
    pub(crate) fn bits_at(&self, place: u32) -> u64 {
        self.find(place).map_or(0, |at| self.0[at].bits)
    }

    /// How many words it holds, which is about the steps that a comparison takes.
    pub(crate) fn word_count(&self) -> usize {
        self.0.len()
    }

    /// One word that keeps inclusion: a subset's digest has no bit that this one lacks.
    pub(crate) fn digest(&self) -> u64 {
        self.0.iter().fold(0, |digest, word| digest | word.bits.rotate_left(word.place % 64 * 7))
    }

    #[inline]
    fn find(&self, place: u32) -> Result<usize, usize> {
        match self.0.get(place as usize) {
            Some(word) if word.place == place => Ok(place as usize),
            _ => self.0.binary_search_by_key(&place, |word| word.place),
        }
    }

    /// Adds a state and tells whether it is new.
    pub(crate) fn insert(&mut self, state: State) -> bool {
        let (new, is_new) = (Word::of(state), !self.contains(state));
        match self.find(new.place) {
            Ok(at) => self.0[at].bits |= new.bits,
            Err(at) => self.0.insert(at, new),
        }
        is_new
    }

    pub(crate) fn remove(&mut self, state: State) {
        let old = Word::of(state);
        if let Ok(at) = self.find(old.place) {
            self.0[at].bits &= !old.bits;
            if self.0[at].bits == 0 {
                self.0.remove(at);
            }
        }
    }

    pub(crate) fn contains(&self, state: State) -> bool {
        let word = Word::of(state);
        self.bits_at(word.place) & word.bits != 0
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.bits.count_ones() as usize).sum()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn meets(&self, other: &StateSet) -> bool {
        let (few, many) = if self.0.len() <= other.0.len() { (self, other) } else { (other, self) };
        few.0.iter().any(|word| word.bits & many.bits_at(word.place) != 0)
    }

    #[inline]
    pub(crate) fn is_subset(&self, other: &StateSet) -> bool {
        if let ([mine], [theirs]) = (&self.0[..], &other.0[..]) {
            return mine.place == theirs.place && mine.bits & !theirs.bits == 0;
        }
        let mut theirs = other.0.iter();
        self.0.iter().all(|mine| {
            let word = theirs.find(|word| word.place >= mine.place);
            word.is_some_and(|word| word.place == mine.place && mine.bits & !word.bits == 0)
        })
    }

    /// The states that are in just one of the two sets.
    pub(crate) fn toggled(&self, other: &StateSet) -> StateSet {
        let mine =
            self.0.iter().map(|word| Word { bits: word.bits ^ other.bits_at(word.place), ..*word });
        let theirs = other.0.iter().copied().filter(|word| self.bits_at(word.place) == 0);
        let mut words: SmallVec<_> = mine.filter(|word| word.bits != 0).chain(theirs).collect();
        words.sort();
        StateSet(words)
    }

    /// In ascending order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = State> {
        self.0.iter().flat_map(|word| {
            ones_of(word.bits).map(|bit| State::new(64 * word.place as usize + bit))
        })
    }
}

impl FromIterator<State> for StateSet {
    fn from_iter<I: IntoIterator<Item = State>>(states: I) -> Self {
        let mut words = SmallVec::<[Word; 16]>::new();
        for word in states.into_iter().map(Word::of) {
            match words.last_mut() {
                Some(last) if last.place == word.place => last.bits |= word.bits,
                _ => words.push(word),
            }
        }
        words.sort_unstable_by_key(|word| word.place);
        words.dedup_by(|word, kept| {
            let is_same = word.place == kept.place;
            kept.bits |= if is_same { word.bits } else { 0 };
            is_same
        });
        StateSet(SmallVec::from_slice(&words))
    }
}

/// The indexes of the set bits, in ascending order.
pub(crate) fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(at, &word)| ones_of(word).map(move |bit| 64 * at + bit))
}

fn ones_of(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn sets_spread_over_many_words_agree_with_ordered_sets() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let mut subsets = 0;
        for _ in 0..2000 {
            let mut draw = || State::new(rng.usize(..5) * 100 + rng.usize(..2));
            let (first, extra, gone) = ([(); 2].map(|()| draw()), draw(), draw());
            let second = [(); 9].map(|()| draw());
            let (mut a, mut plain_a) = (StateSet::from_iter(first), BTreeSet::from(first));
            let (b, plain_b) = (StateSet::from_iter(second), BTreeSet::from(second));
            assert_eq!(a.insert(extra), plain_a.insert(extra));
            a.remove(gone);
            plain_a.remove(&gone);
            assert_eq!(a, plain_a.iter().copied().collect());
            assert!(b.iter().eq(plain_b.iter().copied()) && b.len() == plain_b.len());
            assert!(a.toggled(&b).iter().eq(plain_a.symmetric_difference(&plain_b).copied()));
            assert_eq!(a.meets(&b), !plain_a.is_disjoint(&plain_b));
            assert_eq!(a.is_subset(&b), plain_a.is_subset(&plain_b));
            assert!(!a.is_subset(&b) || a.digest() & !b.digest() == 0);
            subsets += usize::from(a.is_subset(&b));
        }
        assert!(subsets > 100, "{subsets}");
    }
}
