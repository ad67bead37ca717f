//! The deterministic automata whose product is a goal's parity automaton.

mod analysis;
mod deterministic;
mod formula;
mod interface;
mod progression;
mod safra;

use std::sync::Arc;

pub(super) use formula::FormulaFactor;
pub(super) use interface::{Factor, Outlook, Remainder};

use super::bdd::Bdds;
use crate::budget::{Exhausted, Meter};
use crate::game::ensure::OmegaAutomaton;

/// The factor of an automaton that the user gave. Its marks are numbered from `first_mark`.
pub(super) fn of_automaton(
    automaton: &Arc<OmegaAutomaton>,
    first_mark: usize,
    conditions: &mut Bdds,
    meter: &mut Meter,
) -> Result<Box<dyn Factor>, Exhausted> {
    let analysis = analysis::analyse(automaton, first_mark, conditions, meter)?;
    let automaton = Arc::clone(automaton);
    Ok(if analysis.is_deterministic {
        Box::new(deterministic::Deterministic::new(automaton, analysis, first_mark))
    } else {
        Box::new(safra::Safra::new(automaton, analysis, first_mark, conditions, meter)?)
    })
}
