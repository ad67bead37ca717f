//! What a file holds.

use super::mata::{Nfa, Symbolic};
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

impl<'a> From<Nfa<'a>> for Document<'a> {
    fn from(nfa: Nfa<'a>) -> Self {
        match nfa {
            Nfa::Explicit(machine) => Document::Automaton(machine),
            Nfa::Bits(automaton) => Document::Symbolic(automaton),
        }
    }
}
