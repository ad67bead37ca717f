//! Why a position stands as it does, and what would change that.

pub(crate) mod advice;
mod arena;
mod breach;
pub(crate) mod claims;
mod contract;
mod explanation;
mod facts;
pub(crate) mod fixed_points;
pub(crate) mod goal;
mod graph;
mod guide;
pub(crate) mod narration;
mod node;
pub(crate) mod overview;
mod plays;
pub(crate) mod preview;
mod proof;
pub(crate) mod reasons;
pub(crate) mod synthesis;
pub(crate) mod tables;
#[cfg(test)]
mod tests;
mod why_not;
mod win;
mod words;

use crate::analysis::witness;
pub(crate) use arena::Grid;
pub(crate) use breach::Breach;
pub(crate) use contract::contract;
pub(crate) use explanation::{Explanation, explain};
pub(crate) use facts::facts;
pub(crate) use graph::StrategyGraph;
pub(crate) use node::Node;
pub(crate) use proof::ProofTree;
pub(crate) use why_not::why_not;
