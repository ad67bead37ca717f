//! The overview of a board with an arena: a program, or rules with `ensure`.
//!
//! It is told from plays and small conditions, which the solver gives without the whole game.

mod boards;
mod filling;
mod moves;
mod play;
mod refuter;
mod rules;
mod sections;
#[cfg(test)]
mod tests;
mod waits;

pub(crate) use boards::Grid;
pub(crate) use sections::account;
