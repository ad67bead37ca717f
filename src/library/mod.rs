//! What the library offers beyond solving and playing.
//!
//! Everything here stays supported, so each type wraps the crate's own and speaks in names, and
//! the ids and tables behind it remain free to change.

mod approximants;
mod certificate;
mod counterexample;
mod parts;
mod play;
mod predicate;
mod reader;

pub use approximants::{Approximants, Formula};
pub(crate) use certificate::Certified;
pub use certificate::{Certificate, Verdict};
pub use counterexample::Counterexample;
pub use play::{IllegalMove, Move, Play};
pub use reader::{OpenError, Opened, Reader};
