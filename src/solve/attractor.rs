//! The emptiness game: from which non-terminals, and how soon, refuter can force an end.

use std::collections::VecDeque;

use num_bigint::BigUint;

use crate::game::{Grammar, NonTerminal, Player, Symbol, non_terminals_in};

/// For each non-terminal, the first round in which its approximant is not `false`.
#[derive(Clone, Debug)]
pub(crate) struct Attractor {
    levels: Vec<Option<u32>>,
    /// One more than the longest rule, so that a rule weighs less than its left side.
    base: usize,
}

impl Attractor {
    /// Takes time linear in the grammar: each occurrence of a non-terminal is counted down once.
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let mut occurrences = vec![Vec::new(); grammar.non_terminals().len()];
        let mut rules_missing = Vec::new();
        // For each rule, its left side and how many of its non-terminals have no level yet.
        let mut rules = Vec::new();
        let mut ready = VecDeque::new();
        let mut base = 2;
        for x in grammar.non_terminals() {
            rules_missing.push(match grammar.owner(x) {
                Player::Refuter => 1,
                Player::Prover => grammar.rules(x).len(),
            });
            for rule in grammar.rules(x) {
                base = base.max(rule.len() + 1);
                non_terminals_in(rule).for_each(|y| occurrences[y.index()].push(rules.len()));
                let missing = non_terminals_in(rule).count();
                rules.push((x, missing));
                if missing == 0 {
                    ready.push_back((x, 1));
                }
            }
        }
        let mut levels = vec![None; occurrences.len()];
        while let Some((x, level)) = ready.pop_front() {
            if levels[x.index()].is_some() {
                continue;
            }
            rules_missing[x.index()] -= 1;
            if rules_missing[x.index()] > 0 {
                continue;
            }
            levels[x.index()] = Some(level);
            for &rule in &occurrences[x.index()] {
                let (left, missing) = &mut rules[rule];
                *missing -= 1;
                if *missing == 0 {
                    ready.push_back((*left, level + 1));
                }
            }
        }
        Attractor { levels, base }
    }

    /// `None` is infinity: prover can keep the play from ending.
    pub(crate) fn level(&self, x: NonTerminal) -> Option<u32> {
        self.levels[x.index()]
    }

    /// Whether refuter can force every non-terminal of `form` to end.
    pub(crate) fn ends(&self, form: &[Symbol]) -> bool {
        non_terminals_in(form).all(|x| self.level(x).is_some())
    }

    pub(crate) fn base(&self) -> usize {
        self.base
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
