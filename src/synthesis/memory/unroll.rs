//! The solver's strategy for a program with marks, as steps from state to state.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::base::Base;
use super::colours::{Outcome, Step};
use super::extension::Extension;
use super::places::Moment;
use crate::arena::{Arena, Configuration, Entry, Status, Stepper, Tables};
use crate::budget::{Budget, Exhausted};
use crate::certificate::{self, Controller, Table};
use crate::expression::Row;
use crate::game::Player;
use crate::program::{ChoiceId, Program};
use crate::solve::pushdown::Solver;
use crate::solve::tables::row_at;

type Set<T> = IndexSet<T, FxBuildHasher>;

impl Base<'_> {
    pub(super) fn unroll(
        &self,
        marked: &Extension,
        moments: &FxHashMap<ChoiceId, Moment>,
    ) -> Result<Unrolled, Exhausted> {
        let (mut tables, budget) = (Tables::whole(), self.budget);
        for (Entry { hole, seen }, option) in self.start.tables.given() {
            tables.give(Entry { hole: marked.own[hole], seen: seen.clone() }, option);
        }
        let arena = marked.plays.solver().arena().with_tables(tables);
        let start = arena.start(budget)?;
        let controller = Solver::new(arena.clone()).controller(&start, budget)?;
        let (program, stepper) = (marked.plays.program(), arena.stepper());
        let (states, rows, steps, pairs, callers, exits) = Default::default();
        let mut unroller = Unroller {
            arena,
            controller: &controller,
            program,
            moments,
            budget,
            stepper,
            states,
            rows,
            steps,
            pairs,
            callers,
            exits,
        };
        unroller.states.insert(State {
            vertex: start.vertex().into(),
            step: controller.start,
            top: None,
            is_start: true,
        });
        unroller.pairs.insert((0, 0));
        unroller.arrive((0, 0), start, controller.first_memory())?;
        let mut next = 1;
        while let Some(&pair) = unroller.pairs.get_index(next) {
            unroller.go_on(pair)?;
            next += 1;
        }
        Ok(Unrolled {
            steps: unroller.steps.into_values().collect(),
            rows: unroller.rows,
            states: unroller.states.len(),
        })
    }
}

pub(super) struct Unrolled {
    pub(super) steps: Vec<Step>,
    pub(super) rows: Set<(ChoiceId, Row)>,
    /// How many there are. The first is the start's.
    pub(super) states: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    vertex: Rc<[u8]>,
    step: certificate::Step,
    /// At the ends of a function: the caller's frame, and what the controller has pushed with it.
    top: Option<(Rc<[u8]>, Option<Table>)>,
    /// No mark has been passed.
    is_start: bool,
}

struct Unroller<'a> {
    arena: Arena,
    controller: &'a Controller,
    program: &'a Arc<Program>,
    moments: &'a FxHashMap<ChoiceId, Moment>,
    budget: &'a Budget,
    stepper: Stepper,
    states: Set<State>,
    rows: Set<(ChoiceId, Row)>,
    steps: IndexMap<(usize, usize, usize), Step, FxBuildHasher>,
    /// Each state that is reached, after the state on entry to the running function.
    pairs: Set<(usize, usize)>,
    /// For each state on entry: those of the functions that call it, and its states at exits.
    callers: FxHashMap<usize, Set<usize>>,
    exits: FxHashMap<usize, Set<usize>>,
}

impl Unroller<'_> {
    fn go_on(&mut self, pair @ (_, state): (usize, usize)) -> Result<(), Exhausted> {
        let State { vertex, step, top, .. } = self.states[state].clone();
        let here = self.arena.placed(&vertex, top.iter().map(|it| &*it.0), self.budget)?;
        self.take(pair, &here, certificate::Memory::new(step, top.and_then(|it| it.1)), 0)
    }

    fn take(
        &mut self,
        pair: (usize, usize),
        here: &Configuration,
        mut memory: certificate::Memory,
        index: usize,
    ) -> Result<(), Exhausted> {
        if matches!(here.status(), Status::Choice { options: 2.., .. }) {
            self.controller.see_choice(&mut memory, index);
        }
        let mut watch = |effect, _| self.controller.see_effect(&mut memory, effect);
        let next = self.arena.after_watched(here, index, &mut watch, self.budget)?;
        self.arrive(pair, next, memory)
    }

    /// Follows the play through at most one choice to the next marks.
    fn arrive(
        &mut self,
        pair @ (saved, state): (usize, usize),
        here: Configuration,
        memory: certificate::Memory,
    ) -> Result<(), Exhausted> {
        let (Status::Choice { player, options }, meter) = (here.status(), &mut self.budget.meter())
        else {
            return Ok(());
        };
        meter.spend(400)?;
        if player == Player::Refuter {
            return (0..options)
                .try_for_each(|index| self.take(pair, &here, memory.clone(), index));
        }
        self.stepper.load(here.vertex(), meter)?;
        let choice = self.stepper.choice().expect("the play waits at a hole");
        let (moment, is_blind) = (self.moments.get(&choice.id).copied(), choice.is_blind);
        let row = self.rows.insert_full((choice.id, row_at(self.program, &choice))).0;
        let Some(moment) = moment else {
            let index = if options > 1 { self.controller.option(memory.step) } else { 0 };
            let step = Step { row, state, saved, outcome: Outcome::Option(choice.options[index]) };
            self.steps.extend((!is_blind).then_some(((row, state, saved), step)));
            return self.take(pair, &here, memory, index);
        };
        let top = match moment {
            Moment::Entry => here
                .frames()
                .next()
                .filter(|_| here.depth() > 0)
                .map(|frame| (frame.into(), memory.top())),
            Moment::Exit => self.states[saved].top.clone(),
            Moment::Choice | Moment::Call => None,
        };
        let next = self
            .states
            .insert_full(State {
                vertex: here.vertex().into(),
                step: memory.step,
                top,
                is_start: false,
            })
            .0;
        // On entry the local has not been declared yet. Options that the variables do not tell
        // apart lead to the same vertex, so the strategy after the first will do for all.
        let key = (row, state, if moment == Moment::Entry { 0 } else { saved });
        let step = self.steps.entry(key).or_insert(Step {
            row,
            state,
            saved: key.2,
            outcome: Outcome::State(next),
        });
        let Outcome::State(next) = step.outcome else { unreachable!("a mark sets the state") };
        match moment {
            Moment::Entry => {
                self.pairs.insert((next, next));
                self.callers.entry(next).or_default().insert(saved);
                self.pairs
                    .extend(self.exits.get(&next).into_iter().flatten().map(|&exit| (saved, exit)));
            }
            Moment::Exit => {
                self.exits.entry(saved).or_default().insert(next);
                self.pairs.extend(
                    self.callers.get(&saved).into_iter().flatten().map(|&caller| (caller, next)),
                );
            }
            Moment::Choice | Moment::Call => _ = self.pairs.insert((saved, next)),
        }
        Ok(())
    }
}
