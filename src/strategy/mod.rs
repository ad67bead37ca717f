//! How each player moves: one file a strategy, and a [`Strategist`] that picks among them.

mod best_play;
mod distance;
mod effort;
pub(crate) mod finite_memory;
#[cfg(test)]
pub(crate) mod judge;
mod memory;
mod play;
mod positional;
mod pushdown;
mod resistance;
mod shortest;
mod situations;
mod strategist;
#[cfg(test)]
mod tests;
mod wording;

use std::fmt;

pub(crate) use distance::Distance;
pub(crate) use memory::Memory;
pub use play::{IllegalMove, Move, Play};
pub(crate) use pushdown::Plan;
pub(crate) use situations::{Line, Situations};
pub(crate) use strategist::{Advice, Strategist};

/// How refuter plays a position that she wins. Prover's strategy is always the positional one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StrategyKind {
    /// Remembers the image of a choice function, and a level for each symbol. It hands over to
    /// `Pushdown` where the exact approximants are over budget.
    #[default]
    FiniteMemory,
    /// Remembers for each symbol its level and its suffix's value, so that a move costs the same
    /// however long the form is.
    Pushdown,
    /// Remembers nothing, and wins in the fewest moves. It hands over to `Pushdown` where the
    /// search for them is over budget.
    Shortest,
}

impl StrategyKind {
    pub(crate) const ALL: [StrategyKind; 3] = [Self::FiniteMemory, Self::Pushdown, Self::Shortest];
}

impl fmt::Display for StrategyKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            StrategyKind::FiniteMemory => "finite-memory",
            StrategyKind::Pushdown => "pushdown",
            StrategyKind::Shortest => "shortest",
        })
    }
}
