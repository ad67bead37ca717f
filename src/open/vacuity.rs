//! Warns of the parts of a goal that hold only because some event never occurs.

use std::sync::Arc;

use crate::arena::Arena;
use crate::board::Board;
use crate::budget::{Budget, Exhausted};
use crate::explain::goal::atom;
use crate::format::diagnostic::{Diagnostic, Problem, Report};
use crate::format::source::Source;
use crate::game::ensure::{Atom, Ensure, Ltl, Notation, Property, Requirement};
use crate::game::{Game, elided};
use crate::omega::vacuous_parts;
use crate::solve::pushdown::Exploration;

/// Some hundredths of a second. In a larger game an event that has not been met gets no warning.
const EFFORT: u64 = 1 << 22;
const LONGEST_QUOTED: usize = 100;

pub(super) fn warnings(board: &dyn Board, budget: &Budget) -> Vec<Diagnostic> {
    let attempt = |ensure: &Arc<Ensure>| budget.attempt(EFFORT, |part| find(board, ensure, part));
    let found = board.ensure().map(attempt);
    let source = Source::default();
    let mut report = Report::new(&source);
    for problem in found.and_then(Result::ok).flatten().unwrap_or_default() {
        report.warn(|| problem);
    }
    report.finish(Some(())).map(|((), warnings)| warnings).unwrap_or_default()
}

fn find(
    board: &dyn Board,
    ensure: &Ensure,
    budget: &Budget,
) -> Result<Vec<Problem<'static>>, Exhausted> {
    let (mut absent, meter) = (ensure.atoms(), &mut budget.meter());
    if ensure.requirements.iter().all(|it| it.notation != Notation::Ltl) {
        return Ok(Vec::new());
    }
    let arena = watching(board, &absent);
    absent.retain(|atom| matches!(atom, Atom::Letter(_) | Atom::Condition(_)));
    let (mut exploration, mut is_complete) = (Exploration::new(&arena, meter)?, false);
    while !is_complete && !absent.is_empty() {
        is_complete = exploration.advance(meter)?;
        for step in arena.stepper().tracker().steps() {
            meter.spend(32 + absent.len())?;
            absent.retain(|&atom| !step.moment.holds(atom));
        }
    }
    if absent.is_empty() {
        return Ok(Vec::new());
    }
    let parts = vacuous_parts(ensure, |it| absent.contains(&it), meter)?;
    let turn = board.start(budget)?;
    let problem = |(part, cause): (Ltl, Atom)| {
        let part = part.spell(&|it| atom(&turn, it));
        let never = if matches!(cause, Atom::Letter(_)) { "never occurs" } else { "is never true" };
        let (part, cause) = (elided(&part, LONGEST_QUOTED), atom(&turn, cause));
        Problem::new(format!("`{part}` holds only because `{cause}` {never}"))
    };
    Ok(parts.into_iter().map(problem).collect())
}

/// The board's arena with a goal of one state, which reads `atoms` and cuts no play short.
fn watching(board: &dyn Board, atoms: &[Atom]) -> Arena {
    let any = Ltl::any(atoms.iter().copied().chain([Atom::Idle]).map(Ltl::Atom).collect());
    let property = Property::Formula(Ltl::Globally(Arc::new(Ltl::Finally(Arc::new(any)))));
    let requirement = Requirement { notation: Notation::Ltl, text: String::new(), property };
    let ensure = Some(Arc::new(Ensure { requirements: vec![requirement] }));
    match (board.program(), board.rules()) {
        (Some(program), _) => Arena::of_program_with(program.clone(), ensure.as_ref()),
        (None, rules) => {
            let game = Game::clone(rules.expect("a board has rules or a program"));
            Arena::of_rules(&Game { ensure, ..game.without_language() })
        }
    }
}
