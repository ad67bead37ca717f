//! Games and results in other tools' formats.

pub(crate) mod dot;
pub(crate) mod latex;
pub(crate) mod markdown;
pub(crate) mod region;
pub(crate) mod rounds;
