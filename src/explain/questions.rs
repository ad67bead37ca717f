//! The questions to an analyst that are answered in sentences.

use super::{Explanation, StrategyGraph, why_not};
use crate::analysis::{Analyst, Scope};
use crate::budget::{Budget, Exhausted};
use crate::game::Position;

impl Analyst {
    pub(crate) fn explain(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Explanation, Exhausted> {
        self.explain_with(Scope::FirstFew, position, budget)
    }

    /// `rows` says how much the tables of its overview hold.
    pub(crate) fn explain_with(
        &mut self,
        rows: Scope,
        position: &Position,
        budget: &Budget,
    ) -> Result<Explanation, Exhausted> {
        Explanation::new(&mut self.0, position, rows, budget)
    }

    /// What comes of playing `rule`, in sentences.
    pub(crate) fn why_not(
        &mut self,
        position: &Position,
        rule: usize,
        budget: &Budget,
    ) -> Result<Vec<String>, Exhausted> {
        why_not::answer(&mut self.0, position, rule, budget)
    }

    pub(crate) fn strategy_graph(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<StrategyGraph, Exhausted> {
        let plan = self.0.plan(position, budget)?;
        StrategyGraph::new(self.0.game(), plan.proof(), position, &mut budget.meter())
    }
}
