//! The engines that compute whole summaries: `naive`, `worklist` and `antichain`.

use std::sync::Arc;

use super::iteration::{Iteration, Judge};
use crate::algebra::{
    Algebra, BoxId, Boxes, Evaluation, FormulaId, Generators, Relation, Simulation, Subsumption,
};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Game, Goal, Player, StateSet, Symbol};
use crate::solve::Decide;

/// About a second. Simulation is quadratic in the states, and inclusion alone is sound too.
const STEPS_FOR_SIMULATION: u64 = 500_000_000;

/// Kleene iteration in rounds over exact formulas.
pub(crate) struct Naive;

/// Chaotic iteration over exact formulas.
pub(crate) struct Worklist;

/// Chaotic iteration modulo subsumption of boxes, by inclusion and by simulation.
pub(crate) struct Antichain;

impl Decide for Naive {
    fn decide(
        &self,
        game: &Game,
        forms: &[Vec<Symbol>],
        budget: &Budget,
        report: &mut dyn FnMut(usize, Player),
    ) -> Result<(), Exhausted> {
        let summaries = Summaries::exact(game, budget)?;
        Iteration::new(&game.grammar, summaries, forms, report, budget.meter())?.in_rounds()
    }
}

impl Decide for Worklist {
    fn decide(
        &self,
        game: &Game,
        forms: &[Vec<Symbol>],
        budget: &Budget,
        report: &mut dyn FnMut(usize, Player),
    ) -> Result<(), Exhausted> {
        let summaries = Summaries::exact(game, budget)?;
        Iteration::new(&game.grammar, summaries, forms, report, budget.meter())?.by_components()
    }
}

impl Decide for Antichain {
    fn decide(
        &self,
        game: &Game,
        forms: &[Vec<Symbol>],
        budget: &Budget,
        report: &mut dyn FnMut(usize, Player),
    ) -> Result<(), Exhausted> {
        let (generators, start) = coarsest_boxes(game, budget)?;
        let summaries = Summaries::for_goal(
            game,
            generators,
            &start,
            Subsumption::for_goal(game.goal),
            budget,
        )?;
        Iteration::new(&game.grammar, summaries, forms, report, budget.meter())?.by_components()
    }
}

/// Boxes and start states that tell as few words apart as is cheaply possible for the goal.
fn coarsest_boxes(game: &Game, budget: &Budget) -> Result<(Generators, StateSet), Exhausted> {
    let reads_words = match game.goal {
        Goal::Reject | Goal::Accept => true,
        Goal::Terminate => false,
    };
    if !reads_words {
        let letters = vec![Vec::new(); game.grammar.letters().len()];
        return Ok((Generators::new(Vec::new(), letters), game.automaton.start().clone()));
    }
    let meter = &mut budget.part().with_steps(STEPS_FOR_SIMULATION).meter();
    let simulated = Simulation::of(game, meter).and_then(|simulation| {
        Ok((simulation.generators(game, meter)?, simulation.start(&game.automaton)))
    });
    simulated.or_else(|_| {
        budget.check().map(|()| (Generators::of(game), game.automaton.start().clone()))
    })
}

/// Formulas over boxes, of which refuter wins those that make `start ; F` true.
pub(super) struct Summaries<'a> {
    algebra: Algebra,
    start: BoxId,
    is_goal: Box<dyn Fn(Relation<'_>) -> bool + 'a>,
}

impl<'a> Summaries<'a> {
    fn exact(game: &'a Game, budget: &Budget) -> Result<Self, Exhausted> {
        Self::for_goal(
            game,
            Generators::of(game),
            game.automaton.start(),
            Subsumption::None,
            budget,
        )
    }

    /// The three goals look only at the states that a word leads to, which are fewer than boxes.
    fn for_goal(
        game: &'a Game,
        generators: Generators,
        start: &StateSet,
        subsumption: Subsumption,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let meter = &mut budget.meter();
        let mut algebra = Algebra::new(Arc::new(generators), subsumption, meter)?;
        let start = algebra.boxes.row_of(start, meter)?;
        Ok(Summaries { algebra, start, is_goal: Box::new(|states| states.ends_in_goal(game)) })
    }

    pub(super) fn for_predicate(
        game: &Game,
        is_goal: impl Fn(Relation<'_>) -> bool + 'a,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let algebra =
            Algebra::new(Arc::new(Generators::of(game)), Subsumption::None, &mut budget.meter())?;
        Ok(Summaries { start: algebra.boxes.identity(), algebra, is_goal: Box::new(is_goal) })
    }
}

impl Judge for Summaries<'_> {
    type Domain = Algebra;

    fn domain(&mut self) -> &mut Algebra {
        &mut self.algebra
    }

    fn refuter_wins(
        &mut self,
        factors: &[FormulaId],
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let mut evaluation =
            Evaluation::new(|boxes: &Boxes, id| (self.is_goal)(boxes.relation(id)));
        factors.iter().rev().for_each(|&factor| evaluation.push(factor));
        evaluation.holds(&mut self.algebra, self.start, meter)
    }
}

#[cfg(test)]
mod tests;
