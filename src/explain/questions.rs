//! The questions about a turn of rules that are answered in sentences.

use super::{Explanation, StrategyGraph};
use crate::analysis::{Analysis, Scope};
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::game::Position;
use crate::strategy::Strategist;

/// `rows` says how much the tables of its overview hold.
pub(crate) fn explain(
    analysis: &mut Analysis,
    turn: &Turn,
    rows: Scope,
    budget: &Budget,
) -> Result<Explanation, Exhausted> {
    let (strategist, (_, position)) = analysis.strategist().zip(turn.form()).expect("it has rules");
    Explanation::new(strategist, position, rows, budget)
}

pub(crate) fn strategy_graph(
    strategist: &mut Strategist,
    position: &Position,
    budget: &Budget,
) -> Result<StrategyGraph, Exhausted> {
    let plan = strategist.plan(position, budget)?;
    StrategyGraph::new(strategist.game(), plan.proof(), position, &mut budget.meter())
}
