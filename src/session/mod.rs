//! What the user is doing: a board, the tree of moves, the sides, the edits, and their analysis.
//!
//! Nothing here knows of a terminal, and nothing here waits for a solver.

mod background;
mod document;
mod evaluation;
mod exercise;
mod history;
pub(crate) mod narration;
mod nearby;
mod players;
pub(crate) mod recovery;
mod requests;
mod revision;
mod rounds;
mod saved_play;
mod state;
mod stepping;
mod studies;
#[cfg(test)]
mod tests;
pub(crate) mod transcript;
mod what_if;

pub(crate) use background::{Answer, Background, Query, Task};
pub(crate) use document::Document;
pub(crate) use evaluation::Value;
pub(crate) use exercise::{Description, Exercise};
pub(crate) use history::NodeId;
pub(crate) use players::{Controller, Players};
pub(crate) use requests::Request;
pub(crate) use revision::Change;
pub(crate) use state::{Session, Settings};
pub(crate) use stepping::Stride;
pub(crate) use studies::{Study, Trial};

pub(crate) use crate::board::Edit;
