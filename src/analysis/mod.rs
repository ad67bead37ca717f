//! What can be asked about a position: winners, distances, best moves, regions and what-if.
//!
//! Every answer is data. The sentences about it are in [`crate::explain`].

mod blind;
mod by_proof;
mod call_results;
pub(crate) mod cut;
pub(crate) mod fixed_points;
mod invariant;
mod line;
mod lost_goal;
mod measures;
mod positions;
pub(crate) mod provenance;
mod questions;
pub(crate) mod region;
mod repairs;
mod resistance;
pub(crate) mod tables;
#[cfg(test)]
mod tests;
mod trace;
mod waits;
mod what_if;
pub(crate) mod witness;

pub(crate) use by_proof::{Flips, Needed, Scope};
pub(crate) use call_results::call_results;
pub(crate) use invariant::Invariant;
pub(crate) use line::{Line, LineEnd};
pub(crate) use lost_goal::lost_part;
pub(crate) use measures::{Repeat, measures};
pub(crate) use positions::{Positions, Reached};
pub(crate) use questions::{Advice, Analysis, Verdict};
pub(crate) use repairs::{FixedRules, fixed_rules, telling_edits};
pub(crate) use trace::PlayTrace;
pub(crate) use waits::{StrategyPlays, Visited, Wait, WaitLength, is_wait};
pub(crate) use what_if::edited_winner;
