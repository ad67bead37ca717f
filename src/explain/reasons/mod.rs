//! What the overview says, for each way to win.

mod derivation;
mod edits;
mod limits;
mod moves;
mod provers_win;
mod refuters_win;
mod repeats;
mod rules;
mod word;
mod wording;

pub(crate) use edits::{edits, needed_rules};
pub(super) use provers_win::provers_win;
pub(super) use refuters_win::{long_win, refuters_win};
pub(super) use word::marked_word;
pub(super) use wording::Wording;
