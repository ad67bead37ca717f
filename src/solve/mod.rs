//! Who wins: the engines, and the attractor.

mod attractor;
pub(crate) mod formulas;
mod in_arena;
mod lazy;
mod lengths;
mod proof;
pub(crate) mod pushdown;
pub(crate) mod saturation;
mod solver;
pub(crate) mod tables;
pub(crate) mod walukiewicz;

pub(crate) use attractor::Attractor;
pub(crate) use in_arena::InArena;
#[cfg(test)]
pub(crate) use lazy::tests::{announcements, with_wildcards};
pub(crate) use lazy::{Cores, Oracle, Target, Targets};
pub(crate) use lengths::Lengths;
pub(crate) use proof::{
    CitedRule, Claim, ClaimId, Condition, ConditionId, ListedSet, Proof, Reading,
};
pub use solver::{Engine, Solution, Solver};

use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Symbol};

/// What every engine does.
pub(crate) trait Decide {
    /// Reports the winner of each of `forms` by its index, as soon as it is known, so that the
    /// caller keeps what was found when the budget runs out.
    fn decide(
        &self,
        game: &Game,
        forms: &[Vec<Symbol>],
        budget: &Budget,
        report: &mut dyn FnMut(usize, Player),
    ) -> Result<(), Exhausted>;
}
