//! Reads formulas of linear temporal logic, in Spot's syntax and with Spot's precedences.

mod lexer;
mod parser;
mod vocabulary;

pub(crate) use vocabulary::{NON_TERMINAL, Vocabulary, atom_named};

use super::diagnostic::Problem;
use crate::game::ensure::{Notation, Property, Requirement};

/// A problem marks a slice of `text`.
pub(crate) fn read<'a>(
    text: &'a str,
    vocabulary: &mut dyn Vocabulary,
) -> Result<Requirement, Problem<'a>> {
    let formula = parser::parse(&lexer::tokens(text, vocabulary)?)?;
    let (text, property) = (text.to_owned(), Property::Formula(formula));
    Ok(Requirement { notation: Notation::Ltl, text, property })
}
