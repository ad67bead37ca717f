//! Context-free games: solve them, see why, and play them.
//!
//! A [`Game`] comes from a game file, from [`Game::builder`], or through a [`Reader`] from a grammar
//! or a program. A [`Solver`] says who wins it, [`Approximants`] steps through the rounds that show
//! why, and a [`Play`] follows the strategies. Every long computation takes a [`Budget`].
//!
//! The default feature `cli` adds the command line and the explorer.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// Much of the crate serves only the command line and the explorer.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod algebra;
mod analysis;
mod arena;
mod board;
mod budget;
mod certificate;
#[cfg(feature = "cli")]
mod cli;
mod explain;
#[cfg(any(feature = "cli", test))]
mod export;
mod expression;
mod format;
mod game;
#[cfg(any(feature = "cli", test))]
mod generate;
mod import;
mod library;
mod omega;
mod open;
mod program;
#[cfg(feature = "cli")]
mod session;
mod solve;
mod strategy;
mod synthesis;
#[cfg(feature = "cli")]
mod tui;

pub use budget::{Budget, Exhausted};
#[cfg(feature = "cli")]
pub use cli::run;
pub use format::{BuildError, GameBuilder, ReadError};
pub use game::{Game, Goal, Player};
pub use library::{
    Approximants, Certificate, Counterexample, Formula, IllegalMove, Move, OpenError, Opened, Play,
    Reader, Verdict,
};
pub use solve::formulas::StateRelation;
pub use solve::{Engine, Solution, Solver};
pub use strategy::StrategyKind;
pub use synthesis::{FillingKind, Synthesis, SynthesisError};
