//! Boxes, and negation-free formulas over them.
//!
//! Computing happens in an [`Algebra`], on ids into a few flat tables that are quick to compare and
//! to free. What people get to see leaves it through a [`Catalogue`], as a [`Formula`] of
//! [`NamedBox`]es that stands on its own and can be sent to another thread.

mod boxes;
mod catalogue;
mod cnf;
mod cnf_table;
mod dfa;
mod evaluation;
mod formula;
mod memo;
mod named_box;
mod operations;
mod relation;
mod simulation;
#[cfg(test)]
mod tests;
mod word;

pub(crate) use boxes::{BoxId, Boxes, Generators};
pub(crate) use catalogue::{Catalogue, Workbench};
pub(crate) use cnf::{Cnf, Order};
pub(crate) use cnf_table::{CnfTable, FormulaId};
pub(crate) use dfa::Dfa;
pub(crate) use evaluation::Evaluation;
pub(crate) use formula::{Clause, Formula};
pub(crate) use memo::Memo;
pub(crate) use named_box::NamedBox;
pub(crate) use operations::{Algebra, Operator, Subsumption};
pub(crate) use relation::{Block, Relation};
pub(crate) use simulation::Simulation;
