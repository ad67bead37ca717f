//! Screens as files.

mod cast;
mod photograph;
mod svg;

pub(crate) use cast::asciicast;
pub(super) use photograph::save_screen;
