//! A controller is a proof if the other player wins no play that it allows.

use super::controller::Controller;
use super::unfolding::{Flaw, Stop, Unfolding};
use super::verdict::Verdict;
use crate::arena::Arena;
use crate::budget::{Budget, Exhausted};

impl Controller {
    pub(crate) fn check(&self, arena: &Arena, budget: &Budget) -> Result<Verdict, Exhausted> {
        let (start, meter) = (arena.start(budget)?, &mut budget.meter());
        let flaw = match Unfolding::new(arena, self, &self.first_memory(), &start, meter) {
            Ok(plays) => plays
                .cycle_won_by(self.winner.opponent(), meter)?
                .map(|node| Flaw::LostLoop(plays.step(node))),
            Err(Stop::Flaw(flaw)) => Some(flaw),
            Err(Stop::Exhausted(exhausted)) => return Err(exhausted),
        };
        Ok(flaw.map_or(Verdict::Holds, |flaw| Verdict::Fails(flaw.to_string())))
    }
}
