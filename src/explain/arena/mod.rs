//! The overview of a board with an arena: a program, or rules with `ensure`.
//!
//! It is told from plays and small conditions, which the solver gives without the whole game.

mod boards;
mod filling;
mod liveness;
mod moves;
mod play;
mod refuter;
mod sections;
#[cfg(test)]
mod tests;

pub(crate) use boards::{drawn, is_grid};
pub(crate) use sections::account;
