//! What must hold around a token for the lexer to read it, and the automaton that checks this.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::threads::Context;
use crate::format::limits::{Exceeded, REGEX_STATES};
use crate::format::regex::Nfa;
use crate::game::{Letter, id_type};
use crate::import::characters::Partition;
use crate::import::tree::ModeChange;

/// The automaton keeps as much of the stack of modes as gives it at most this many stacks.
const MOST_STACKS: usize = 200;
const DEEPEST_STACK: usize = 8;

id_type!(
    /// The mark on the last character of a token, which stands for its [`Requirements`].
    Ending
);

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Requirements {
    /// The mode and the context in which the token must start, where they matter.
    pub(super) mode: Option<usize>,
    pub(super) context: Option<Context>,
    /// The state from which [`Endings::continuations`] must accept the rest of the text.
    pub(super) continuation: Option<usize>,
    pub(super) mode_changes: Vec<ModeChange>,
}

/// The top of the stack of modes, with the current mode last.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Modes {
    top: Vec<usize>,
    has_more: bool,
}

/// What the automaton remembers of the tokens so far.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Memory {
    /// The states of [`Endings::continuations`] that can still reject, sorted.
    continuations: Vec<usize>,
    modes: Modes,
    context: Context,
}

pub(in crate::import) struct Endings {
    pub(in crate::import) partition: Partition,
    pub(super) requirements: IndexSet<Requirements, FxBuildHasher>,
    /// A minimal deterministic automaton over blocks.
    pub(super) continuations: Nfa,
    /// Its state that accepts every text.
    pub(super) unconstrained: Option<usize>,
    /// Empty if no token looks behind its own start.
    pub(super) context_of_block: Vec<Context>,
    /// How many modes of the stack are kept, and those that a forgotten one may be.
    pub(super) stack_depth: usize,
    pub(super) pushing_modes: Vec<usize>,
}

impl Endings {
    pub(in crate::import) fn has_requirements(&self) -> bool {
        !self.requirements.is_empty()
    }

    /// Keeps as deep a stack of modes as is cheap, and tells whether no text needs a deeper one.
    /// `changes` are those of each rule, with its mode.
    pub(super) fn choose_stack_depth(&mut self, changes: &[(usize, &[ModeChange])]) -> bool {
        for &(mut mode, changes) in changes {
            for &change in changes {
                if let ModeChange::Push(_) = change {
                    self.pushing_modes.push(mode);
                }
                if let ModeChange::Set(next) | ModeChange::Push(next) = change {
                    mode = next;
                }
            }
        }
        self.pushing_modes.sort_unstable();
        self.pushing_modes.dedup();
        for depth in 2..=DEEPEST_STACK {
            self.stack_depth = depth;
            let mut stacks = IndexSet::<_, FxBuildHasher>::from_iter([Modes::initial()]);
            let mut next = 0;
            while let Some(modes) = stacks.get_index(next).filter(|_| next <= MOST_STACKS).cloned()
            {
                let rules = changes.iter().filter(|(mode, _)| *mode == modes.current());
                stacks.extend(rules.flat_map(|(_, changes)| self.changed(&modes, changes)));
                next += 1;
            }
            if stacks.len() > MOST_STACKS {
                self.stack_depth = depth - 1;
                break;
            } else if stacks.iter().all(|modes| !modes.has_more) {
                return true;
            }
        }
        false
    }

    /// Below the part that is kept, the stack may hold any mode that pushes, or nothing.
    fn changed(&self, modes: &Modes, changes: &[ModeChange]) -> Vec<Modes> {
        let after = |mut modes: Modes, change: ModeChange| {
            match change {
                ModeChange::Set(mode) => *modes.top.last_mut().expect("there is a mode") = mode,
                ModeChange::Push(mode) => modes.top.push(mode),
                ModeChange::Pop => _ = modes.top.pop(),
            }
            if modes.top.len() > self.stack_depth {
                modes = Modes { top: modes.top.split_off(1), has_more: true };
            }
            let forgotten = self.pushing_modes.iter().filter(|_| modes.has_more);
            match modes.top.is_empty() {
                true => forgotten.map(|&mode| Modes { top: vec![mode], has_more: true }).collect(),
                false => vec![modes],
            }
        };
        changes.iter().fold(vec![modes.clone()], |all, &change| {
            all.into_iter().flat_map(|modes| after(modes, change)).collect()
        })
    }

    fn after(&self, memory: &Memory, block: usize, ending: Option<Ending>) -> Vec<Memory> {
        let step = |&state: &usize| self.continuations.step(state, Letter::new(block));
        let Some(mut continuations) =
            memory.continuations.iter().map(step).collect::<Option<Vec<_>>>()
        else {
            return Vec::new();
        };
        let required = ending.map(|ending| &self.requirements[ending.index()]);
        continuations.extend(required.and_then(|it| it.continuation));
        continuations.retain(|&state| Some(state) != self.unconstrained);
        continuations.sort_unstable();
        continuations.dedup();
        let Some(required) = required else {
            return vec![Memory { continuations, modes: memory.modes.clone(), ..*memory }];
        };
        if required.mode.is_some_and(|mode| mode != memory.modes.current())
            || required.context.is_some_and(|context| context != memory.context)
        {
            return Vec::new();
        }
        let context = self.context_of_block.get(block).copied().unwrap_or_default();
        let memory_with = |modes| Memory { continuations: continuations.clone(), modes, context };
        self.changed(&memory.modes, &required.mode_changes).into_iter().map(memory_with).collect()
    }

    /// The words of `texts` whose endings all hold. `letters` has a character of each letter, and
    /// the ending that it is marked with.
    pub(in crate::import) fn restrict(
        &self,
        texts: &Nfa,
        letters: &[(char, Option<Ending>)],
    ) -> Result<Nfa, Exceeded> {
        let initial = Memory { continuations: Vec::new(), modes: Modes::initial(), context: 0 };
        let mut memories = IndexSet::<_, FxBuildHasher>::from_iter([initial]);
        let mut steps = FxHashMap::<_, Vec<usize>>::default();
        Nfa::explore((0, 0), REGEX_STATES, |&(state, memory), edges| {
            for &(letter, target) in texts.edges(state) {
                let next = steps.entry((memory, letter)).or_insert_with(|| {
                    let (c, ending) = letters[letter.index()];
                    let next = self.after(&memories[memory], self.partition.block_of(c), ending);
                    next.into_iter().map(|it| memories.insert_full(it).0).collect()
                });
                edges.extend(next.iter().map(|&memory| (letter, (target, memory))));
            }
            let open = &memories[memory].continuations;
            Ok(texts.accepts(state) && open.iter().all(|&it| self.continuations.accepts(it)))
        })
    }
}

impl Modes {
    fn initial() -> Self {
        Modes { top: vec![0], has_more: false }
    }

    fn current(&self) -> usize {
        self.top[self.top.len() - 1]
    }
}
