//! Pictures as pure layout: data and a size in, rows of text out.
//!
//! A picture is never wider than it is asked to be, and its cost depends on its size, hardly on
//! the game's. Ink only repeats what a glyph says, and every glyph has a stand-in in ASCII.

pub(crate) mod arrays;
pub(crate) mod automaton;
pub(crate) mod boxes;
mod canvas;
pub(crate) mod derivation;
mod graph;
pub(crate) mod growth;
mod ink;
pub(crate) mod region;
#[cfg(test)]
mod tests;
mod wires;

pub(crate) use graph::Diagram;
pub(crate) use ink::{Ink, Row};
