//! The exit status, and how an error is reported.

use super::print::{is_closed_pipe, note};
use crate::budget::Exhausted;

/// How a command ended; the discriminant is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Answered = 0,
    Refuted = 1,
    BadInput = 2,
    OutOfBudget = 3,
}

pub(super) fn fail(error: &anyhow::Error) -> Status {
    if is_closed_pipe(error) {
        return Status::Answered;
    }
    note(format_args!("{}", headed(error)));
    if error.is::<Exhausted>() { Status::OutOfBudget } else { Status::BadInput }
}

pub(super) fn headed(error: &anyhow::Error) -> String {
    // A diagnostic that quotes the source brings its own heading.
    let message = format!("{error:#}");
    if message.starts_with("error") { message } else { format!("error: {message}") }
}
