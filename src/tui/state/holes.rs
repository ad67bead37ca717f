//! The rows of the user's tables for the blind holes, and the option that she is about to enter.

use crate::analysis::tables::OpenEntry;
use crate::program::{Attempt, ChoiceId};
use crate::session::Session;

#[derive(Clone, Copy)]
pub(in crate::tui) enum TableRow<'a> {
    Filled(&'a Attempt),
    Open(&'a OpenEntry),
}

impl<'a> TableRow<'a> {
    /// What is filled, in that order, and then what is open.
    pub(in crate::tui) fn all(session: &'a Session) -> Vec<Self> {
        let open = session.studies().tables.get().known().into_iter().flat_map(|it| &it.0.open);
        session.what_if().attempts().map(Self::Filled).chain(open.map(Self::Open)).collect()
    }

    pub(in crate::tui) fn hole(self) -> ChoiceId {
        match self {
            Self::Filled(attempt) => attempt.hole(),
            Self::Open(entry) => entry.hole,
        }
    }

    /// The attempt to toggle: an open entry gets the option that is `offset` steps from its first.
    pub(in crate::tui) fn attempt(self, offset: isize) -> Option<Attempt> {
        match self {
            Self::Filled(attempt) => Some(attempt.clone()),
            Self::Open(OpenEntry { hole, seen, turn }) => {
                let options = &turn.machine()?.choice()?.options;
                let option = options[offset.rem_euclid(options.len() as isize) as usize];
                Some(Attempt::Entry(*hole, seen.clone(), option))
            }
        }
    }
}
