//! Reading and writing files.
//!
//! Every way to make a game from names ends in one [`draft::Draft`]: a RON file is parsed into
//! one, and the builder and the importers fill one in. So all get the same checks.

mod builder;
pub(crate) mod bundled;
mod diagnostic;
mod draft;
pub(crate) mod export;
pub(crate) mod import;
mod language;
mod limits;
mod lint;
mod load;
mod output;
mod parse;
mod regex;
mod resolve;
mod ron_text;
mod source;
mod suggest;
#[cfg(test)]
mod tests;
mod write;

pub use builder::{BuildError, GameBuilder};
pub use diagnostic::ReadError;
pub(crate) use load::{Loaded, load, read_game};
pub(crate) use output::{write_atomically, write_new};
pub(crate) use resolve::parse_form;
pub(crate) use ron_text::from_ron_text;
pub(crate) use source::{read_text, read_text_or_stdin};
pub(crate) use suggest::nearest;
