//! The simplest kind of filling that meets the strongest aim that can be met.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::filling::{Filling, Rows, constant};
use super::shorten::{self, Case};
use super::task::{Aim, Start, Task, read, wins};
use super::write::uses_comforts;
use super::{memory, variants};
use crate::arena::Tables;
use crate::budget::{Budget, Exhausted};
use crate::expression::Operators;
use crate::program::Program;
use crate::program::code::Op;
use crate::solve::pushdown::Solver;
use crate::solve::tables::{AtHole, Codes, Ending, Found, Grade, Request, Visibility, blind};

/// Finding out whether an aim can be met gets this many times the steps of other parts.
const SHARE_OF_AN_AIM: u64 = 8;

pub(super) struct Best {
    pub(super) filling: Filling,
    pub(super) aim: Aim,
    pub(super) operators: Operators,
    /// It is known that no stronger aim can be met.
    pub(super) is_best: bool,
}

/// `None` if refuter wins.
pub(super) fn filling(program: &Arc<Program>, budget: &Budget) -> Result<Option<Best>, Exhausted> {
    let part = budget.part();
    let tables = match program.has_blind_holes() {
        true => blind::tables(program, &part)?,
        false => Aim::Wins.is_met(program, &part)?.then(Tables::whole),
    };
    let Some(tables) = tables else { return Ok(None) };
    let operators = match (uses_comforts(program), &program.ensure) {
        (true, _) if program.functions.iter().any(|it| ["min", "max"].contains(&&*it.name)) => {
            Operators::Xor
        }
        (true, _) => Operators::All,
        (false, Some(_)) => Operators::Plain,
        (false, None) => Operators::XorIfNeeded,
    };
    let aims: &[_] = if program.ensure.is_some() {
        &[Aim::Wins]
    } else {
        &[Aim::Ends, Aim::EndsWithItsInput, Aim::Wins]
    };
    let assumes = program.code.iter().any(|it| matches!(it.op, Op::Assume(_)));
    let (mut stopping, mut is_best) = (None, true);
    for &aim in aims {
        let task =
            Task { aim, solving: part.steps(), sees_all: !program.has_blind_holes(), operators };
        let start = Start::new(program, task, &tables, budget)?;
        is_best &= start.is_some() && stopping.is_none();
        let Some(start) = start.flatten() else { continue };
        let (filling, ending) = start.filling(budget)?;
        match (ending, stopping.take()) {
            // To end by breaking an assumption is no merit, if `main` can return instead.
            (Some(Ending::Stops), None) if aim == Aim::Ends && assumes => {
                stopping = Some(Best { filling, aim, operators, is_best })
            }
            (Some(Ending::Returns), _) | (_, None) => {
                return Ok(Some(Best { filling, aim, operators, is_best }));
            }
            (_, stopping) => return Ok(stopping),
        }
    }
    unreachable!("prover wins, so the last aim can be met")
}

impl Start {
    /// `Some(None)` if the aim cannot be met, and `None` if that is too hard to tell. `winning` are tables that win.
    fn new(
        program: &Program,
        mut task: Task,
        winning: &Tables,
        budget: &Budget,
    ) -> Result<Option<Option<Self>>, Exhausted> {
        let text = program.edited_text(&[]);
        loop {
            let own = read(program, &text, &[], budget)?.expect("it differs only by its settings");
            let (mut plays, part) = (task.plays(own, budget)?, budget.part());
            let steps = match (task.sees_all, task.aim) {
                (true, _) => 2 * task.steps(),
                (false, Aim::Wins) => u64::MAX,
                (false, _) => SHARE_OF_AN_AIM * task.steps(),
            };
            let outcome = part.attempt(steps, |budget| {
                if !program.has_blind_holes() {
                    return Ok(wins(plays.solver(), budget)?.then(Tables::whole));
                }
                let arena = plays.solver().arena().with_tables(winning.clone());
                match task.aim == Aim::Wins || wins(&Solver::new(arena), budget)? {
                    true => Ok(Some(winning.clone())),
                    false => plays.blind_tables(budget),
                }
            })?;
            match outcome {
                None if task.sees_all => task.sees_all = false,
                outcome => {
                    task.solving = task.solving.max(part.steps());
                    plays.allow_advice(2 * task.steps());
                    return Ok(outcome.map(|it| it.map(|tables| Start { task, plays, tables })));
                }
            }
        }
    }

    /// With the best way in which it can end, if that is known.
    fn filling(mut self, budget: &Budget) -> Result<(Filling, Option<Ending>), Exhausted> {
        let (task, no_codes) = (self.task, Codes::default());
        let request = Request::beside(&no_codes);
        // Tables for blind holes are known already, and shortening tries constants for them.
        let steps = if self.plays.program().has_blind_holes() { 0 } else { task.few_steps() };
        let constants = self.plays.search_within(
            Request { sight: Visibility::Nothing, ..request },
            steps,
            budget,
        )?;
        let mut best = constants.map(|found| (Visibility::Nothing, found));
        if best.as_ref().is_none_or(|(_, found)| found.grade > self.ideal(found)) {
            let hint = self.plays.table_of(&self.tables);
            self.plays.allow_advice(4 * task.steps());
            let found = self.plays.search_within(
                Request { hint: Some(&hint), ..request },
                6 * task.steps(),
                budget,
            )?;
            let is_better =
                |found: &Found| best.as_ref().is_none_or(|best| found.grade < best.1.grade);
            best = found.filter(is_better).map(|found| (Visibility::Variables, found)).or(best);
        }
        // A stall after only some inputs is not worth adding memory for.
        let (ending, ideal) = (best.as_ref().map(|it| it.1.grade.ending), self.plays.best_ending());
        if ending.is_none_or(|ending| ideal.is_some_and(|ideal| ideal < ending))
            && let Some(better) = memory::filling(&self, ending, budget)?
        {
            return Ok(better);
        }
        let (sight, found) = best.expect("with enough memory there is a filling");
        let program = self.plays.program().clone();
        let constants = (sight == Visibility::Nothing).then(|| {
            let option = |(_, at): (usize, &AtHole)| (at.hole, found.table[&at.view(sight)]);
            let options = FxHashMap::from_iter(self.plays.holes_in(&found.walk).map(option));
            options
                .into_iter()
                .map(|(hole, option)| (hole, constant(&program, hole, option)))
                .collect()
        });
        let mut case = Case { plays: self.plays, found };
        let filling = match constants {
            Some(codes) => Filling::new(&program, codes, Rows::default()),
            None => shorten::filling(
                std::slice::from_mut(&mut case),
                &task.habits(&program, &[]),
                no_codes,
                task,
                budget,
            )?,
        };
        Ok((variants::generalised(filling, case, task, budget)?, ending))
    }

    fn ideal(&self, found: &Found) -> Grade {
        Grade { ending: self.plays.best_ending().unwrap_or(found.grade.ending), stalls: false }
    }
}
