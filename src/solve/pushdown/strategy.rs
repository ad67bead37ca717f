//! The winner's strategy, as it follows a play.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigUint;

use super::solver::Solver;
use crate::arena::{Configuration, Status};
use crate::budget::{Budget, Exhausted};
use crate::certificate::{Controller, Memory, Stop, Unfolding};
use crate::game::Player;

/// It wins every play from its configuration, the endless ones too.
#[derive(Clone)]
pub(crate) struct Strategy {
    solver: Solver,
    controller: Arc<Controller>,
    configuration: Configuration,
    memory: Memory,
}

impl Solver {
    pub(crate) fn strategy(
        &self,
        at: &Configuration,
        budget: &Budget,
    ) -> Result<Strategy, Exhausted> {
        let controller = Arc::new(self.controller(at, budget)?);
        Ok(Strategy {
            solver: self.clone(),
            memory: controller.first_memory(),
            controller,
            configuration: at.clone(),
        })
    }
}

impl Strategy {
    pub(crate) fn winner(&self) -> Player {
        self.controller.winner
    }

    pub(crate) fn controller(&self) -> &Arc<Controller> {
        &self.controller
    }

    pub(crate) fn configuration(&self) -> &Configuration {
        &self.configuration
    }

    /// `None` unless it is the winner's turn.
    pub(crate) fn option(&self) -> Option<usize> {
        let Status::Choice { player, options } = self.configuration.status() else { return None };
        let option = if options > 1 { self.controller.option(self.memory.step) } else { 0 };
        (player == self.winner()).then_some(option)
    }

    /// If the winner takes another option than her own, this is the strategy of whoever wins then.
    pub(crate) fn after(&self, option: usize, budget: &Budget) -> Result<Strategy, Exhausted> {
        let mut memory = self.memory.clone();
        let is_followed = self.option().is_none_or(|own| own == option);
        if matches!(self.configuration.status(), Status::Choice { options: 2.., .. }) {
            self.controller.see_choice(&mut memory, option);
        }
        let mut watch = |effect, _| self.controller.see_effect(&mut memory, effect);
        let configuration =
            self.solver.arena().after_watched(&self.configuration, option, &mut watch, budget)?;
        match is_followed {
            true => Ok(Strategy { configuration, memory, ..self.clone() }),
            false => self.solver.strategy(&configuration, budget),
        }
    }

    /// Every play that it allows from here.
    pub(crate) fn graph(&self, budget: &Budget) -> Result<Unfolding, Exhausted> {
        let (arena, meter) = (self.solver.arena(), &mut budget.meter());
        match Unfolding::new(arena, &self.controller, &self.memory, &self.configuration, meter) {
            Ok(unfolding) => Ok(unfolding),
            Err(Stop::Exhausted(exhausted)) => Err(exhausted),
            Err(Stop::Flaw(flaw)) => unreachable!("the solver's strategy wins, but {flaw}"),
        }
    }

    /// A bound on the moves of every play that it allows, or `None` if some may not end.
    pub(crate) fn longest_play(&self, budget: &Budget) -> Result<Option<BigUint>, Exhausted> {
        match self.configuration.status() {
            Status::Endless(_) => Ok(None),
            _ => self.graph(budget)?.longest_play(&mut budget.meter()),
        }
    }
}

impl PartialEq for Strategy {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.controller, &other.controller)
            && self.memory == other.memory
            && self.configuration == other.configuration
    }
}

impl Eq for Strategy {}

impl Hash for Strategy {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.memory.step, &self.configuration).hash(state);
    }
}

impl std::fmt::Debug for Strategy {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Strategy").field("memory", &self.memory).finish_non_exhaustive()
    }
}
