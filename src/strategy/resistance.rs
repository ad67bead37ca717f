//! How a player moves in a position that she loses: so that it takes as long as it can.

use super::Strategist;
use super::effort::STEPS_FOR_DEFENCE;
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, NonTerminal, Player, Position, non_terminals_in};

impl Strategist {
    /// Prover picks the move after which refuter's win is furthest away.
    pub(super) fn delaying_rule(
        &mut self,
        position: &Position,
        x: NonTerminal,
        budget: &Budget,
    ) -> Result<(usize, String), Exhausted> {
        let game = self.game().clone();
        let count = game.grammar.rules(x).len();
        if count == 1 {
            return Ok((0, format!("Prover has no choice but {}.", game.spell_rule(x, 0))));
        }
        let mut distances = Vec::new();
        for rule in 0..count {
            let next = position.after(&game, rule);
            let distance = budget
                .attempt(STEPS_FOR_DEFENCE / count as u64, |part| self.distance(&next, part))?;
            // A win that is too hard to measure sorts last, as the furthest.
            distances.push(distance.flatten().map(|distance| distance.moves).ok_or(()));
        }
        let scores =
            distances.iter().zip(0..).map(|(it, rule)| (it, spirit(&game, position, rule)));
        let rule = first_greatest(scores);
        let how = match distances.iter().filter(|&it| *it == distances[rule]).count() {
            1 => "holds out longest",
            _ => "holds out as long as any",
        };
        Ok((rule, format!("Every rule loses for prover; {} {how}.", game.spell_rule(x, rule))))
    }

    /// Refuter keeps the play going, and makes for prover's choices, where a slip is possible.
    pub(super) fn lingering_rule(
        &mut self,
        x: NonTerminal,
        budget: &Budget,
    ) -> Result<(usize, String), Exhausted> {
        let game = self.game().clone();
        let grammar = &game.grammar;
        let lengths = self.lengths(&[Player::Prover], budget)?;
        let is_choice = |y| grammar.owner(y) == Player::Prover && grammar.rules(y).len() > 1;
        let rule = first_greatest(grammar.rules(x).iter().map(|rule| {
            let sets_trap = non_terminals_in(rule).any(is_choice);
            (sets_trap, lengths.of_form(rule).ok_or(()), self.oracle.attractor().ends(rule))
        }));
        let played = game.spell_rule(x, rule);
        let reason = match grammar.rules(x) {
            [_] => format!("Refuter has no choice but {played}."),
            rules if non_terminals_in(&rules[rule]).any(is_choice) => {
                format!("Every rule loses for refuter; {played} gives prover a chance to go wrong.")
            }
            _ => format!("Every rule loses for refuter; {played} holds out as long as any."),
        };
        Ok((rule, reason))
    }
}

/// Breaks ties between prover's defences: first that the word is not lost yet, then that she acts.
pub(super) fn spirit(game: &Game, position: &Position, rule: usize) -> (bool, usize) {
    let form = &position.moves(game)[rule];
    let (states, _) = game.read_letters(position.states(), form);
    let is_sink = |state| game.automaton.is_sink(state);
    let is_final = states.iter().all(is_sink)
        || states.iter().any(|state| is_sink(state) && game.automaton.accepting().contains(state));
    (!is_final || game.winner_at(&states) == Player::Prover, form.len())
}

pub(super) fn first_greatest<T: Ord>(scores: impl IntoIterator<Item = T>) -> usize {
    let best = scores.into_iter().enumerate().min_by(|(_, a), (_, b)| b.cmp(a));
    best.map_or(0, |(index, _)| index)
}
