//! The emptiness game: from which non-terminals, and how soon, refuter can force an end.

use std::collections::VecDeque;

use crate::game::{Grammar, NonTerminal, Player, Symbol, non_terminals_in};

/// For each non-terminal, the first round in which its approximant is not `false`.
#[derive(Clone, Debug)]
pub(crate) struct Attractor {
    levels: Vec<Option<u32>>,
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
        Attractor { levels }
    }

    /// `None` is infinity: prover can keep the play from ending.
    pub(crate) fn level(&self, x: NonTerminal) -> Option<u32> {
        self.levels[x.index()]
    }

    /// Whether refuter can force every non-terminal of `form` to end.
    pub(crate) fn ends(&self, form: &[Symbol]) -> bool {
        non_terminals_in(form).all(|x| self.level(x).is_some())
    }
}

/// Tracks which rules and non-terminals can be ended, counting each occurrence down once.
pub(super) struct Countdown {
    /// For each non-terminal, how many more of its rules must end before it does.
    rules_missing: Vec<usize>,
    /// Each rule with non-terminals.
    rules: Vec<Pending>,
    /// Linked lists in one array: a place in `rules` where a non-terminal occurs, and the next link.
    occurrences: Vec<(u32, u32)>,
    first_occurrence: Vec<u32>,
}

struct Pending {
    left: NonTerminal,
    index: u32,
    /// How many of its non-terminals have yet to end.
    missing: u32,
}

impl Countdown {
    /// Also returns the left side of each rule that is a word, and so has ended already.
    pub(super) fn new(grammar: &Grammar, hurrying: &[Player]) -> (Self, Vec<NonTerminal>) {
        let count = grammar.non_terminals().map(|x| grammar.rules(x).len()).sum();
        let (mut rules, mut occurrences) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let mut first_occurrence = vec![u32::MAX; grammar.non_terminals().len()];
        let (mut rules_missing, mut words) =
            (Vec::with_capacity(first_occurrence.len()), Vec::new());
        for left in grammar.non_terminals() {
            let hurries = hurrying.contains(&grammar.owner(left));
            rules_missing.push(if hurries { 1 } else { grammar.rules(left).len() });
            for (index, rule) in (0..).zip(grammar.rules(left)) {
                let before = occurrences.len();
                for y in non_terminals_in(rule) {
                    let next = std::mem::replace(
                        &mut first_occurrence[y.index()],
                        occurrences.len() as u32,
                    );
                    occurrences.push((rules.len() as u32, next));
                }
                match (occurrences.len() - before) as u32 {
                    0 => words.push(left),
                    missing => rules.push(Pending { left, index, missing }),
                }
            }
        }
        (Countdown { rules_missing, rules, occurrences, first_occurrence }, words)
    }

    /// Notes that a rule of `x` has ended, and tells whether it is the one that ends `x`.
    pub(super) fn completes(&mut self, x: NonTerminal) -> bool {
        let missing = &mut self.rules_missing[x.index()];
        std::mem::replace(missing, missing.saturating_sub(1)) == 1
    }

    /// The rules that end now that `x` does.
    pub(super) fn release(&mut self, x: NonTerminal) -> impl Iterator<Item = (NonTerminal, usize)> {
        let link = |at: u32| self.occurrences.get(at as usize).copied();
        let links =
            std::iter::successors(link(self.first_occurrence[x.index()]), move |it| link(it.1));
        links.filter_map(|(rule, _)| {
            let Pending { left, index, missing } = &mut self.rules[rule as usize];
            *missing -= 1;
            (*missing == 0).then_some((*left, *index as usize))
        })
    }
}
