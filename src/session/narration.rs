//! Which sentences tell of the current position.

use super::players::Controller;
use super::state::Session;
use crate::board::Status;
use crate::explain::narration::{self, Chooser};
use crate::game::Player;

/// How a sentence bears on the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Calm,
    Blunder,
    Decided(Player),
}

/// What the last move did. Without `verdicts` it does not give away who wins.
pub(crate) fn narration(session: &Session, verdicts: bool) -> Vec<(String, Tone)> {
    let (history, node) = (session.history(), session.node());
    let chooser = match node.chosen_by {
        Some(Controller::User) => Chooser::Reader,
        Some(Controller::Random) => Chooser::Chance,
        _ => Chooser::Player,
    };
    let last_move = narration::last_move(&node.turn, chooser, node.closed_loop.is_none());
    let mut told = Vec::from_iter(last_move.map(|sentence| (sentence, Tone::Calm)));
    let is_blunder = verdicts && history.is_blunder(history.current());
    if let Some(&winner) = node.evaluation.value.winner.known().filter(|_| is_blunder) {
        told.push((narration::blunder(winner), Tone::Blunder));
    }
    let closed_loop = node.closed_loop.filter(|_| !session.is_between_moves());
    told.extend(match (session.outcome(), closed_loop) {
        (Some(winner), _) => Some((narration::end(&node.turn), Tone::Decided(winner))),
        (_, Some(it)) => Some((narration::closed_loop(&node.turn, it), Tone::Decided(it.winner))),
        _ if node.turn.status() == Status::OutOfReach => {
            Some((narration::end(&node.turn), Tone::Calm))
        }
        _ => told.is_empty().then(|| (narration::aim(&**session.board()), Tone::Calm)),
    });
    told
}
