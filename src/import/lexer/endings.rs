//! What must hold around a token for the lexer to read it, and the automaton that checks this.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::modes::{Modes, Stack};
use super::threads::Context;
use crate::format::limits::{Exceeded, REGEX_STATES};
use crate::format::regex::Nfa;
use crate::game::{Letter, id_type};
use crate::import::characters::Partition;
use crate::import::tree::ModeChange;

id_type!(
    /// The mark on the last character of a token, which stands for its [`Requirements`].
    Ending
);

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Requirements {
    /// The mode and the context in which the token must start, where they matter.
    pub(super) mode: Option<usize>,
    pub(super) context: Option<Context>,
    /// The state of [`super::continuations`] that must accept the rest of the text.
    pub(super) continuation: Option<usize>,
    pub(super) mode_changes: Vec<ModeChange>,
}

pub(super) type AllRequirements = IndexSet<Requirements, FxBuildHasher>;

/// The letter by which a token's automaton reads one of `blocks` blocks.
pub(super) fn letter(blocks: usize, block: usize, ending: Option<Ending>) -> Letter {
    Letter::new(block + blocks * ending.map_or(0, |ending| ending.index() + 1))
}

/// The block and the ending of a [`letter`].
pub(super) fn split(blocks: usize, letter: Letter) -> (usize, Option<Ending>) {
    (letter.index() % blocks, (letter.index() / blocks).checked_sub(1).map(Ending::new))
}

/// What the automaton remembers of the tokens so far.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Memory {
    /// A state of [`Endings::checker`].
    open: usize,
    stack: Stack,
    context: Context,
}

pub(in crate::import) struct Endings {
    pub(in crate::import) partition: Partition,
    pub(super) requirements: AllRequirements,
    /// A deterministic automaton that checks the continuations.
    pub(super) checker: Nfa,
    /// Empty if no token looks behind its own start.
    pub(super) context_of_block: Vec<Context>,
    pub(super) modes: Modes,
}

impl Endings {
    pub(in crate::import) fn has_requirements(&self) -> bool {
        !self.requirements.is_empty()
    }

    fn after(&self, memory: &Memory, block: usize, ending: Option<Ending>) -> Vec<Memory> {
        let letter = letter(self.partition.blocks.len(), block, ending);
        let Some(open) = self.checker.step(memory.open, letter) else { return Vec::new() };
        let Some(required) = ending.map(|ending| &self.requirements[ending.index()]) else {
            return vec![Memory { open, ..memory.clone() }];
        };
        if required.mode.is_some_and(|mode| mode != memory.stack.current())
            || required.context.is_some_and(|context| context != memory.context)
        {
            return Vec::new();
        }
        let context = self.context_of_block.get(block).copied().unwrap_or_default();
        let stacks = self.modes.changed(&memory.stack, &required.mode_changes);
        stacks.into_iter().map(|stack| Memory { open, stack, context }).collect()
    }

    /// The words of `texts` whose endings all hold. `letters` has a character of each letter, and
    /// the ending that it is marked with.
    pub(in crate::import) fn restrict(
        &self,
        texts: &Nfa,
        letters: &[(char, Option<Ending>)],
    ) -> Result<Nfa, Exceeded> {
        let initial = Memory { open: 0, stack: Stack::initial(), context: 0 };
        let mut memories = IndexSet::<_, FxBuildHasher>::from_iter([initial]);
        // For each memory, its steps by letter, in order.
        let mut steps = FxHashMap::<usize, Vec<(Letter, usize)>>::default();
        Nfa::explore((0, 0), REGEX_STATES, |&(state, memory), edges| {
            let steps = steps.entry(memory).or_insert_with(|| {
                let mut steps = Vec::new();
                for (letter, &(c, ending)) in letters.iter().enumerate() {
                    for next in self.after(&memories[memory], self.partition.block_of(c), ending) {
                        steps.push((Letter::new(letter), memories.insert_full(next).0));
                    }
                }
                steps
            });
            let read = texts.edges(state);
            for &(letter, memory) in steps.iter() {
                let first = read.partition_point(|edge| edge.0 < letter);
                let targets = read[first..].iter().take_while(|edge| edge.0 == letter);
                edges.extend(targets.map(|&(_, target)| (letter, (target, memory))));
            }
            Ok(texts.accepts(state) && self.checker.accepts(memories[memory].open))
        })
    }
}
