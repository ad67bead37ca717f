//! The table's values at the fixed point, for reading forms from the right.

use std::sync::Arc;

use super::families::{Family, Values};
use super::table::Table;
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Player, Symbol};
use crate::solve::Attractor;

/// The state sets from which refuter wins some form, and so the target of what stands before it.
/// Equal ids are equal families.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Target(Family);

pub(crate) struct Targets(Table);

impl Targets {
    pub(crate) fn new(game: &Game, meter: &mut Meter) -> Result<Self, Exhausted> {
        // Bitmaps do not tell targets apart by state sets that no word leads to.
        let values = Values::unbounded(game, true, meter)?;
        Ok(Targets(Table::new(
            Arc::new(game.clone()),
            Arc::new(Attractor::new(&game.grammar)),
            values,
        )))
    }

    /// The target of the empty form.
    pub(crate) fn first(&mut self, meter: &mut Meter) -> Result<Target, Exhausted> {
        self.0.goal(meter).map(Target)
    }

    /// The target of `symbol β`, from that of `β`.
    pub(crate) fn before(
        &mut self,
        symbol: Symbol,
        target: Target,
        meter: &mut Meter,
    ) -> Result<Target, Exhausted> {
        self.0.before(symbol, target.0, meter).map(Target)
    }

    /// Who wins a form that has this target.
    pub(crate) fn winner(&self, target: Target) -> Player {
        match self.0.values().holds(target.0, self.0.game().automaton.start()) {
            true => Player::Refuter,
            false => Player::Prover,
        }
    }
}
