//! Context-free games: solve them, see why, and play them.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod algebra;
mod budget;
mod cli;
mod explain;
mod export;
mod format;
mod game;
mod generate;
mod import;
mod library;
mod open;
mod program;
mod session;
mod solve;
mod strategy;
mod tui;

pub use budget::{Budget, Exhausted};
pub use cli::run;
pub use explain::synthesis::{FillingKind, Synthesis, SynthesisError};
pub use format::{BuildError, GameBuilder, ReadError};
pub use game::{Game, Goal, Player};
pub use library::{
    Approximants, Certificate, Counterexample, Formula, OpenError, Opened, Reader, Verdict,
};
pub use solve::formulas::StateRelation;
pub use solve::{Engine, Solution, Solver};
pub use strategy::{IllegalMove, Move, Play, StrategyKind};
