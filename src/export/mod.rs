//! Games and results in other tools' formats.

mod dot;
pub(crate) mod finite_game;
pub(crate) mod graphs;
pub(crate) mod latex;
pub(crate) mod markdown;
pub(crate) mod region;
pub(crate) mod rounds;
mod scheme;

pub(crate) use scheme::scheme;
