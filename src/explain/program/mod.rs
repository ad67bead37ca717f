//! Winners, strategies and explanations in the terms of a program's source.

mod contract;
#[cfg(test)]
mod tests;
mod why;

pub(crate) use crate::analysis::program::coach::{Coach, Verdict};
pub(crate) use contract::contract;
pub(crate) use why::{Why, why, why_not};
