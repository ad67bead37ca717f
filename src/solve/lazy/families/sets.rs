//! State sets as small `Copy` values: one or two machine words, or a handle to a longer set.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::predecessors::Predecessors;
use crate::budget::{Exhausted, Meter};
use crate::game::{Automaton, Interner, Letter, State, StateSet, ones};

pub(super) trait Sets: Send + 'static {
    type Set: Copy + Ord + Hash + Send;

    fn make(&mut self, states: &StateSet, meter: &mut Meter) -> Result<Self::Set, Exhausted>;
    fn words<'a>(&'a self, set: &'a Self::Set) -> &'a [u64];
    fn size(set: &Self::Set) -> u32;
    fn union(
        &mut self,
        a: Self::Set,
        b: Self::Set,
        meter: &mut Meter,
    ) -> Result<Self::Set, Exhausted>;
    /// The states with a step into `set` on `letter`.
    fn before(
        &mut self,
        letter: Letter,
        set: Self::Set,
        meter: &mut Meter,
    ) -> Result<Self::Set, Exhausted>;
    /// Whether one of `sets` is a subset of `set`. Nearly all solving time is spent here.
    fn any_subset(&self, sets: &[Self::Set], set: &Self::Set) -> bool;

    /// How many times as long as on single words [`Self::any_subset`] takes.
    fn slowness(&self) -> usize {
        1
    }

    /// The memory that sets take beside their values.
    fn bytes(&self) -> usize {
        0
    }

    /// A set for each state of `set`.
    fn singletons(
        &mut self,
        set: Self::Set,
        meter: &mut Meter,
    ) -> Result<Vec<Self::Set>, Exhausted> {
        let states = Vec::from_iter(ones(self.words(&set)).map(State::new));
        states.into_iter().map(|state| self.make(&StateSet::from_iter([state]), meter)).collect()
    }
}

/// Sets of at most `64 * N` states.
pub(super) struct Inline<const N: usize> {
    predecessors: Predecessors,
    state_count: usize,
    /// For each letter that has been read, each state's predecessors.
    by_letter: Vec<Vec<[u64; N]>>,
}

impl<const N: usize> Inline<N> {
    pub(super) fn new(automaton: &Automaton) -> Self {
        Inline {
            predecessors: Predecessors::new(automaton),
            state_count: automaton.state_count(),
            by_letter: Vec::new(),
        }
    }

    #[cold]
    fn tabulate(&mut self, letter: Letter) {
        self.by_letter.resize_with(self.by_letter.len().max(letter.index() + 1), Vec::new);
        let words = self.predecessors.words();
        let mut rows = vec![[0; N]; self.state_count];
        for (target, row) in rows.iter_mut().enumerate() {
            let mut alone = [0; N];
            alone[target / 64] = 1 << (target % 64);
            self.predecessors.find(letter, &alone[..words], &mut row[..words]);
        }
        self.by_letter[letter.index()] = rows;
    }
}

impl<const N: usize> Sets for Inline<N> {
    type Set = [u64; N];

    fn make(&mut self, states: &StateSet, _: &mut Meter) -> Result<Self::Set, Exhausted> {
        Ok(std::array::from_fn(|at| states.bits_at(at as u32)))
    }

    fn words<'a>(&'a self, set: &'a Self::Set) -> &'a [u64] {
        &set[..self.predecessors.words()]
    }

    fn size(set: &Self::Set) -> u32 {
        set.iter().map(|word| word.count_ones()).sum()
    }

    fn union(&mut self, a: Self::Set, b: Self::Set, _: &mut Meter) -> Result<Self::Set, Exhausted> {
        Ok(std::array::from_fn(|at| a[at] | b[at]))
    }

    fn before(
        &mut self,
        letter: Letter,
        set: Self::Set,
        _: &mut Meter,
    ) -> Result<Self::Set, Exhausted> {
        if self.by_letter.get(letter.index()).is_none_or(Vec::is_empty) {
            self.tabulate(letter);
        }
        let rows = &self.by_letter[letter.index()];
        let mut sources = [0; N];
        for (at, mut word) in set.into_iter().enumerate() {
            while word != 0 {
                let row = &rows[at * 64 + word.trailing_zeros() as usize];
                sources = std::array::from_fn(|at| sources[at] | row[at]);
                word &= word - 1;
            }
        }
        Ok(sources)
    }

    fn any_subset(&self, sets: &[Self::Set], set: &Self::Set) -> bool {
        let excess = |other: &Self::Set| (0..N).fold(0, |bits, at| bits | other[at] & !set[at]);
        // `!x & (x - 1)` has its top bit set just if x is 0. With no comparison and no branch
        // inside a chunk, the loop compiles to vector instructions on every target.
        let is_zero = |bits: u64| !bits & bits.wrapping_sub(1);
        let (chunks, rest) = sets.as_chunks::<16>();
        let hit =
            |chunk: &[_]| chunk.iter().fold(0, |any, other| any | is_zero(excess(other))) >> 63;
        chunks.iter().any(|chunk| hit(chunk) == 1) || hit(rest) == 1
    }
}

/// A long set. The fields beside its id settle most subset tests without reading it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Handle {
    id: u32,
    size: u32,
    /// All its words, or-ed together.
    digest: u64,
}

/// Sets of any number of states, each stored once.
pub(super) struct Interned {
    predecessors: Predecessors,
    pool: Interner<u64>,
    before: FxHashMap<(Letter, u32), Handle>,
}

impl Interned {
    pub(super) fn new(automaton: &Automaton) -> Self {
        let predecessors = Predecessors::new(automaton);
        Interned { predecessors, pool: Interner::default(), before: FxHashMap::default() }
    }

    fn intern(&mut self, words: &[u64], meter: &mut Meter) -> Result<Handle, Exhausted> {
        meter.spend(16 + words.len())?;
        let id = self.pool.intern(words, meter)? as u32;
        let size = words.iter().map(|word| word.count_ones()).sum();
        Ok(Handle { id, size, digest: words.iter().fold(0, |digest, word| digest | word) })
    }
}

impl Sets for Interned {
    type Set = Handle;

    fn make(&mut self, states: &StateSet, meter: &mut Meter) -> Result<Handle, Exhausted> {
        let mut words = vec![0; self.predecessors.words()];
        states.add_to_bits(&mut words);
        self.intern(&words, meter)
    }

    fn words<'a>(&'a self, set: &'a Handle) -> &'a [u64] {
        self.pool.get(set.id as usize)
    }

    fn size(set: &Handle) -> u32 {
        set.size
    }

    fn union(&mut self, a: Handle, b: Handle, meter: &mut Meter) -> Result<Handle, Exhausted> {
        let words: Vec<_> = self.words(&a).iter().zip(self.words(&b)).map(|(a, b)| a | b).collect();
        self.intern(&words, meter)
    }

    fn before(
        &mut self,
        letter: Letter,
        set: Handle,
        meter: &mut Meter,
    ) -> Result<Handle, Exhausted> {
        if let Some(&known) = self.before.get(&(letter, set.id)) {
            return Ok(known);
        }
        meter.make_room(&self.before)?;
        let mut sources = vec![0; self.words(&set).len()];
        meter.spend(self.predecessors.find(letter, self.words(&set), &mut sources))?;
        let sources = self.intern(&sources, meter)?;
        self.before.insert((letter, set.id), sources);
        Ok(sources)
    }

    fn slowness(&self) -> usize {
        2 + self.predecessors.words() / 16
    }

    fn bytes(&self) -> usize {
        self.pool.bytes()
    }

    fn any_subset(&self, sets: &[Handle], set: &Handle) -> bool {
        let words = self.words(set);
        sets.iter().any(|other| {
            other.digest & !set.digest == 0
                && other.size <= set.size
                && self.words(other).iter().zip(words).all(|(other, word)| other & !word == 0)
        })
    }
}
