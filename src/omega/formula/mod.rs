//! Formulas as the translation needs them: shared, simplified, and split into simple parts.

mod build;
mod normalise;
mod split;
mod table;

pub(super) use split::split;
pub(super) use table::{Formula, Formulas, Node, Wait};
