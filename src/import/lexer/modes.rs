//! The stack of a lexer's modes, as far as a finite automaton can keep it.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::import::tree::{LexerRule, ModeChange};

/// As much of the stack is kept as gives at most this many stacks.
const MOST_STACKS: usize = 64;
const DEEPEST_STACK: usize = 8;

/// The top of the stack, with the current mode last.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Stack {
    top: Vec<usize>,
    has_more: bool,
}

pub(super) struct Modes {
    /// How many modes of the stack are kept.
    pub(super) depth: usize,
    /// Whether no text needs a deeper stack.
    pub(super) is_exact: bool,
    /// The modes that can lie below the top.
    pushing: Vec<usize>,
}

impl Stack {
    pub(super) fn initial() -> Self {
        Stack { top: vec![0], has_more: false }
    }

    pub(super) fn current(&self) -> usize {
        self.top[self.top.len() - 1]
    }
}

impl Modes {
    /// Keeps as deep a stack as is cheap.
    pub(super) fn of<'l>(rules: impl Iterator<Item = &'l LexerRule>) -> Self {
        let rules: Vec<_> = rules.filter(|rule| !rule.mode_changes.is_empty()).collect();
        let mut pushing = Vec::new();
        for &&LexerRule { mut mode, ref mode_changes, .. } in &rules {
            for &change in mode_changes {
                pushing.extend(matches!(change, ModeChange::Push(_)).then_some(mode));
                if let ModeChange::Set(next) | ModeChange::Push(next) = change {
                    mode = next;
                }
            }
        }
        pushing.sort_unstable();
        pushing.dedup();
        let mut modes = Modes { depth: 1, is_exact: false, pushing };
        while modes.depth < DEEPEST_STACK && !modes.is_exact {
            modes.depth += 1;
            let Some(stacks) = modes.stacks(&rules) else {
                modes.depth -= 1;
                break;
            };
            modes.is_exact = stacks.iter().all(|stack| !stack.has_more);
        }
        modes
    }

    /// The stacks that `rules` can make, unless they are too many.
    fn stacks(&self, rules: &[&LexerRule]) -> Option<IndexSet<Stack, FxBuildHasher>> {
        let (mut stacks, mut next) = (IndexSet::from_iter([Stack::initial()]), 0);
        while let Some(stack) = stacks.get_index(next).cloned() {
            let rules = rules.iter().filter(|rule| rule.mode == stack.current());
            stacks.extend(rules.flat_map(|rule| self.changed(&stack, &rule.mode_changes)));
            next += 1;
            if stacks.len() > MOST_STACKS && (self.depth > 2 || stacks.len() > 16 * MOST_STACKS) {
                return None;
            }
        }
        Some(stacks)
    }

    /// The modes that can follow a token of `rule`, on any stack.
    pub(super) fn after(&self, rule: &LexerRule) -> Vec<usize> {
        let stack = Stack { top: vec![rule.mode], has_more: true };
        self.changed(&stack, &rule.mode_changes).iter().map(Stack::current).collect()
    }

    /// Below the part that is kept, the stack may hold any mode that pushes.
    pub(super) fn changed(&self, stack: &Stack, changes: &[ModeChange]) -> Vec<Stack> {
        let after = |mut stack: Stack, change: ModeChange| {
            match change {
                ModeChange::Set(mode) => *stack.top.last_mut().expect("there is a mode") = mode,
                ModeChange::Push(mode) => stack.top.push(mode),
                ModeChange::Pop => _ = stack.top.pop(),
            }
            if stack.top.len() > self.depth {
                stack = Stack { top: stack.top.split_off(1), has_more: true };
            }
            let forgotten = self.pushing.iter().filter(|_| stack.has_more);
            match stack.top.is_empty() {
                true => forgotten.map(|&mode| Stack { top: vec![mode], has_more: true }).collect(),
                false => vec![stack],
            }
        };
        changes.iter().fold(vec![stack.clone()], |all, &change| {
            let all = all.into_iter().flat_map(|stack| after(stack, change));
            Vec::from_iter(all.collect::<IndexSet<_, FxBuildHasher>>())
        })
    }
}
