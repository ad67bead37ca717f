//! Reads what prover owes on every play, in any of its notations.

mod given;
mod table;
mod text;

pub(crate) use given::{GivenGoal, add_to_game, add_to_program};
pub(crate) use text::read;

use super::diagnostic::{Problem, Report};
use super::draft::Ensured;
use super::hoa;
use super::ltl::Vocabulary;
use crate::game::ensure::Requirement;

/// A goal of a game file, unless `report` gets an error.
pub(super) fn resolve(
    ensured: &Ensured,
    vocabulary: &mut dyn Vocabulary,
    report: &mut Report,
) -> Option<Requirement> {
    let (text, read) = match ensured {
        Ensured::Parity(table, priorities) => {
            return table::parity(table, priorities, vocabulary, report);
        }
        Ensured::Buchi(table) => return table::buchi(table, vocabulary, report),
        Ensured::Ltl(text) => (text, read(&text.value, vocabulary)),
        Ensured::Hoa(text) if hoa::is_hoa(&text.value) => {
            (text, hoa::read(&text.value, vocabulary))
        }
        Ensured::Hoa(text) => {
            let problem = Problem::new("`Hoa` takes the automaton's text, from `HOA: v1` on");
            (text, Err(problem.help("paste it between r#\" and \"#, or use --ensure FILE.hoa")))
        }
    };
    read.map_err(|problem| report.error(|| text.relocate(problem))).ok()
}
