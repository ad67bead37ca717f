//! The registry of lanes: which there are, and which race on a given game.

use std::sync::Arc;

use super::families::{Representation, suits_bitmaps};
use super::forward::Forward;
use super::guided::Guided;
use super::race::{Entrant, Lane};
use super::table::{Asked, TableLane};
use crate::game::{Game, Goal, Player};
use crate::solve::Attractor;

/// Up to this many states, and 16 times as many non-terminals, a table goes first even on a
/// deterministic automaton. It is as quick there, and its proofs have fewer claims.
const SMALL: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LaneKind {
    Forward,
    Table(Representation),
    Guided,
}

impl LaneKind {
    pub(super) fn enter(self, game: &Arc<Game>, attractor: &Arc<Attractor>, share: u64) -> Entrant {
        let asked = |representation| Asked::new(game.clone(), attractor.clone(), representation);
        let lane: Box<dyn Lane> = match self {
            LaneKind::Forward => Box::new(Forward::new(game.clone(), attractor.clone())),
            LaneKind::Table(representation) => Box::new(TableLane(asked(representation))),
            LaneKind::Guided => Box::new(Guided::new(asked(Representation::Obstacles))),
        };
        Entrant::new(lane, share)
    }
}

/// The lanes for a game in the order of their turns, each with its share of the time.
pub(super) fn line_up(game: &Game) -> Vec<(LaneKind, u64)> {
    use LaneKind::{Forward, Guided, Table};
    use Representation::{Bitmaps, Blockers, Obstacles};
    let is_large =
        game.automaton.state_count().max(game.grammar.non_terminals().len() / 16) > SMALL;
    match game.goal {
        // The attractor has decided, and a table only has to write that down.
        Goal::Terminate => vec![(Table(Obstacles), 1)],
        Goal::Reject | Goal::Accept if is_large && game.automaton.is_deterministic() => {
            vec![(Forward, 16), (Table(if suits_bitmaps(game) { Bitmaps } else { Obstacles }), 2)]
        }
        Goal::Reject | Goal::Accept if game.grammar.has_choice(Player::Prover) => {
            vec![(Table(Obstacles), 4), (Guided, 16), (Forward, 8), (Table(Blockers), 2)]
        }
        // An inclusion check, where the search has antichains of its own.
        Goal::Reject => vec![(Forward, 2), (Table(Obstacles), 1)],
        // An emptiness check, where each family has one obstacle.
        Goal::Accept => vec![(Table(Obstacles), 4), (Forward, 2)],
    }
}
