//! Families seen from refuter's side, so that the table need not know the goal.
//!
//! A value stands for the state sets that are good for refuter. For the goal `Accept` those are
//! closed upwards, so the value is their complement: the operations swap and the order reverses.

use super::families::{Families, Family};
use crate::budget::{Exhausted, Meter};
use crate::game::{Goal, Letter, StateSet};

pub(super) struct Values {
    pub(super) families: Box<dyn Families>,
    goal: Goal,
}

impl Values {
    pub(super) fn new(families: Box<dyn Families>, goal: Goal) -> Self {
        Values { families, goal }
    }

    pub(super) fn is_complemented(&self) -> bool {
        self.goal == Goal::Accept
    }

    /// Refuter wins from nowhere.
    pub(super) fn bottom(&self) -> Family {
        if self.is_complemented() { Family::ALL } else { Family::NONE }
    }

    /// Refuter wins from everywhere.
    pub(super) fn top(&self) -> Family {
        if self.is_complemented() { Family::NONE } else { Family::ALL }
    }

    /// Where refuter wants the play to end.
    pub(super) fn goal(&mut self, meter: &mut Meter) -> Result<Family, Exhausted> {
        match self.goal {
            Goal::Terminate => Ok(Family::ALL),
            Goal::Reject | Goal::Accept => self.families.rejecting(meter),
        }
    }

    pub(super) fn before(
        &mut self,
        word: &[Letter],
        value: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        if word.is_empty() || value == Family::NONE || value == Family::ALL {
            return Ok(value);
        }
        self.families.before(word, value, meter)
    }

    pub(super) fn or(
        &mut self,
        a: Family,
        b: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        self.combine(!self.is_complemented(), a, b, meter)
    }

    pub(super) fn and(
        &mut self,
        a: Family,
        b: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        self.combine(self.is_complemented(), a, b, meter)
    }

    fn combine(
        &mut self,
        is_union: bool,
        a: Family,
        b: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        let (neutral, absorbing) =
            if is_union { (Family::NONE, Family::ALL) } else { (Family::ALL, Family::NONE) };
        if a == b || b == neutral || a == absorbing {
            Ok(a)
        } else if a == neutral || b == absorbing {
            Ok(b)
        } else if is_union {
            self.families.union(a, b, meter)
        } else {
            self.families.intersection(a, b, meter)
        }
    }

    pub(super) fn implies(
        &self,
        a: Family,
        b: Family,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let (smaller, larger) = if self.is_complemented() { (b, a) } else { (a, b) };
        self.families.is_subfamily(smaller, larger, meter)
    }

    pub(super) fn holds(&self, value: Family, states: &StateSet) -> bool {
        self.families.contains(value, states) != self.is_complemented()
    }
}
