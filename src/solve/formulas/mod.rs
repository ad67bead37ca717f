//! Summaries as formulas over boxes: the grammar read as equations, and their least solution.

mod approximants;
mod equations;
mod kleene;

pub(crate) use approximants::{Approximants, least_round};
pub(crate) use kleene::{Kleene, Reduction};

#[cfg(test)]
pub(crate) mod by_definition;
