//! The values that the table computes with: downward-closed families of state sets.
//!
//! A family is described by *obstacles*: it holds the state sets that miss at least one of them.
//! An obstacle is the complement of a maximal member. The family of rejecting state sets has the
//! one obstacle F, and reading a letter backwards just takes each obstacle's predecessors.

use super::draft::Draft;
use crate::budget::{Exhausted, Meter};
use crate::game::{Letter, StateSet, id_type};
use crate::solve::{ListedSet, Reading};

id_type!(
    /// An interned family: equal ids are equal families.
    Family
);

impl Family {
    pub(super) const NONE: Family = Family(0);
    pub(super) const ALL: Family = Family(1);
}

pub(super) trait Families: Send {
    /// The state sets without an accepting state.
    fn rejecting(&mut self, meter: &mut Meter) -> Result<Family, Exhausted>;

    /// The state sets from which `word` leads into `family`.
    fn before(
        &mut self,
        word: &[Letter],
        family: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted>;

    fn union(&mut self, a: Family, b: Family, meter: &mut Meter) -> Result<Family, Exhausted>;

    fn intersection(
        &mut self,
        a: Family,
        b: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted>;

    fn is_subfamily(&self, a: Family, b: Family, meter: &mut Meter) -> Result<bool, Exhausted>;

    fn contains(&self, family: Family, states: &StateSet) -> bool;

    /// How [`Self::listed`] is read, for families or for their complements.
    fn reading(&self, is_complement: bool) -> Reading;

    /// The family, or its complement, as sets of `draft`.
    fn listed(&self, family: Family, is_complement: bool, draft: &mut Draft) -> Vec<ListedSet>;
}
