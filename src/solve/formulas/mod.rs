//! Summaries as formulas over boxes: the grammar read as equations, and their least solution.

mod approximants;
#[cfg(test)]
pub(crate) mod by_definition;
mod engines;
mod equations;
mod iteration;
mod kleene;
mod predicate;

pub(crate) use approximants::{Approximants, Reduction, least_round};
pub(crate) use engines::{Antichain, Naive, Worklist};
pub(super) use equations::Domain;
pub(super) use iteration::{Iteration, Judge};
pub(crate) use kleene::Kleene;
pub use predicate::StateRelation;
pub(crate) use predicate::{box_automaton, decide_by_predicate};
