//! What a file holds.

use super::mata::Symbolic;
use crate::import::machine::Machine;
use crate::import::tree::Tree;

pub(in crate::import) enum Document<'a> {
    Grammar(Box<Tree<'a>>),
    Automaton(Machine),
    /// An automaton whose labels are formulas, which become letters once both files are read.
    Symbolic(Box<Symbolic<'a>>),
    /// In the syntax of game files.
    Regex(String),
}
