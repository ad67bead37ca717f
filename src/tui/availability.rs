//! Why a command cannot be given now. The same answer keeps it out of the hint bar.

use super::command::{Command, General, Navigate, Play, Question, Rounds};
use super::state::ViewState;
use super::views::{Pane, View};
use crate::board::Status;
use crate::game::counted;
use crate::session::{Answer, Controller, Session};

const OVER: &str = "The play is over. `←` takes a move back, and `0` restarts.";

pub(super) fn refusal(command: Command, session: &Session, state: &ViewState) -> Option<String> {
    let history = session.history();
    let unless = |condition: bool, why: &str| (!condition).then(|| why.to_owned());
    match command {
        // It is played after the move that is awaited, if it is legal then.
        Command::Play(Play::Listed(_)) | Command::Escape if session.is_waiting() => None,
        Command::Escape if session.revising().is_some() => None,
        Command::Look(Navigate::Show(view)) if !state.views().contains(&view) => {
            Some(format!("This game has no {} view.", view.title()))
        }
        Command::Ask(Question::Form) if session.board().rules().is_none() => {
            Some("A program starts in main. `i` changes its constants.".to_owned())
        }
        Command::Choose if state.focus == Pane::Why && !state.trees.has_proof() => {
            unless(state.trees.explained_line().is_some(), "There is no play to go through.")
        }
        Command::Look(Navigate::Fold(_)) if state.focus == Pane::Why => {
            unless(state.trees.has_proof(), "Nothing unfolds here. `t` shows the tree of plays.")
        }
        // The selected row is about to be another.
        Command::Choose | Command::WhatIf(_) if state.focus == Pane::Tables => unless(
            session.revising().is_none() && state.table_row(session).is_some(),
            "No entry is selected yet.",
        ),
        Command::Ask(Question::SaveFilled) => {
            unless(session.filled().is_some(), "There is no filled program to save.")
        }
        Command::Play(Play::Forward | Play::Next | Play::Step) if session.is_between_moves() => {
            unless(
                session.node().turn.status() != Status::OutOfReach,
                "The next choice is too far off. `.` runs one statement.",
            )
        }
        Command::Play(Play::Listed(_)) if session.is_between_moves() => {
            Some("There is no choice at this statement. `→` runs to the next.".to_owned())
        }
        Command::Play(Play::Ahead(_)) => unless(session.outcome().is_none(), OVER),
        Command::Play(Play::Listed(rule)) => why_not_playable(session, rule),
        Command::Play(Play::Next) if history.next().is_some() => None,
        Command::Play(Play::Step | Play::Next) => why_no_step(session),
        Command::Play(Play::Demonstrate | Play::Autoplay) => {
            unless(session.outcome().is_none(), OVER)
        }
        Command::Play(Play::Back | Play::Restart | Play::Behind(_)) => {
            unless(!session.is_at_the_start(), "This is the start of the play.")
        }
        Command::Play(Play::Forward) => {
            unless(history.next().is_some(), "No move has been played from here yet.")
        }
        Command::Play(Play::Swap) => unless(
            session.players().is_none_or(|players| players != players.swapped()),
            "Both sides have the same player. `S` chooses the players.",
        ),
        Command::Rounds(Rounds::GoOn) => {
            unless(session.is_over_budget(), "Nothing has run out of budget here.")
        }
        Command::Rounds(_) if !Pane::Approximants.applies_to(&**session.board()) => {
            Some("This game has no approximants. `r` shows its fixed points.".to_owned())
        }
        Command::Rounds(Rounds::Earlier) => {
            unless(state.round(session) > 0, "This is round 0, the first.")
        }
        Command::Rounds(Rounds::Later) => why_no_later_round(session, state),
        Command::Rounds(Rounds::NextBox | Rounds::PreviousBox) => unless(
            !state.approximant(session)?.formula.is_false(),
            "This approximant is false: it has no box.",
        ),
        Command::Escape => unless(
            state.view != View::Play || state.is_zoomed || state.lesson.is_some(),
            "This is the board. `O` opens the gallery, and `q` quits.",
        ),
        Command::General(General::Editor) => unless(
            session.origin().path().is_some(),
            "This game has no file of its own. `E` saves it as one, and `O` opens that.",
        ),
        _ => None,
    }
}

fn why_not_playable(session: &Session, rule: usize) -> Option<String> {
    let count = session.move_count();
    match session.turn().zip(session.controller()) {
        None => Some(OVER.to_owned()),
        Some((_, Controller::User)) if rule < count => None,
        Some((_, Controller::User)) => {
            Some(format!("You have only {} to pick from.", counted(count, "move")))
        }
        Some((turn, _)) => Some(format!(
            "cfgame plays {turn}: `Enter` lets it move, `s` swaps sides, and `S` has more."
        )),
    }
}

fn why_no_step(session: &Session) -> Option<String> {
    match (session.controller(), session.node().evaluation.advice.get()) {
        (None, _) => Some(OVER.to_owned()),
        (Some(Controller::User | Controller::Strategy), Answer::OverBudget(why)) => Some(format!(
            "The strategy has no move, since {why}. `>` goes on, and `S` changes the players."
        )),
        _ => None,
    }
}

fn why_no_later_round(session: &Session, state: &ViewState) -> Option<String> {
    let rounds = session.rounds();
    let last = rounds.approximants().last_round();
    (state.round(session) == last).then(|| match rounds.stopped() {
        _ if rounds.approximants().is_complete() => format!("Round {last} is the fixed point."),
        Some(why) => format!("There is no round {}: {why}. `>` goes on.", last + 1),
        None => format!("Round {} is being computed.", last + 1),
    })
}
