//! Which of her rules prover tries first: those that leave refuter the fewest plays.

use crate::game::{Game, Player, Symbol, non_terminals_in};
use crate::solve::Attractor;

/// How many moves deep the plays are counted.
const LOOKAHEAD: usize = 8;

/// For each non-terminal, about how many plays refuter has to choose from if prover keeps them few.
pub(super) struct Simplicity(Vec<f32>);

impl Simplicity {
    pub(super) fn new(game: &Game, attractor: &Attractor) -> Self {
        let grammar = &game.grammar;
        let mut known = Simplicity(vec![1.0; grammar.non_terminals().len()]);
        for _ in 0..LOOKAHEAD {
            let deeper = |x| {
                let rules = grammar.rules(x).iter().filter(|rule| attractor.ends(rule));
                let counts = rules.map(|rule| known.plays(rule));
                match grammar.owner(x) {
                    Player::Refuter => counts.sum::<f32>().clamp(1.0, f32::MAX),
                    // The surcharge makes a word simpler than a non-terminal that leads to one.
                    Player::Prover => counts.fold(f32::MAX, f32::min) + 0.01,
                }
            };
            known = Simplicity(grammar.non_terminals().map(deeper).collect());
        }
        known
    }

    pub(super) fn plays(&self, form: &[Symbol]) -> f32 {
        non_terminals_in(form).map(|x| self.0[x.index()]).product::<f32>().min(f32::MAX)
    }
}
