//! What can be asked about a position: winners, distances, best moves, regions and what-if.
//!
//! Every answer is data. The sentences about it are in [`crate::explain`].

mod analyst;
pub(crate) mod cut;
pub(crate) mod program;
pub(crate) mod provenance;
pub(crate) mod region;
mod what_if;
pub(crate) mod witness;

pub(crate) use analyst::Analyst;
pub(crate) use what_if::{Flips, Needed, Scope};
