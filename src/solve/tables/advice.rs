//! What the solver says about the options of a hole. It only orders the search, so where its
//! allowance has run out it calls every option good.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::moves::{Calls, Moves, Point};
use super::walk::Walk;
use crate::budget::{Budget, Exhausted, Meter};
use crate::certificate::Controller;
use crate::game::Player;
use crate::solve::pushdown::Solver;

const STEPS_PER_QUESTION: u64 = 400;

pub(super) struct Advice {
    pub(super) solver: Solver,
    /// In steps.
    pub(super) allowance: u64,
    /// For the vertices that the solver's strategy meets, the index of an option that it takes.
    strategy: Option<FxHashMap<Point, usize>>,
    verdicts: FxHashMap<(Calls, Point), bool>,
}

impl Advice {
    pub(super) fn new(solver: Solver, allowance: u64) -> Self {
        Advice { solver, allowance, strategy: None, verdicts: FxHashMap::default() }
    }

    fn attempt<T>(
        &mut self,
        steps: u64,
        budget: &Budget,
        work: impl FnOnce(&Solver, &Budget) -> Result<T, Exhausted>,
    ) -> Result<Option<T>, Exhausted> {
        let part = budget.part();
        let outcome =
            if steps > 0 { part.attempt(steps, |it| work(&self.solver, it)) } else { Ok(None) };
        self.allowance = self.allowance.saturating_sub(STEPS_PER_QUESTION + part.steps());
        outcome
    }

    /// Winning options may go round in circles; those of the solver's strategy do not.
    pub(super) fn strategy_at(
        &mut self,
        point: Point,
        moves: &mut Moves,
        meter: &mut Meter,
    ) -> Result<Option<usize>, Exhausted> {
        if self.strategy.is_none() {
            let options = self.attempt(self.allowance / 2, meter.budget(), |solver, budget| {
                let (mut options, meter) = (FxHashMap::default(), &mut budget.meter());
                let controller = each_hole_of_strategy(solver, budget, |vertex, index| {
                    options.entry(moves.point_of(vertex, meter)?).or_insert(index);
                    Ok(())
                })?;
                Ok(Some(options).filter(|_| controller.winner == Player::Prover))
            });
            self.strategy = Some(options?.flatten().unwrap_or_default());
        }
        Ok(self.strategy.as_ref().and_then(|options| options.get(&point).copied()))
    }

    /// Whether the legal option with this index wins, under one of the stacks of the visit.
    pub(super) fn wins(
        &mut self,
        walk: &Walk,
        visit: usize,
        index: usize,
        moves: &mut Moves,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let key = (walk.visits[visit].calls, moves.option(walk.point(visit), index, meter)?.to);
        if let Some(known) =
            self.verdicts.get(&key).copied().or((key.1 == Point::LOST).then_some(false))
        {
            return Ok(known);
        }
        meter.spend(STEPS_PER_QUESTION as usize)?;
        let winner = self.attempt(self.allowance, meter.budget(), |solver, budget| {
            let stack = walk.stack(visit);
            budget.meter().spend(64 * stack.len())?;
            let frames = stack.iter().map(|&frame| moves.frame(frame));
            let here = moves.arena.placed(moves.vertex(walk.point(visit)), frames, budget)?;
            solver.winner(&moves.arena.after(&here, index, budget)?, budget)
        })?;
        Ok(*self.verdicts.entry(key).or_insert(winner != Some(Player::Refuter)))
    }
}

/// Tells `visit` of each vertex at a hole that the winner's strategy meets, and of the index of
/// prover's option there if she is the winner and has several. Gives the strategy's controller.
pub(super) fn each_hole_of_strategy(
    solver: &Solver,
    budget: &Budget,
    mut visit: impl FnMut(&[u8], usize) -> Result<(), Exhausted>,
) -> Result<Arc<Controller>, Exhausted> {
    let strategy = solver.strategy(&solver.arena().start(budget)?, budget)?;
    let (plays, controller) = (strategy.graph(budget)?, strategy.controller());
    for node in
        plays.graph.node_indices().filter(|&it| plays.graph[it].player == Some(Player::Prover))
    {
        visit(plays.vertex(node), controller.option(plays.step(node)))?;
    }
    Ok(controller.clone())
}
