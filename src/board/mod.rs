//! What the user sees of a game, whatever it was read from: the choices, where they lead, what they
//! are called, and the edits that make sense.
//!
//! Game files and grammars are boards of [`rules`], and programs of [`program`]. Everything above
//! this layer is written once, for a [`Board`] and its [`Turn`]s.

mod edit;
mod interface;
mod program;
mod rules;
mod turn;

pub(crate) use edit::{Edit, NamedEdit};
pub(crate) use interface::Board;
pub(crate) use program::ProgramBoard;
pub(crate) use rules::RulesBoard;
pub(crate) use turn::{Status, Turn};
