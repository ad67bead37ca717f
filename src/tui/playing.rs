//! The commands that make moves, take them back, and step through the rounds.

use super::autoplay::{Autoplay, Track};
use super::command::{Play, Rounds};
use super::state::{RoundCursor, ViewState};
use super::views::Pane;
use crate::game::Player;
use crate::session::{Controller, Players, Request, Session};
use crate::solve::formulas::Reduction;

pub(super) fn play(
    command: Play,
    session: &mut Session,
    state: &mut ViewState,
    autoplay: &mut Autoplay,
) {
    let (history, is_between) = (session.history(), session.is_between_moves());
    let (next, previous, root) = (history.next(), history.previous(), history.root());
    if matches!(
        command,
        Play::Back | Play::Forward | Play::Next | Play::Restart | Play::Ahead(_) | Play::Behind(_)
    ) {
        autoplay.track = None;
    }
    match command {
        Play::Forward | Play::Next | Play::Step if is_between => session.go_to(history.current()),
        Play::Forward | Play::Next if let Some(next) = next => session.go_to(next),
        Play::Forward => {}
        Play::Back | Play::Restart => match previous {
            Some(previous) if command == Play::Back => session.go_to(previous),
            Some(_) => session.go_to(root),
            None => session.request(Request::Rewind),
        },
        Play::Ahead(stride) if is_between => session.request(Request::Forward(stride)),
        Play::Ahead(_) => step_into_the_choice(session, state.selected_move(session)),
        Play::Behind(stride) => session.request(Request::Back(stride)),
        // A key that is typed ahead is for a list that is not on the screen yet.
        Play::Listed(place) if session.is_waiting() => session.request(Request::Move(place)),
        Play::Listed(place) => {
            session.request(Request::Move(state.move_order(session).move_at(place)))
        }
        Play::Step | Play::Next => session.request(Request::Step),
        Play::Swap => {
            let turn = session.turn().unwrap_or(Player::Refuter);
            let players = session.players().unwrap_or(Players::challenge(turn, Controller::User));
            session.set_players(players.swapped());
        }
        Play::HideValues => state.hides_values ^= true,
        Play::Autoplay => {
            autoplay.toggle(if next.is_some() { Track::Recorded } else { Track::Moves });
        }
        Play::Demonstrate => {
            let winner = session.node().evaluation.value.winner.known();
            let players = winner.map(|it| Players::challenge(it.opponent(), Controller::Random));
            session.set_players(players.unwrap_or(Players::both(Controller::Strategy)));
            autoplay.track = Some(Track::Moves);
        }
        Play::Faster => autoplay.change_pace(1),
        Play::Slower => autoplay.change_pace(-1),
    }
}

/// Takes the selected option, or for the other side the recorded one or the strategy's, and stops
/// at its first statement.
fn step_into_the_choice(session: &mut Session, selected: Option<usize>) {
    match (session.controller().zip(selected), session.history().next()) {
        (Some((Controller::User, selected)), _) => session.request(Request::Move(selected)),
        (_, Some(recorded)) => session.go_to(recorded),
        _ => session.request(Request::Step),
    }
    session.request(Request::Rewind);
}

pub(super) fn rounds(
    command: Rounds,
    session: &mut Session,
    state: &mut ViewState,
    autoplay: &mut Autoplay,
) {
    let (approximants, round) = (session.rounds().approximants(), state.round(session));
    let atoms = state.approximant(session).map_or(0, |it| it.formula.size()).max(1);
    match command {
        Rounds::Earlier => state.rounds = RoundCursor::at(round.saturating_sub(1), 0),
        Rounds::Later => state.rounds = RoundCursor::at(round + 1, 0),
        Rounds::NextBox => state.rounds.atom = (state.rounds.atom + 1) % atoms,
        Rounds::PreviousBox => state.rounds.atom = (state.rounds.atom + atoms - 1) % atoms,
        Rounds::Cell { row, round, atom } => {
            (state.focus, state.rounds) = (Pane::Approximants, RoundCursor::at(round, atom));
            state.select(Pane::Approximants, row);
        }
        Rounds::Reduce => {
            session.set_reduction(match approximants.reduction() {
                Reduction::Exact => Reduction::Subsumed,
                Reduction::Subsumed => Reduction::Exact,
            });
            state.rounds.atom = 0;
        }
        Rounds::GoOn => {
            session.go_on();
            state.rounds = RoundCursor::default();
        }
        Rounds::Autoplay => {
            if autoplay.track.is_none() && round == approximants.last_round() {
                state.rounds = RoundCursor::at(0, 0);
            }
            autoplay.toggle(Track::Rounds);
        }
    }
}
