//! Screens as files.

mod svg;

pub(super) use svg::svg;
