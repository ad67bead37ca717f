//! Winners, strategies and explanations in the terms of a program's source.

mod coach;
mod contract;
mod flips;
mod graph;
mod survey;
#[cfg(test)]
mod tests;
mod why;

pub(crate) use coach::{Coach, Verdict};
pub(crate) use contract::contract;
pub(crate) use why::{Why, why, why_not};
