//! What can be asked about a position: winners, distances, best moves, regions and what-if.
//!
//! Every answer is data. The sentences about it are in [`crate::explain`].

mod by_proof;
pub(crate) mod cut;
pub(crate) mod fixed_points;
mod line;
mod positions;
pub(crate) mod program;
pub(crate) mod provenance;
mod questions;
pub(crate) mod region;
mod resistance;
#[cfg(test)]
mod tests;
mod what_if;
pub(crate) mod witness;

pub(crate) use by_proof::{Flips, Needed, Scope};
pub(crate) use line::{Line, LineEnd};
pub(crate) use positions::{Positions, Reached};
pub(crate) use questions::{Advice, Analysis, Verdict};
pub(crate) use what_if::edited_winner;
