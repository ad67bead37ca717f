//! The explorer.
mod pictures;
