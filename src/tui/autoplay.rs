//! Steps that come by themselves.

use std::time::{Duration, Instant};

/// Milliseconds a step, from slow to fast.
const PACES: [u64; 7] = [4000, 2000, 1000, 500, 250, 100, 25];
const USUAL_PACE: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Track {
    /// The moves that the history already holds from here.
    Recorded,
    /// The program's moves; it waits for the user's.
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

    /// Whether a step is due at `now`.
    pub(super) fn rings(&mut self, now: Instant) -> bool {
        self.due.take_if(|due| *due <= now).is_some()
    }

    pub(super) fn wind(&mut self, has_step: bool, now: Instant) {
        self.due = has_step.then(|| self.due.unwrap_or(now + self.interval()));
    }
}
