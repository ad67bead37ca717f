//! Games and results in other tools' formats.

pub(crate) mod derivation;
mod dot;
pub(crate) mod finite_game;
pub(crate) mod graphs;
pub(crate) mod latex;
pub(crate) mod markdown;
pub(crate) mod play;
mod product;
pub(crate) mod region;
pub(crate) mod rounds;
mod scheme;
mod tex;
pub(crate) mod tikz;

pub(crate) use product::product_game;
pub(crate) use scheme::scheme;
