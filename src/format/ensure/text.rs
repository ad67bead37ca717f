//! A goal that is one text: a formula, or an automaton in HOA.

use crate::format::diagnostic::Problem;
use crate::format::hoa;
use crate::format::ltl::{self, Vocabulary};
use crate::game::ensure::Requirement;

/// A problem marks a slice of `text`.
pub(crate) fn read<'a>(
    text: &'a str,
    vocabulary: &mut dyn Vocabulary,
) -> Result<Requirement, Problem<'a>> {
    if hoa::is_hoa(text) { hoa::read(text, vocabulary) } else { ltl::read(text, vocabulary) }
}
