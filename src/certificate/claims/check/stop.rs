//! How a check ends early: at a flaw, or when its budget runs out.

use crate::budget::Exhausted;

pub(super) type Checked<T> = Result<T, Stop>;

pub(super) enum Stop {
    Flaw(String),
    Budget(Exhausted),
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Stop::Budget(exhausted)
    }
}

pub(super) fn require(holds: bool, flaw: impl FnOnce() -> String) -> Checked<()> {
    if holds { Ok(()) } else { Err(Stop::Flaw(flaw())) }
}

pub(super) fn within<T>(place: impl FnOnce() -> String, outcome: Checked<T>) -> Checked<T> {
    outcome.map_err(|stop| match stop {
        Stop::Flaw(message) => Stop::Flaw(format!("{}: {message}", place())),
        other => other,
    })
}
