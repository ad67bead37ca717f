//! What the product asks of each factor.

use std::fmt::Debug;

use fixedbitset::FixedBitSet;

use crate::budget::{Exhausted, Meter};
use crate::game::ensure::Moment;
use crate::omega::bdd::{Bdd, Bdds};
use crate::omega::formula::{Formula, Formulas};

/// How a factor judges the traces from one of its states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::omega) enum Outlook {
    Decided(bool),
    /// By this condition on the marks that recur, if the outlook stays. It changes finitely often.
    Open(Bdd),
}

/// What is left of a factor's task.
pub(in crate::omega) enum Remainder {
    Formula(Formula),
    /// The names of the states that an automaton may be in.
    States(Vec<String>),
}

/// A deterministic and complete automaton, which makes its states on demand.
pub(in crate::omega) trait Factor: Debug + Send + Sync {
    fn initial(&self) -> u32;

    /// How many marks it may use.
    fn marks(&self) -> usize;

    fn outlook(&self, state: u32) -> Outlook;

    /// The state after `moment`, from one that is not decided. The step's marks go into `marks`.
    fn step(
        &mut self,
        state: u32,
        moment: &Moment,
        marks: &mut FixedBitSet,
        conditions: &mut Bdds,
        meter: &mut Meter,
    ) -> Result<u32, Exhausted>;

    /// The state to go on from, given that only the `watched` marks have an effect just now.
    fn forget(&self, state: u32, _watched: &FixedBitSet) -> u32 {
        state
    }

    fn remainder(&self, state: u32, formulas: &mut Formulas) -> Remainder;
}
