//! Whether a filling leaves the program a way to end.
//!
//! Where no filling ends on every input, one that can end is still better than one that cannot.
//! This only ranks fillings that win anyway, so it may be generous: a call can return to any caller.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::moves::Point;
use super::walk::{Walk, Way};
use crate::budget::{Exhausted, Meter};

/// The best way in which some play ends. Earlier is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Ending {
    /// `main` returns.
    Returns,
    /// An `assume` fails, or refuter has no option.
    Stops,
    Never,
}

/// An ending, and the fewest moves to it. Less is better.
pub(super) type Prospect = (Ending, u32);

/// For each point, the best that any winning filling offers.
pub(super) type Prospects = FxHashMap<Point, Prospect>;

/// How well a filling lets the program end. Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Grade {
    /// From the start.
    pub(crate) ending: Ending,
    /// After some input it cannot end any more, although another filling could.
    pub(crate) stalls: bool,
}

impl Walk {
    /// For each visit.
    pub(super) fn prospects(&self, meter: &mut Meter) -> Result<Vec<Prospect>, Exhausted> {
        meter.spend(16 * self.edges.len())?;
        let mut before = vec![Vec::new(); self.visits.len()];
        for edge in &self.edges {
            match edge.way {
                Way::Move => before[edge.to].push(edge.from),
                Way::Past(exit) => before[edge.to].push(exit),
                Way::Wait => {}
            }
        }
        // A wait is no place of a play, so it must not count as one that cannot end.
        let mut prospects = vec![(Ending::Never, 0); self.visits.len()];
        for edge in self.edges.iter().filter(|edge| edge.way == Way::Wait) {
            prospects[edge.to] = (Ending::Returns, 0);
        }
        for (ending, end) in [(Ending::Returns, Point::RETURNS), (Ending::Stops, Point::STOPS)] {
            let mut queue: VecDeque<_> =
                (0..before.len()).filter(|&it| self.point(it) == end).collect();
            queue.iter().for_each(|&visit| prospects[visit] = (ending, 0));
            while let Some(visit) = queue.pop_front() {
                for &from in &before[visit] {
                    if prospects[from].0 == Ending::Never {
                        prospects[from] = (ending, prospects[visit].1 + 1);
                        queue.push_back(from);
                    }
                }
            }
        }
        Ok(prospects)
    }

    /// The grade, by `own` prospects against the `best`. If it stalls, also the visits that cannot
    /// end: a better filling differs at one of them, or on the way there.
    pub(super) fn grade(&self, own: &[Prospect], best: &Prospects) -> (Grade, Vec<usize>) {
        let endless = Vec::from_iter((0..own.len()).filter(|&it| own[it].0 == Ending::Never));
        let could_end =
            |&it: &usize| best.get(&self.point(it)).is_some_and(|it| it.0 != Ending::Never);
        (Grade { ending: own[0].0, stalls: endless.iter().any(could_end) }, endless)
    }
}
