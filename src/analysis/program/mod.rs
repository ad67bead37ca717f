//! Winners and strategies on the game that a program is compiled to.

pub(crate) mod coach;
pub(crate) mod flips;
pub(crate) mod graph;
mod survey;
