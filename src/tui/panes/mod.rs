//! One file a pane. Each turns a [`Scene`] into a sheet, and changes nothing.

mod approximants;
mod attractor;
mod automaton;
mod boxes;
mod catalogue;
mod cut;
mod definitions;
mod derivation;
pub(super) mod edits;
mod examples;
mod form;
mod formula;
mod goal;
mod grammar;
mod growth;
mod history;
pub(super) mod jump;
mod lasso;
mod moves;
mod origin;
pub(super) mod parts;
mod pattern;
mod positions;
mod preview;
mod program;
mod region;
mod room;
mod scene;
mod summaries;
pub(super) mod transitions;
pub(super) mod why;

pub(super) use program::board::has_picture;
pub(super) use scene::Scene;
