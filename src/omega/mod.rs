//! The meaning of `ensure`: a parity automaton for the engines, and a direct reading on lassos.
//!
//! The formulas are split into simple parts ([`formula`]). Each part, and each automaton that the
//! user gave, becomes a deterministic [`factor`] whose steps set marks. The goal is then a condition
//! on the marks that recur, which [`zielonka`] turns into priorities.

mod bdd;
mod factor;
mod formula;
mod lasso;
mod owed;
mod parity;
#[cfg(test)]
mod tests;
mod vacuity;
mod zielonka;

pub(crate) use lasso::{Breach, Lasso};
pub(crate) use owed::Owed;
pub(crate) use parity::{GoalState, ParityAutomaton};
pub(crate) use vacuity::vacuous_parts;
