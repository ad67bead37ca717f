//! Steps that come by themselves.

use std::time::{Duration, Instant};

use super::state::{RoundCursor, ViewState};
use crate::board::Status;
use crate::session::{Answer, Controller, Request, Session};

/// Milliseconds a step, from slow to fast.
const PACES: [u64; 7] = [4000, 2000, 1000, 500, 250, 100, 25];
const USUAL_PACE: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Track {
    /// The moves that the history already holds from here.
    Recorded,
    /// cfgame's moves; it waits for the user's.
    Moves,
    Rounds,
}

pub(super) struct Autoplay {
    pub(super) track: Option<Track>,
    pace: usize,
    due: Option<Instant>,
}

impl Default for Autoplay {
    fn default() -> Self {
        Autoplay { track: None, pace: USUAL_PACE, due: None }
    }
}

impl Autoplay {
    pub(super) fn interval(&self) -> Duration {
        Duration::from_millis(PACES[self.pace])
    }

    pub(super) fn change_pace(&mut self, by: isize) {
        self.pace = self.pace.saturating_add_signed(by).min(PACES.len() - 1);
        self.due = None;
    }

    /// When the next step is due. There is no timer while there is no step to make.
    pub(super) fn alarm(&self) -> Option<Instant> {
        self.due
    }

    pub(super) fn toggle(&mut self, track: Track) {
        self.track = self.track.xor(Some(track));
    }

    /// Makes the step that is due at `now`, if one is. A program goes from choice to choice.
    pub(super) fn step(&mut self, now: Instant, session: &mut Session, state: &mut ViewState) {
        if self.due.take_if(|due| *due <= now).is_none() || !self.has_step(session, state) {
            return;
        }
        match (self.track, session.history().next()) {
            (Some(Track::Rounds), _) => state.rounds = RoundCursor::at(state.round(session) + 1, 0),
            _ if session.is_between_moves() => session.go_to(session.history().current()),
            (Some(Track::Recorded), Some(next)) => session.go_to(next),
            _ => session.request(Request::Step),
        }
    }

    /// Sets the time of the next step. There is none unless someone `is_watching`.
    pub(super) fn schedule(
        &mut self,
        now: Instant,
        is_watching: bool,
        session: &Session,
        state: &ViewState,
    ) {
        let has_step = self.has_step(session, state) && is_watching;
        self.due = has_step.then(|| self.due.unwrap_or(now + self.interval()));
    }

    /// Whether there is a step to make now. Autoplay ends when none can come any more.
    fn has_step(&mut self, session: &Session, state: &ViewState) -> bool {
        let (rounds, approximants) = (session.rounds(), session.rounds().approximants());
        let is_ready = match self.track {
            None => None,
            Some(Track::Rounds) if state.round(session) < approximants.last_round() => Some(true),
            Some(Track::Rounds) => {
                (!approximants.is_complete() && rounds.stopped().is_none()).then_some(false)
            }
            _ if session.is_between_moves() => {
                (session.node().turn.status() != Status::OutOfReach).then_some(true)
            }
            Some(Track::Recorded) => session.history().next().map(|_| true),
            Some(Track::Moves) => {
                match (session.controller(), session.node().evaluation.advice.get()) {
                    (Some(Controller::Random), _) => Some(true),
                    (None, _) | (_, Answer::OverBudget(_)) => None,
                    (Some(Controller::User), _) | (_, Answer::Pending) => Some(false),
                    _ => Some(true),
                }
            }
        };
        self.track.take_if(|_| is_ready.is_none());
        is_ready == Some(true)
    }
}
