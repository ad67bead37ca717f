//! The panes that only a program has.

pub(super) mod board;
pub(super) mod filled;
pub(super) mod holes;
pub(super) mod options;
pub(super) mod source;
pub(super) mod studies;
pub(super) mod variables;
