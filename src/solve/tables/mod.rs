//! Tables for holes that cannot see everything.
//!
//! A blind hole sees its list, and code in place of any hole sees no stack and no past. Either way
//! prover must commit to one option for each *view*. `search` finds such a table by walking the
//! plays, and `guess` tries small expressions in its place. `blind` decides a program with them, and
//! `refutation` proves that no table wins.

mod advice;
pub(crate) mod blind;
mod clauses;
mod ending;
mod guess;
mod moves;
mod plays;
mod refutation;
mod search;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use ending::{Ending, Grade};
pub(crate) use guess::Guessing;
pub(crate) use moves::{AtHole, Visibility, row_at};
pub(crate) use plays::Plays;
pub(crate) use search::{Codes, Found, Request, option_by};
