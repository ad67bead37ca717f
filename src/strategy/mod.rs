//! How each player moves.

pub(crate) mod finite_memory;
