//! Rules cut into the steps in which the table evaluates them.

use std::ops::Range;

use crate::game::{Grammar, Letter, NonTerminal, Symbol, id_type};
use crate::solve::Attractor;

id_type!(
    /// The steps of one rule, and the rules of one non-terminal, have consecutive ids.
    StepId
);

/// A rule `u X v Y w` is the steps `u`, `X v` and `Y w`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// `None` for a rule's first step, its *head*.
    pub(crate) symbol: Option<NonTerminal>,
    letters: (u32, u32),
    pub(crate) is_last: bool,
    pub(crate) rule: u32,
}

/// The steps of the rules and forms met so far.
pub(crate) struct Steps {
    steps: Vec<Step>,
    letters: Vec<Letter>,
    of_non_terminal: Vec<Option<Range<u32>>>,
}

impl Steps {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let of_non_terminal = vec![None; grammar.non_terminals().len()];
        Steps { steps: Vec::new(), letters: Vec::new(), of_non_terminal }
    }

    pub(crate) fn get(&self, id: StepId) -> Step {
        self.steps[id.index()]
    }

    pub(crate) fn letters(&self, step: Step) -> &[Letter] {
        &self.letters[step.letters.0 as usize..step.letters.1 as usize]
    }

    /// The steps of the rules of `x` that refuter can bring to an end; the others are `false`.
    pub(super) fn of_rules(
        &mut self,
        grammar: &Grammar,
        attractor: &Attractor,
        x: NonTerminal,
    ) -> Range<u32> {
        if let Some(steps) = &self.of_non_terminal[x.index()] {
            return steps.clone();
        }
        let first = self.steps.len() as u32;
        for (index, rule) in (0..).zip(grammar.rules(x)).filter(|(_, rule)| attractor.ends(rule)) {
            self.add(rule, index);
        }
        self.of_non_terminal[x.index()].insert(first..self.steps.len() as u32).clone()
    }

    pub(super) fn of_form(&mut self, form: &[Symbol]) -> Range<u32> {
        let first = self.steps.len() as u32;
        self.add(form, 0);
        first..self.steps.len() as u32
    }

    fn add(&mut self, form: &[Symbol], rule: u32) {
        let begin = |symbol, at: usize| Step {
            symbol,
            letters: (at as u32, at as u32),
            is_last: false,
            rule,
        };
        let mut step = begin(None, self.letters.len());
        for &symbol in form {
            match symbol {
                Symbol::Letter(letter) => {
                    self.letters.push(letter);
                    step.letters.1 += 1;
                }
                Symbol::NonTerminal(x) => {
                    self.steps.push(step);
                    step = begin(Some(x), self.letters.len());
                }
            }
        }
        self.steps.push(Step { is_last: true, ..step });
    }
}
