//! The emptiness game: from which non-terminals, and how soon, refuter can force an end.

use std::collections::VecDeque;

use num_bigint::BigUint;
use smallvec::SmallVec;

use crate::game::{Grammar, NonTerminal, Player, Symbol, non_terminals_in};

/// For each non-terminal, the first round in which its approximant is not `false`.
#[derive(Clone, Debug)]
pub(crate) struct Attractor {
    levels: Vec<Option<u32>>,
    /// One more than the longest rule, so that a rule weighs less than its left side.
    base: usize,
}

impl Attractor {
    /// Takes time linear in the grammar.
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let mut levels = vec![None; grammar.non_terminals().len()];
        let (mut countdown, words) = Countdown::new(grammar, &[Player::Refuter]);
        let mut ready: VecDeque<_> = words.into_iter().map(|x| (x, 1)).collect();
        while let Some((x, level)) = ready.pop_front() {
            if countdown.completes(x) {
                levels[x.index()] = Some(level);
                ready.extend(countdown.release(x).map(|(left, _)| (left, level + 1)));
            }
        }
        let longest = grammar.all_rules().map(Vec::len).max();
        Attractor { levels, base: longest.unwrap_or(0).max(1) + 1 }
    }

    /// `None` is infinity: prover can keep the play from ending.
    pub(crate) fn level(&self, x: NonTerminal) -> Option<u32> {
        self.levels[x.index()]
    }

    /// Whether refuter can force every non-terminal of `form` to end.
    pub(crate) fn ends(&self, form: &[Symbol]) -> bool {
        non_terminals_in(form).all(|x| self.level(x).is_some())
    }

    /// The level of a form: the sum of `base ^ level` over its non-terminals. It falls with every
    /// move of a play in which refuter hurries, down to 0 for a word.
    pub(crate) fn level_of_form(&self, form: impl IntoIterator<Item = Symbol>) -> Option<BigUint> {
        let mut counts = Vec::new();
        for x in form.into_iter().filter_map(Symbol::non_terminal) {
            let level = self.level(x)? as usize;
            counts.resize(counts.len().max(level + 1), 0_usize);
            counts[level] += 1;
        }
        Some(counts.iter().rev().fold(BigUint::ZERO, |sum, &count| sum * self.base + count))
    }
}

/// Tracks which rules and non-terminals can be ended, counting each occurrence down once.
pub(super) struct Countdown {
    /// For each non-terminal, how many more of its rules must end before it does.
    rules_missing: Vec<usize>,
    /// For each rule with non-terminals: its left side, its index, and how many have yet to end.
    rules: Vec<(NonTerminal, usize, usize)>,
    /// For each non-terminal, the places in `rules` where it occurs.
    occurrences: Vec<SmallVec<[u32; 4]>>,
}

impl Countdown {
    /// Also returns the left side of each rule that is a word, and so has ended already.
    pub(super) fn new(grammar: &Grammar, hurrying: &[Player]) -> (Self, Vec<NonTerminal>) {
        let mut occurrences = vec![SmallVec::new(); grammar.non_terminals().len()];
        let (mut rules_missing, mut rules, mut words) = (Vec::new(), Vec::new(), Vec::new());
        for x in grammar.non_terminals() {
            let hurries = hurrying.contains(&grammar.owner(x));
            rules_missing.push(if hurries { 1 } else { grammar.rules(x).len() });
            for (index, rule) in grammar.rules(x).iter().enumerate() {
                let mut missing = 0;
                for y in non_terminals_in(rule) {
                    occurrences[y.index()].push(rules.len() as u32);
                    missing += 1;
                }
                match missing {
                    0 => words.push(x),
                    _ => rules.push((x, index, missing)),
                }
            }
        }
        (Countdown { rules_missing, rules, occurrences }, words)
    }

    /// Notes that a rule of `x` has ended, and tells whether it is the one that ends `x`.
    pub(super) fn completes(&mut self, x: NonTerminal) -> bool {
        let missing = &mut self.rules_missing[x.index()];
        std::mem::replace(missing, missing.saturating_sub(1)) == 1
    }

    /// The rules that end now that `x` does.
    pub(super) fn release(&mut self, x: NonTerminal) -> impl Iterator<Item = (NonTerminal, usize)> {
        self.occurrences[x.index()].iter().filter_map(|&rule| {
            let (left, index, missing) = &mut self.rules[rule as usize];
            *missing -= 1;
            (*missing == 0).then_some((*left, *index))
        })
    }
}
