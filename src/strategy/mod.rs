//! How each player moves: one file a strategy.
//!
//! A board's strategies answer through [`Strategies`]. Rules without `ensure` have the paper's, in a
//! [`Strategist`], and every other board those of its arena, in an [`ArenaStrategist`].

mod best_play;
mod chart;
mod configurations;
mod distance;
mod effort;
pub(crate) mod finite_memory;
mod forms;
mod in_arena;
mod interface;
#[cfg(test)]
pub(crate) mod judge;
mod measure;
mod memory;
mod on_rules;
mod positional;
mod pushdown;
mod reason;
mod shortest;
mod situations;
mod strategist;

use std::fmt;

pub(crate) use chart::Chart;
pub(crate) use distance::Distance;
pub(crate) use in_arena::ArenaStrategist;
pub(crate) use interface::{Strategies, Stubbornness, first_greatest};
pub(crate) use memory::Memory;
pub(crate) use pushdown::Plan;
pub(crate) use reason::{Reason, Safety};
pub(crate) use situations::{Line, Situations};
pub(crate) use strategist::Strategist;

/// How the winner plays. Without `ensure` this is about refuter, since prover only has to keep her
/// win, and does so without memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StrategyKind {
    /// Remembers the image of a choice function, and a level for each symbol. It hands over to
    /// `Pushdown` where the exact approximants are over budget. In a program, and with `ensure`, it
    /// plays as `Shortest` does.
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
