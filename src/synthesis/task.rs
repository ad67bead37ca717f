//! What a filling must achieve, and how much work that is worth.

use std::sync::Arc;

use crate::arena::{Arena, Tables};
use crate::budget::{Budget, Exhausted};
use crate::expression::{Habits, Operators};
use crate::format::ReadError;
use crate::format::source::Source;
use crate::game::Player;
use crate::game::ensure::{Atom, Ensure, Ltl, Notation, Property, Requirement};
use crate::program::{self, Program, Setting};
use crate::solve::pushdown::Solver;
use crate::solve::tables::Plays;

/// A part of the work gets this many steps, and so many times those that solving took.
const STEPS: u64 = 25_000_000;
const SOLVINGS: u64 = 6;
const STEPS_PER_BYTE: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Aim {
    /// Also, every run ends.
    Ends,
    /// Also, a run goes on for ever only if refuter goes on choosing.
    EndsWithItsInput,
    /// What the program says, `ensure` included.
    Wins,
}

impl Aim {
    /// Only [`Aim::Wins`] suits a program with `ensure`.
    pub(super) fn arena(self, program: &Arc<Program>) -> Arena {
        let property = Property::Formula(Ltl::Finally(Ltl::Atom(Atom::Ended).into()));
        let requirement =
            Requirement { notation: Notation::Ltl, text: "F $ended".to_owned(), property };
        let ends = || {
            Arena::of_program_with(
                program.clone(),
                Some(&Arc::new(Ensure { requirements: vec![requirement] })),
            )
        };
        match self {
            Aim::Ends => ends(),
            Aim::EndsWithItsInput => ends().excusing_endless_input(),
            Aim::Wins => Arena::of_program(program.clone()),
        }
    }

    pub(super) fn is_met(self, program: &Arc<Program>, budget: &Budget) -> Result<bool, Exhausted> {
        wins(&Solver::new(self.arena(program)), budget)
    }
}

pub(super) fn wins(solver: &Solver, budget: &Budget) -> Result<bool, Exhausted> {
    Ok(solver.winner(&solver.arena().start(budget)?, budget)? == Player::Prover)
}

/// Another text for `like`, whose settings have been written into it.
pub(super) fn read(
    like: &Program,
    text: &str,
    settings: &[Setting],
    budget: &Budget,
) -> Result<Result<Program, ReadError>, Exhausted> {
    budget.meter().spend(STEPS_PER_BYTE * text.len())?;
    Ok(program::read(Source::new(like.file(), text), settings).map(|(program, _)| program))
}

#[derive(Clone, Copy)]
pub(super) struct Task {
    pub(super) aim: Aim,
    /// The steps that it took to find the winner.
    pub(super) solving: u64,
    /// The holes also see the variables that the program itself never reads again.
    pub(super) sees_all: bool,
    pub(super) operators: Operators,
}

impl Task {
    /// For one part of the work that can be left out or given up.
    pub(super) fn steps(&self) -> u64 {
        STEPS + SOLVINGS * self.solving
    }

    /// For one of many tries, most of which fail.
    pub(super) fn few_steps(&self) -> u64 {
        2 * STEPS + self.solving
    }

    pub(super) fn plays(&self, mut program: Program, budget: &Budget) -> Result<Plays, Exhausted> {
        if self.sees_all {
            program::keep_scopes_at_holes(&mut program);
        }
        let program = Arc::new(program);
        let arena = self.aim.arena(&program).waiting_at_holes();
        let solver = Solver::new(if self.sees_all { arena.keeping_globals() } else { arena });
        Plays::new(&program, solver, self.few_steps() / 2, program.ensure.is_none(), budget)
    }

    pub(super) fn habits(&self, program: &Arc<Program>, others: &[Arc<Program>]) -> Habits {
        let mut habits = Habits::new(program, others);
        habits.operators = self.operators;
        habits
    }
}

/// A task that can be done.
pub(super) struct Start {
    pub(super) task: Task,
    pub(super) plays: Plays,
    /// With which the blind holes let it be done.
    pub(super) tables: Tables,
}
