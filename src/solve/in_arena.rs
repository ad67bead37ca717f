//! The engines that explore an arena: for programs, and for games with `ensure`.

use std::sync::Arc;

use super::tables::blind;
use super::{Decide, pushdown};
use crate::arena::{Arena, Configuration};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position, Symbol};
use crate::program::Program;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum InArena {
    OnDemand,
    Reference,
}

impl InArena {
    pub(crate) fn decide_program(
        self,
        program: &Arc<Program>,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        if program.has_blind_holes() {
            return blind::winner(program, budget);
        }
        let arena = Arena::of_program(program.clone());
        self.winner(&pushdown::Solver::new(arena.clone()), &arena.start(budget)?, budget)
    }

    fn winner(
        self,
        solver: &pushdown::Solver,
        at: &Configuration,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        match self {
            InArena::Reference => {
                pushdown::reference::winner(solver.arena(), at, &mut budget.meter())
            }
            InArena::OnDemand => solver.winner(at, budget),
        }
    }
}

impl Decide for InArena {
    fn decide(
        &self,
        game: &Game,
        forms: &[Vec<Symbol>],
        budget: &Budget,
        report: &mut dyn FnMut(usize, Player),
    ) -> Result<(), Exhausted> {
        let arena = Arena::of_game(game);
        if let Some(program) = game.program().filter(|_| !arena.is_of_rules()) {
            // The non-terminals of a compiled program are no places of its arena.
            report(0, self.decide_program(program, budget)?);
            return Ok(());
        }
        let solver = pushdown::Solver::new(arena.clone());
        for (index, form) in forms.iter().enumerate() {
            report(
                index,
                self.winner(&solver, &arena.at(&Position::new(game, form), budget)?, budget)?,
            );
        }
        Ok(())
    }
}
