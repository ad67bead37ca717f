//! Reading and writing files.
//!
//! Every way to make a game from names ends in one [`draft::Draft`]: a RON file is parsed into
//! one, and the builder and the importers fill one in. So all get the same checks.

mod builder;
mod decode;
pub(crate) mod diagnostic;
pub(crate) mod draft;
pub(crate) mod ensure;
mod hoa;
pub(crate) mod language;
pub(crate) mod limits;
mod lint;
mod load;
pub(crate) mod ltl;
mod output;
mod parse;
mod plain;
pub(crate) mod regex;
pub(crate) mod resolve;
pub(crate) mod ron_text;
mod scope;
mod skeleton;
pub(crate) mod source;
pub(crate) mod storage;
pub(crate) mod suggest;
#[cfg(test)]
mod tests;
mod write;

pub use builder::{BuildError, GameBuilder};
pub(crate) use decode::{read_text, read_text_or_stdin};
pub use diagnostic::ReadError;
pub(crate) use load::{is_ron, read_game, read_ron};
pub(crate) use output::{would_replace, write_atomically, write_new};
pub(crate) use resolve::parse_form;
pub(crate) use ron_text::from_ron_text;
pub(crate) use suggest::nearest;
