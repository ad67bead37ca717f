//! Rules cut into the steps in which the table evaluates them.

use std::ops::Range;

use crate::game::{Game, Letter, NonTerminal, Player, Symbol, non_terminals_in};
use crate::solve::Attractor;

/// How many moves deep [`plays`] looks.
const LOOKAHEAD: usize = 8;

/// A rule `u X v Y w` is the steps `u`, `X v` and `Y w`.
#[derive(Clone, Debug)]
pub(super) struct Step {
    /// `None` for a rule's first step, its *head*.
    pub(super) symbol: Option<NonTerminal>,
    letters: Range<u32>,
    pub(super) is_last: bool,
    pub(super) rule: u32,
    /// The rule is prover's, and another one leaves refuter fewer plays to choose from.
    pub(super) is_detour: bool,
}

/// The steps of the rules and forms met so far.
pub(super) struct Program {
    steps: Vec<Step>,
    letters: Vec<Letter>,
    of_non_terminal: Vec<Option<Range<u32>>>,
    /// From [`plays`]; empty in a table that treats all of prover's rules alike.
    plays: Vec<f32>,
}

impl Program {
    pub(super) fn new(game: &Game, plays: Vec<f32>) -> Self {
        let of_non_terminal = vec![None; game.grammar.non_terminals().len()];
        Program { steps: Vec::new(), letters: Vec::new(), of_non_terminal, plays }
    }

    pub(super) fn step(&self, index: u32) -> &Step {
        &self.steps[index as usize]
    }

    /// About how many plays `rule` leaves refuter to choose from.
    pub(super) fn plays(&self, rule: &[Symbol]) -> f32 {
        plays_of(&self.plays, rule)
    }

    pub(super) fn letters(&self, step: &Step) -> &[Letter] {
        &self.letters[step.letters.start as usize..step.letters.end as usize]
    }

    /// The steps of the rules of `x` that refuter can bring to an end; the others are `false`.
    pub(super) fn rules(
        &mut self,
        game: &Game,
        attractor: &Attractor,
        x: NonTerminal,
    ) -> Range<u32> {
        if let Some(steps) = &self.of_non_terminal[x.index()] {
            return steps.clone();
        }
        let first = self.steps.len() as u32;
        let rules = game.grammar.rules(x);
        let fewest = (game.grammar.owner(x) == Player::Prover && !self.plays.is_empty())
            .then(|| rules.iter().map(|rule| plays_of(&self.plays, rule)).fold(f32::MAX, f32::min));
        for (index, rule) in rules.iter().enumerate().filter(|(_, rule)| attractor.ends(rule)) {
            let is_detour = fewest.is_some_and(|fewest| plays_of(&self.plays, rule) > fewest);
            self.add(rule, index as u32, is_detour);
        }
        self.of_non_terminal[x.index()].insert(first..self.steps.len() as u32).clone()
    }

    pub(super) fn form(&mut self, form: &[Symbol]) -> Range<u32> {
        let first = self.steps.len() as u32;
        self.add(form, 0, false);
        first..self.steps.len() as u32
    }

    fn add(&mut self, form: &[Symbol], rule: u32, is_detour: bool) {
        let begin = |symbol, at: usize| Step {
            symbol,
            letters: at as u32..at as u32,
            is_last: false,
            rule,
            is_detour,
        };
        let mut step = begin(None, self.letters.len());
        for &symbol in form {
            match symbol {
                Symbol::Letter(letter) => {
                    self.letters.push(letter);
                    step.letters.end += 1;
                }
                Symbol::NonTerminal(x) => {
                    self.steps
                        .push(std::mem::replace(&mut step, begin(Some(x), self.letters.len())));
                }
            }
        }
        self.steps.push(Step { is_last: true, ..step });
    }
}

/// For each non-terminal, about how many plays refuter has to choose from if prover keeps them few.
pub(super) fn plays(game: &Game, attractor: &Attractor) -> Vec<f32> {
    let grammar = &game.grammar;
    let mut plays = vec![1.0; grammar.non_terminals().len()];
    for _ in 0..LOOKAHEAD {
        let deeper = |x| {
            let rules = grammar.rules(x).iter().filter(|rule| attractor.ends(rule));
            let counts = rules.map(|rule| plays_of(&plays, rule));
            match grammar.owner(x) {
                Player::Refuter => counts.sum::<f32>().clamp(1.0, f32::MAX),
                // The surcharge makes a word simpler than a non-terminal that leads to one.
                Player::Prover => counts.fold(f32::MAX, f32::min) + 0.01,
            }
        };
        plays = grammar.non_terminals().map(deeper).collect();
    }
    plays
}

fn plays_of(plays: &[f32], form: &[Symbol]) -> f32 {
    non_terminals_in(form).map(|x| plays[x.index()]).product::<f32>().min(f32::MAX)
}
