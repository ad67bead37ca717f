//! Memory for holes that the variables do not tell enough.
//!
//! Each sort is added to the text, with holes wherever it is set. The result is a program like any
//! other, whose holes need only its variables. The sorts that read best are tried first, each for a
//! bounded number of steps; `machine` always succeeds.

mod base;
mod caller;
mod colours;
mod extension;
mod machine;
mod phases;
mod places;
mod turn;
mod unroll;

use self::base::{Base, Outcome, blind_codes};
use super::task::Start;
use crate::budget::Budget;
use crate::solve::tables::Ending;

/// Round-robin is tried for at most this many holes.
const MOST_TURNS: usize = 6;
/// A table for when to set a global is looked for up to this many values.
const MOST_PHASES: usize = 4;
/// A schedule is tried with each of this many globals.
const MOST_SCHEDULES: usize = 3;

/// A filling with how it can end, if that is known. There is one unless there is one `to_beat`.
pub(super) fn filling(start: &Start, to_beat: Option<Ending>, budget: &Budget) -> Outcome {
    let base = &Base { start, blind: blind_codes(start, budget)?, to_beat, budget };
    let program = start.plays.program();
    let sighted = Vec::from_iter(
        program.holes().filter(|hole| program.choices[hole.index()].using.is_none()),
    );
    if sighted.is_empty() && to_beat.is_some() {
        return Ok(None);
    }
    let mut sorts: Vec<Box<dyn Fn() -> Outcome>> =
        vec![Box::new(|| base.with_caller(Some(2), true))];
    // To take turns is a way to be fair. Where that is not asked for, it could win only by chance.
    let wants_fairness = program.ensure.is_some();
    for &hole in sighted.iter().take(MOST_TURNS).filter(|_| wants_fairness) {
        sorts.push(Box::new(move || base.with_turn(hole)));
    }
    sorts.push(Box::new(|| base.with_caller(Some(2), false)));
    sorts.push(Box::new(|| base.with_caller(Some(3), false)));
    sorts.push(Box::new(|| base.with_caller(None, true)));
    for count in 2..=MOST_PHASES {
        let globals = program.globals.iter().filter(|it| it.shape.is_empty()).take(MOST_SCHEDULES);
        for global in [None].into_iter().chain(globals.map(|it| Some(&*it.name))) {
            if let ([hole], true) = (&sighted[..], wants_fairness) {
                sorts.push(Box::new(move || base.with_schedule(*hole, count, global)));
            }
        }
        if count < MOST_PHASES {
            sorts.push(Box::new(move || base.with_phases(count)));
        }
    }
    if to_beat.is_none() {
        sorts.push(Box::new(|| Ok(Some((base.with_machine()?, None)))));
    }
    sorts.iter().map(|sort| sort()).find_map(Result::transpose).transpose()
}
