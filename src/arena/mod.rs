//! A pushdown game that is made as it is explored, in product with its goal.
//!
//! Rules and programs look alike from here on. Engines and the verifier ask a [`Stepper`] for the
//! moves at one vertex; a play goes from one [`Configuration`] to the next.

mod configuration;
mod goal;
mod holes;
pub(crate) mod key;
mod moves;
mod program;
mod recursion;
mod rules;
mod stepper;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

pub(crate) use configuration::{Configuration, Status};
use configuration::{Frames, Walk};
pub(crate) use goal::LOWEST_OF_A_MOMENT;
use goal::{SharedGoal, Tracker};
use holes::Holes;
pub(crate) use holes::{Choice, Entry, Tables};
pub(crate) use moves::{Effect, LAST_FRAME, Offer, Priority, Target, Trace, winner_by};
use program::{Code, ProgramMover};
pub(crate) use recursion::Nesting;
use rules::{Rules, RulesMover};
pub(crate) use stepper::Stepper;

use crate::budget::{Budget, Exhausted};
use crate::game::ensure::Ensure;
use crate::game::{Game, NonTerminal, Player, Position};
use crate::omega::Owed;
use crate::program::code::Pc;
use crate::program::{Program, Store};

#[derive(Clone)]
enum Source {
    Rules(Arc<Rules>),
    Program(Arc<Code>),
}

/// Clones share their numbering of states, so their configurations can be compared.
#[derive(Clone)]
pub(crate) struct Arena {
    source: Source,
    goal: Option<SharedGoal>,
    holes: Holes,
    /// Kept between walks, for the results of calls that they remember.
    idle_steppers: Arc<Mutex<Vec<Stepper>>>,
}

impl fmt::Debug for Arena {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Arena").finish_non_exhaustive()
    }
}

impl Arena {
    fn new(source: Source, ensure: Option<&Arc<Ensure>>) -> Self {
        Arena {
            source,
            goal: ensure.map(SharedGoal::new),
            holes: Holes::default(),
            idle_steppers: Arc::default(),
        }
    }

    /// Every non-terminal of `game` has a rule.
    pub(crate) fn of_rules(game: &Game) -> Self {
        Arena::new(Source::Rules(Arc::new(Rules::new(game))), game.ensure.as_ref())
    }

    /// That of the program, if `game` was compiled from one and has no goal beyond the program's.
    pub(crate) fn of_game(game: &Game) -> Self {
        match game.program().filter(|it| it.ensure.is_some() || game.ensure.is_none()) {
            Some(program) => Arena::of_program(program.clone()),
            None => Arena::of_rules(game),
        }
    }

    pub(crate) fn of_program(program: Arc<Program>) -> Self {
        let ensure = program.ensure.clone();
        Arena::of_program_with(program, ensure.as_ref())
    }

    /// With `ensure` in place of the program's own. Its conditions are the program's.
    pub(crate) fn of_program_with(program: Arc<Program>, ensure: Option<&Arc<Ensure>>) -> Self {
        Arena::new(Source::Program(Arc::new(Code::new(program, ensure.is_some()))), ensure)
    }

    fn with_holes(&self, holes: Holes) -> Self {
        Arena { holes, idle_steppers: Arc::default(), ..self.clone() }
    }

    /// A play also waits at a hole that has only one option.
    pub(crate) fn waiting_at_holes(&self) -> Self {
        self.with_holes(Holes { always_wait: true, ..self.holes.clone() })
    }

    /// A play waits only where there are several options, as a program's machine does.
    pub(crate) fn waiting_at_choices(&self) -> Self {
        self.with_holes(Holes { always_wait: false, never_wait: true, ..self.holes.clone() })
    }

    pub(crate) fn with_tables(&self, tables: Tables) -> Self {
        self.with_holes(Holes { tables: Some(Arc::new(tables)), ..self.holes.clone() })
    }

    /// Prover also wins every play in which refuter chooses again and again.
    pub(crate) fn excusing_endless_input(&self) -> Self {
        self.with_holes(Holes { excuses_endless_input: true, ..self.holes.clone() })
    }

    /// No global is forgotten, so the vertices are not those of `self`.
    pub(crate) fn keeping_globals(&self) -> Self {
        let Source::Program(code) = &self.source else { return self.clone() };
        let code = Code::new(code.program.clone(), self.has_goal()).keeping_globals();
        Arena { source: Source::Program(Arc::new(code)), ..self.with_holes(self.holes.clone()) }
    }

    /// A vertex above these frames, which go from the bottom up. It runs on as [`Self::alone`] does.
    pub(crate) fn placed<'a>(
        &self,
        vertex: &[u8],
        frames: impl IntoIterator<Item = &'a [u8]>,
        budget: &Budget,
    ) -> Result<Configuration, Exhausted> {
        self.walk(budget, &mut |_, _| (), |walk| {
            walk.run(vertex.to_vec(), Frames::new(frames), None)
        })
    }

    pub(crate) fn is_of_rules(&self) -> bool {
        matches!(self.source, Source::Rules(_))
    }

    /// Without one, prover wins every endless play.
    pub(crate) fn has_goal(&self) -> bool {
        self.goal.is_some()
    }

    /// Whether `player` owns a non-terminal with several rules, or a choice.
    pub(crate) fn has_choice(&self, player: Player) -> bool {
        match &self.source {
            Source::Rules(rules) => rules.has_choice(player),
            Source::Program(code) => code.program.choices.iter().any(|it| it.player == player),
        }
    }

    pub(crate) fn nesting(&self) -> Nesting {
        match &self.source {
            Source::Rules(rules) => rules.recursion.nesting,
            Source::Program(code) => code.recursion.nesting,
        }
    }

    pub(crate) fn stepper(&self) -> Stepper {
        let tracker = Tracker::new(self.goal.clone());
        match &self.source {
            Source::Rules(rules) => Stepper::new(Box::new(RulesMover::new(rules.clone())), tracker),
            Source::Program(code) => {
                Stepper::new(Box::new(ProgramMover::new(code.clone(), self.holes.clone())), tracker)
            }
        }
    }

    fn walk<T>(
        &self,
        budget: &Budget,
        watch: &mut dyn FnMut(Effect, Priority),
        work: impl FnOnce(&mut Walk) -> Result<T, Exhausted>,
    ) -> Result<T, Exhausted> {
        let idle = || self.idle_steppers.lock().unwrap_or_else(PoisonError::into_inner);
        let mut stepper = idle().pop().unwrap_or_else(|| self.stepper());
        let outcome = work(&mut Walk { stepper: &mut stepper, meter: &mut budget.meter(), watch });
        stepper.tracker.trace = None;
        idle().push(stepper);
        outcome
    }

    fn recorded(
        &self,
        budget: &Budget,
        work: impl FnOnce(&mut Walk) -> Result<(), Exhausted>,
    ) -> Result<Trace, Exhausted> {
        self.walk(budget, &mut |_, _| (), |walk| {
            walk.stepper.tracker.trace = Some(Trace::default());
            work(walk)?;
            Ok(walk.stepper.tracker.trace.take().unwrap_or_default())
        })
    }

    pub(crate) fn start(&self, budget: &Budget) -> Result<Configuration, Exhausted> {
        self.walk(budget, &mut |_, _| (), from_start)
    }

    /// The configuration of a sentential form. The arena is one of rules.
    pub(crate) fn at(
        &self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Configuration, Exhausted> {
        let Source::Rules(rules) = &self.source else { unreachable!("only rules have forms") };
        self.walk(budget, &mut |_, _| (), |walk| {
            let (vertex, frames) = RulesMover::new(rules.clone()).split(
                position,
                &mut walk.stepper.tracker,
                walk.meter,
            )?;
            walk.run(vertex, Frames::new(frames.iter().rev().map(Vec::as_slice)), None)
        })
    }

    /// A vertex as if no call were open. One that is nobody's choice runs on to the next that is.
    pub(crate) fn alone(&self, vertex: &[u8], budget: &Budget) -> Result<Configuration, Exhausted> {
        self.walk(budget, &mut |_, _| (), |walk| walk.run(vertex.to_vec(), Frames::new([]), None))
    }

    /// `from` is a choice that has this option.
    pub(crate) fn after(
        &self,
        from: &Configuration,
        option: usize,
        budget: &Budget,
    ) -> Result<Configuration, Exhausted> {
        self.after_watched(from, option, &mut |_, _| (), budget)
    }

    /// `watch` hears of each move from vertex to vertex on the way.
    pub(crate) fn after_watched(
        &self,
        from: &Configuration,
        option: usize,
        watch: &mut dyn FnMut(Effect, Priority),
        budget: &Budget,
    ) -> Result<Configuration, Exhausted> {
        self.walk(budget, watch, |walk| walk.after(from, option))
    }

    /// The highest priority between `from` and [`Self::after`] it. Even ones are prover's.
    pub(crate) fn priority(
        &self,
        from: &Configuration,
        option: usize,
        budget: &Budget,
    ) -> Result<Priority, Exhausted> {
        let mut highest = 0;
        self.after_watched(from, option, &mut |_, it| highest = it.max(highest), budget)?;
        Ok(highest)
    }

    /// The moments before [`Self::start`].
    pub(crate) fn opening(&self, budget: &Budget) -> Result<Trace, Exhausted> {
        self.recorded(budget, |walk| from_start(walk).map(drop))
    }

    /// The moments between `from` and [`Self::after`] it.
    pub(crate) fn moments(
        &self,
        from: &Configuration,
        option: usize,
        budget: &Budget,
    ) -> Result<Trace, Exhausted> {
        self.recorded(budget, |walk| walk.after(from, option).map(drop))
    }

    /// Who wins if `options` are taken from `from` again and again. They lead back to its vertex, or
    /// to one that differs in the goal's state, and leave the frames that they need.
    pub(crate) fn loop_winner(
        &self,
        from: &Configuration,
        options: &[usize],
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        let (mut here, mut passes) = (from.clone(), 1_u64);
        loop {
            let (anchor, mut highest) = (here.clone(), 0);
            for _ in 0..passes {
                for &option in options {
                    if let Some(winner) = here.outcome() {
                        return Ok(winner);
                    }
                    here = self.after_watched(
                        &here,
                        option,
                        &mut |_, it| highest = it.max(highest),
                        budget,
                    )?;
                }
                budget.check()?;
                if here.vertex() == anchor.vertex() {
                    return Ok(here.outcome().unwrap_or(winner_by(highest)));
                }
            }
            passes *= 2;
        }
    }

    /// What prover still owes, beyond the invariants that she owed from the start.
    pub(crate) fn owed(&self, at: &Configuration) -> Vec<Owed> {
        let goal = self.goal.as_ref().zip(at.goal_state());
        goal.map_or(Vec::new(), |(goal, state)| goal.lock().automaton.owed(state))
    }

    /// The non-terminal that is to be replaced, if the arena is one of rules.
    pub(crate) fn non_terminal(&self, at: &Configuration) -> Option<NonTerminal> {
        let Source::Rules(rules) = &self.source else { return None };
        at.outcome().is_none().then(|| rules.non_terminal(at.vertex()))?
    }

    /// Where a program waits, and its variables. Those that no play can read again have been
    /// forgotten: see [`Self::keeping_globals`], and the instruction's live slots.
    pub(crate) fn store(&self, at: &Configuration) -> Option<(Pc, Store)> {
        let Source::Program(code) = &self.source else { return None };
        at.outcome().is_none().then(|| code.store(at.vertex()))?
    }
}

fn from_start(walk: &mut Walk) -> Result<Configuration, Exhausted> {
    let vertex = walk.stepper.start(walk.meter)?;
    walk.run(vertex, Frames::new([]), None)
}

impl Game {
    /// Whether it, or the program that it was compiled from, has a goal on infinite plays.
    pub(crate) fn has_ensure(&self) -> bool {
        self.ensure.is_some() || self.program().is_some_and(|it| it.ensure.is_some())
    }
}
