//! The automaton that checks what must follow each token.
//!
//! Several tokens' conditions can be open at once, so a state is a set of them. Most such sets
//! arise only from letters in an order that no tokens have. So only the steps that some sequence
//! of tokens takes are made.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::threads::{Condition, Runner, hold_at_end};
use crate::format::limits::{Exceeded, REGEX_STATES, STEPS};
use crate::format::regex::Nfa;
use crate::game::Letter;

/// Past this many sets, fewer conditions are kept open at once.
const MOST_SETS: usize = 4000;

pub(super) type Conditions = IndexSet<Vec<Condition>, FxBuildHasher>;

/// One minimal automaton for all conditions, so that those that mean the same get one state.
pub(super) struct Continuations {
    /// From state 0, the letter `blocks + i` leads to the state for the conditions with index `i`.
    automaton: Nfa,
    blocks: usize,
    /// The state that accepts every text.
    unconstrained: Option<usize>,
    /// The answers of [`Self::implies`] so far.
    implications: FxHashMap<(usize, usize), bool>,
}

/// A token's automaton, the mode that it is read in, and those that may follow.
pub(super) struct Token<'l> {
    pub(super) automaton: &'l Nfa,
    pub(super) mode: usize,
    pub(super) next_modes: Vec<usize>,
}

impl Continuations {
    pub(super) fn new(runner: &Runner, conditions: &Conditions) -> Result<Self, Exceeded> {
        let (blocks, mut states) = (runner.partition.blocks.len(), conditions.clone());
        let automaton = Nfa::explore(None, REGEX_STATES, |&state, edges| {
            let Some(state) = state else {
                edges.extend((0..conditions.len()).map(|it| (Letter::new(blocks + it), Some(it))));
                return Ok(false);
            };
            for block in 0..blocks {
                let next = runner.conditions_after(&states[state], block);
                edges.extend(next.map(|it| (Letter::new(block), Some(states.insert_full(it).0))));
            }
            Ok(hold_at_end(&states[state]))
        });
        let automaton = automaton?.reduced()?;
        let unconstrained = (0..automaton.len()).find(|&state| automaton.is_total(state, blocks));
        Ok(Continuations { automaton, blocks, unconstrained, implications: FxHashMap::default() })
    }

    /// The state for the conditions with this index: `None` if no text meets them, and `Some(None)`
    /// if every text does.
    pub(super) fn state_of(&self, conditions: usize) -> Option<Option<usize>> {
        let state = self.automaton.step(0, Letter::new(self.blocks + conditions))?;
        Some(Some(state).filter(|_| Some(state) != self.unconstrained))
    }

    /// Whether `weak` accepts every text that `strong` does.
    fn implies(&mut self, strong: usize, weak: usize) -> bool {
        let automaton = &self.automaton;
        *self.implications.entry((strong, weak)).or_insert_with(|| {
            let (mut seen, mut pending) = (FxHashSet::default(), vec![(strong, weak)]);
            while let Some((strong, weak)) = pending.pop() {
                if automaton.accepts(strong) && !automaton.accepts(weak) {
                    return false;
                }
                for &(letter, strong) in automaton.edges(strong) {
                    let Some(weak) = automaton.step(weak, letter) else { return false };
                    pending.extend(
                        (strong != weak && seen.insert((strong, weak))).then_some((strong, weak)),
                    );
                }
            }
            true
        })
    }

    fn after(
        &mut self,
        open: &[usize],
        block: usize,
        added: Option<usize>,
        most_open: usize,
    ) -> Option<Vec<usize>> {
        let step = |&state: &usize| self.automaton.step(state, Letter::new(block));
        let mut open = open.iter().map(step).collect::<Option<Vec<_>>>()?;
        open.extend(added);
        open.retain(|&state| Some(state) != self.unconstrained);
        open.sort_unstable();
        open.dedup();
        let all = open.clone();
        open.retain(|&weak| !all.iter().any(|&other| other != weak && self.implies(other, weak)));
        while open.len() > most_open {
            open.remove(usize::from(Some(open[0]) == added));
        }
        Some(open)
    }

    /// Among the sequences of `tokens`, it accepts those whose conditions hold; and more, unless
    /// the flag says that it is exact. `meaning` gives a letter's block, and the state from which
    /// the rest of the text must be accepted.
    pub(super) fn checker(
        &mut self,
        tokens: &[Token],
        meaning: impl Fn(Letter) -> (usize, Option<usize>),
    ) -> Result<(Nfa, bool), Exceeded> {
        self.bounded_checker(tokens, &meaning, usize::MAX).map(|it| (it, true)).or_else(|_| {
            let bounded = self.bounded_checker(tokens, &meaning, 2);
            Ok((bounded.or_else(|_| self.bounded_checker(tokens, &meaning, 1))?, false))
        })
    }

    fn bounded_checker(
        &mut self,
        tokens: &[Token],
        meaning: impl Fn(Letter) -> (usize, Option<usize>),
        most_open: usize,
    ) -> Result<Nfa, Exceeded> {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        enum Place {
            Between { mode: usize },
            Within { token: usize, state: usize },
        }
        // Each set of open conditions, with the set after each letter that has been tried.
        let mut sets = IndexMap::<Vec<usize>, FxHashMap<_, _>, FxBuildHasher>::default();
        sets.insert(Vec::new(), FxHashMap::default());
        let mut pending = vec![(0, Place::Between { mode: 0 })];
        let (mut seen, mut work) = (FxHashSet::from_iter(pending.clone()), STEPS.tally());
        while let Some((set, place)) = pending.pop() {
            let mut reach = |next| pending.extend(seen.insert(next).then_some(next));
            let (token, state) = match place {
                Place::Within { token, state } => (token, state),
                Place::Between { mode } => {
                    let firsts = (0..tokens.len()).filter(|&token| tokens[token].mode == mode);
                    firsts.for_each(|token| reach((set, Place::Within { token, state: 0 })));
                    continue;
                }
            };
            let Token { automaton, next_modes, .. } = &tokens[token];
            if automaton.accepts(state) {
                next_modes.iter().for_each(|&mode| reach((set, Place::Between { mode })));
            }
            work.add(1 + automaton.edges(state).len())?;
            let mut last = None;
            for &(letter, state) in automaton.edges(state) {
                let next = sets[set].get(&letter).copied().unwrap_or_else(|| {
                    let ((block, added), open) = (meaning(letter), sets.get_index(set));
                    let next = self
                        .after(open.expect("it is an index").0, block, added, most_open)
                        .map(|it| {
                            let entry = sets.entry(it);
                            (entry.index(), entry.or_default()).0
                        });
                    *sets[set].entry(letter).or_insert(next)
                });
                // Neighbouring letters mostly lead to the same place.
                if let Some(next) =
                    next.filter(|&it| last.replace((it, state)) != Some((it, state)))
                {
                    reach((next, Place::Within { token, state }));
                }
            }
            REGEX_STATES.lowered_to(MOST_SETS).check(sets.len())?;
        }
        let checker = Nfa::explore(0, REGEX_STATES, |&set, edges| {
            let (open, steps) = sets.get_index(set).expect("it is an index");
            edges.extend(steps.iter().filter_map(|(&letter, &next)| Some((letter, next?))));
            Ok(open.iter().all(|&state| self.automaton.accepts(state)))
        });
        checker?.reduced()
    }
}
