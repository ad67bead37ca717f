//! Why a position stands as it does, and what would change that.

mod analyst;
pub(crate) mod certificate;
mod claims;
pub(crate) mod cut;
mod explanation;
mod graph;
mod guide;
mod node;
pub(crate) mod overview;
mod plays;
pub(crate) mod program;
pub(crate) mod provenance;
pub(crate) mod reasons;
pub(crate) mod region;
#[cfg(test)]
mod tests;
mod what_if;
mod why_not;
mod win;
mod witness;
mod words;

pub(crate) use analyst::Analyst;
pub(crate) use explanation::Explanation;
pub(crate) use graph::StrategyGraph;
pub(crate) use node::Node;
pub(crate) use what_if::{Flips, Needed, Scope};
