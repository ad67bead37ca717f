//! The table's values at the fixed point, for reading forms from the right.

use std::sync::Arc;

use super::families::Family;
use super::lane::{Lane, Method};
use super::table::{Allowance, Table};
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Player, Symbol};
use crate::solve::Attractor;

/// The state sets from which refuter wins some form. Equal ids are equal targets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Target(Family);

pub(crate) struct Targets(Table);

impl Targets {
    pub(crate) fn new(game: &Game, meter: &mut Meter) -> Result<Self, Exhausted> {
        let (attractor, game) = (Arc::new(Attractor::new(&game.grammar)), Arc::new(game.clone()));
        // Points come first: they do not tell targets apart by state sets that no word leads to.
        for determinises in [true, false] {
            let method = Method { determinises, ..Method::PLAIN };
            let mut lane = Lane::new(game.clone(), attractor.clone(), method);
            lane.prepare(meter)?;
            if let Some(table) = lane.table {
                return Ok(Targets(table));
            }
        }
        unreachable!("antichains serve every automaton")
    }

    /// The target of the empty form.
    pub(crate) fn first(&mut self, meter: &mut Meter) -> Result<Target, Exhausted> {
        self.0.values.goal(meter).map(Target)
    }

    /// The target of `symbol β`, from that of `β`.
    pub(crate) fn before(
        &mut self,
        symbol: Symbol,
        target: Target,
        meter: &mut Meter,
    ) -> Result<Target, Exhausted> {
        let table = &mut self.0;
        match symbol {
            Symbol::Letter(letter) => table.values.before(&[letter], target.0, meter),
            Symbol::NonTerminal(x) if table.attractor.level(x).is_none() => {
                Ok(table.values.bottom())
            }
            Symbol::NonTerminal(_) => {
                let entry = table.add_form(&[symbol], target.0, Allowance::Unlimited);
                table.solve(entry, meter)
            }
        }
        .map(Target)
    }

    /// Who wins a form that has this target.
    pub(crate) fn winner(&self, target: Target) -> Player {
        match self.0.values.holds(target.0, self.0.game.automaton.start()) {
            true => Player::Refuter,
            false => Player::Prover,
        }
    }
}
