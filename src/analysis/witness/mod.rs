//! The facts that an overview is made from: plays, words and the rules that the winner uses.

mod choices;
mod counterexample;
mod culprits;
mod long_play;
mod offence;

pub(crate) use choices::{Choice, choices_by_claim, choices_in, first_choices};
pub(crate) use counterexample::{Counterexample, Move};
pub(crate) use culprits::Culprits;
pub(crate) use long_play::{LongPlay, Part};
pub(crate) use offence::{Offence, SettledStates, seeks_match};

use crate::game::{Game, Player, Position};
pub(crate) use crate::strategy::Chart;

/// Whether a play from `position` can come to a choice of `player`'s.
pub(crate) fn has_choice(game: &Game, position: &Position, player: Player) -> bool {
    let is_choice = |x| game.grammar.owner(x) == player && game.grammar.rules(x).len() > 1;
    game.grammar.reachable_from(&position.rest_form()).into_iter().any(is_choice)
}
