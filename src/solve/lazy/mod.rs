//! The lazy engine, which evaluates summaries only as far as a question needs, and never builds a
//! formula. `README.md` in this folder works through an example.
//!
//! The [`Oracle`] lets several *lanes* take turns on a question (`race`, `lanes`), and asks the one
//! that answers for a proof. There are two algorithms. `forward` searches from the question's state
//! set, as a play would go. `table` reads forms from the right, and computes with whole `families`
//! of state sets. `guided` is a table that grows only where a play goes. If just the winner
//! is asked for, `inclusion` first tries whether the game is a question about two automata.

mod families;
mod forward;
mod guided;
mod inclusion;
mod lanes;
mod oracle;
mod race;
mod table;
mod targets;
#[cfg(test)]
pub(crate) mod tests;

pub(super) use oracle::Lazy;
pub(crate) use oracle::Oracle;
pub(crate) use race::Cores;
pub(crate) use targets::{Target, Targets};

/// A first turn grows with the grammar and the questions, so that one lane alone solves a game that
/// is large but easy.
const STEPS_PER_SYMBOL: u64 = 64;
