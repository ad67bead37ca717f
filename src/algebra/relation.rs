//! Relations on states, as rows of bit sets without their empty words.
//!
//! The boxes of a large automaton are sparse, so a matrix would waste most of its square size.

use crate::budget::{Exhausted, Meter};
use crate::game::{Automaton, Game, Player, State, StateSet, ones};

/// One word of one row: up to 64 targets of `source`, and at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Block {
    source: State,
    word: u32,
    bits: u64,
}

impl Block {
    /// The blocks of a relation, from its pairs in ascending order.
    pub(crate) fn pack(pairs: impl IntoIterator<Item = (State, State)>) -> Vec<Block> {
        let mut blocks: Vec<Block> = Vec::new();
        for (source, target) in pairs {
            let (word, bits) = ((target.index() / 64) as u32, 1 << (target.index() % 64));
            match blocks.last_mut() {
                Some(last) if last.place() == (source, word) => last.bits |= bits,
                _ => blocks.push(Block { source, word, bits }),
            }
        }
        blocks
    }

    fn place(&self) -> (State, u32) {
        (self.source, self.word)
    }

    fn meets(&self, states: &StateSet) -> bool {
        self.bits & states.bits_at(self.word) != 0
    }

    fn targets(&self) -> impl Iterator<Item = State> {
        let first = self.word as usize * 64;
        ones(std::slice::from_ref(&self.bits)).map(move |bit| State::new(first + bit))
    }
}

/// A relation: blocks in ascending order of source and word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Relation<'a>(pub(crate) &'a [Block]);

impl<'a> Relation<'a> {
    /// In ascending order.
    pub(crate) fn pairs(self) -> impl Iterator<Item = (State, State)> + use<'a> {
        self.0.iter().flat_map(|block| block.targets().map(|target| (block.source, target)))
    }

    /// The number of pairs.
    pub(crate) fn len(self) -> usize {
        self.0.iter().map(|block| block.bits.count_ones() as usize).sum()
    }

    /// The states that have successors, in ascending order.
    pub(crate) fn sources(self) -> impl Iterator<Item = State> + use<'a> {
        self.0.chunk_by(|a, b| a.source == b.source).map(|row| row[0].source)
    }

    pub(crate) fn successors(self, source: State) -> impl Iterator<Item = State> + use<'a> {
        self.row(source).flat_map(Block::targets)
    }

    fn row(self, source: State) -> impl Iterator<Item = &'a Block> {
        let first = self.0.partition_point(|block| block.source < source);
        self.0[first..].iter().take_while(move |block| block.source == source)
    }

    /// For a box: whether the automaton accepts its words.
    pub(crate) fn is_accepted_by(self, automaton: &Automaton) -> bool {
        self.0.iter().any(|block| {
            automaton.start().contains(block.source) && block.meets(automaton.accepting())
        })
    }

    /// For a box: whether refuter wins with its words.
    pub(crate) fn meets_goal(self, game: &Game) -> bool {
        game.goal.winner(self.is_accepted_by(&game.automaton)) == Player::Refuter
    }

    /// For a set of states as one row: whether refuter wins with a word that leads to them.
    pub(crate) fn ends_in_goal(self, game: &Game) -> bool {
        let accepted = self.0.iter().any(|block| block.meets(game.automaton.accepting()));
        game.goal.winner(accepted) == Player::Refuter
    }

    pub(super) fn is_subset(self, other: Relation<'_>) -> bool {
        let mut others = other.0.iter();
        self.0.len() <= other.0.len()
            && self.0.iter().all(|mine| {
                others.find(|theirs| theirs.place() >= mine.place()).is_some_and(|theirs| {
                    theirs.place() == mine.place() && mine.bits & !theirs.bits == 0
                })
            })
    }

    /// The rows folded into one word. A subset's fingerprint is a subset.
    pub(super) fn fingerprint(self) -> u64 {
        let turned =
            |block: &Block| block.bits.rotate_left((block.source.index() % 64 * 11) as u32);
        self.0.iter().fold(0, |all, block| all | turned(block))
    }
}

/// Composes relations in buffers that it keeps, so that a product allocates nothing.
#[derive(Debug, Default)]
pub(super) struct Multiplier {
    row: Vec<u64>,
    touched: Vec<u32>,
    product: Vec<Block>,
}

impl Multiplier {
    pub(super) fn compose(
        &mut self,
        left: Relation<'_>,
        right: Relation<'_>,
        meter: &mut Meter,
    ) -> Result<&[Block], Exhausted> {
        self.product.clear();
        for row in left.0.chunk_by(|a, b| a.source == b.source) {
            let mut steps = 1;
            for middle in row.iter().flat_map(Block::targets) {
                steps += 2 + right.row(middle).map(|block| self.add(block)).count();
            }
            self.finish_row(row[0].source);
            meter.spend(steps)?;
        }
        Ok(&self.product)
    }

    fn add(&mut self, block: &Block) {
        let word = block.word as usize;
        if word >= self.row.len() {
            self.row.resize(word + 1, 0);
        }
        if self.row[word] == 0 {
            self.touched.push(block.word);
        }
        self.row[word] |= block.bits;
    }

    fn finish_row(&mut self, source: State) {
        self.touched.sort_unstable();
        for word in self.touched.drain(..) {
            let bits = std::mem::take(&mut self.row[word as usize]);
            self.product.push(Block { source, word, bits });
        }
    }
}
