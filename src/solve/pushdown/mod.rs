//! Parity games on an [`Arena`](crate::arena::Arena), solved as far as the question needs.
//!
//! A `search` grows a finite `graph` and solves it by `parity`. What the graph's nodes stand for is
//! up to a construction: `stacks` or `claims`. The `solver` gives several searches turns, and `draft`
//! writes the first one's win down as a controller. `safety` takes the large games in which only
//! refuter chooses, and `reference` is the construction itself, for tests.

mod claims;
mod contexts;
mod deepening;
mod draft;
mod exits;
mod graph;
mod packed;
mod parity;
pub(crate) mod reference;
mod safety;
mod search;
mod shortcuts;
mod solver;
mod stack_keys;
mod stacks;
mod strategy;
#[cfg(test)]
mod tests;
mod whole;

pub(crate) use solver::Solver;
pub(crate) use strategy::Strategy;
pub(crate) use whole::{Exploration, Next, Resumes, WholeArena};
