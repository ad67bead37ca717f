//! What the table computes with: families of state sets that are closed under taking subsets.
//!
//! The state sets without an accepting state are such a family, and so are those from which a word
//! leads into one. There are three ways to write one down, each far smaller than the others on some
//! automata: see [`Representation`]. [`Values`] hides from the table which is used, and the goal.

mod antichains;
mod bitmaps;
mod predecessors;
mod sets;
mod values;

pub(super) use bitmaps::{Subsets, suits_bitmaps};
pub(super) use values::Values;

use crate::budget::{Exhausted, Meter};
use crate::game::{Letter, StateSet, id_type};
use crate::solve::proof::Draft;
use crate::solve::{ListedSet, Reading};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Representation {
    /// The family holds the sets that miss one of its *obstacles*. The rejecting sets have one: the
    /// accepting states.
    Obstacles,
    /// The family holds the sets that contain none of its *blockers*, which are the least sets
    /// outside it. The rejecting sets have one for each accepting state.
    Blockers,
    /// One bit for each state set that a word leads to.
    Bitmaps,
}

id_type!(
    /// An interned family: equal ids are equal families.
    Family
);

impl Family {
    const NONE: Family = Family(0);
    const ALL: Family = Family(1);
}

trait Families: Send {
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

    /// About how much memory the families take.
    fn bytes(&self) -> usize;

    /// How [`Self::listed`] is read, for families or for their complements.
    fn reading(&self, is_complement: bool) -> Reading;

    /// The family, or its complement, as sets of `draft`.
    fn listed(&self, family: Family, is_complement: bool, draft: &mut Draft) -> Vec<ListedSet>;
}
