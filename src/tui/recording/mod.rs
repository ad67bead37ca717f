//! Screens as files.

mod cast;
mod svg;

pub(crate) use cast::asciicast;
pub(super) use svg::svg;
