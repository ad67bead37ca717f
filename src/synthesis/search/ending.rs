//! Whether and how soon a play can end.
//!
//! Prover also wins by looping for ever, which nobody wants of a program. All this only ranks
//! fillings that win anyway, so it may be generous: a function can return to any of its callers.

use std::collections::VecDeque;

use crate::budget::{Exhausted, Meter};
use crate::synthesis::filling::Ending;

/// Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Prospect {
    pub(super) ending: Ending,
    /// The fewest moves to that ending.
    pub(super) distance: u32,
}

impl Prospect {
    /// A number that grows as the prospect gets worse.
    pub(super) fn penalty(self) -> u64 {
        (self.ending as u64) << u32::BITS | u64::from(self.distance)
    }
}

/// The prospect of each vertex of a graph, where `ends` marks those at which the play is over.
pub(super) fn prospects(
    ends: Vec<Option<Ending>>,
    edges: impl Iterator<Item = (usize, usize)>,
    meter: &mut Meter,
) -> Result<Vec<Prospect>, Exhausted> {
    let mut before = vec![Vec::new(); ends.len()];
    for (from, to) in edges {
        meter.spend(8)?;
        before[to].push(from as u32);
    }
    let mut prospects = vec![Prospect { ending: Ending::Never, distance: 0 }; ends.len()];
    for ending in [Ending::Returns, Ending::Stops] {
        let over = (0..ends.len()).filter(|&vertex| ends[vertex] == Some(ending));
        let mut queue: VecDeque<_> = over.collect();
        queue.iter().for_each(|&vertex| prospects[vertex].ending = ending);
        while let Some(vertex) = queue.pop_front() {
            let distance = prospects[vertex].distance + 1;
            for from in before[vertex].iter().map(|&from| from as usize) {
                if prospects[from].ending == Ending::Never {
                    prospects[from] = Prospect { ending, distance };
                    queue.push_back(from);
                }
            }
        }
    }
    Ok(prospects)
}
