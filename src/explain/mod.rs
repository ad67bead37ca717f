//! Why a position stands as it does, and what would change that.

pub(crate) mod advice;
pub(crate) mod claims;
mod explanation;
pub(crate) mod fixed_points;
pub(crate) mod goal;
mod graph;
mod guide;
pub(crate) mod narration;
mod node;
pub(crate) mod overview;
mod plays;
pub(crate) mod preview;
pub(crate) mod program;
mod questions;
pub(crate) mod reasons;
pub(crate) mod synthesis;
#[cfg(test)]
mod tests;
mod why_not;
mod win;
mod words;

use crate::analysis::witness;
pub(crate) use explanation::Explanation;
pub(crate) use goal::goal;
pub(crate) use graph::StrategyGraph;
pub(crate) use node::Node;
pub(crate) use questions::{explain, strategy_graph};
pub(crate) use why_not::why_not;
