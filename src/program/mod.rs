//! Recursive programs with holes.
//!
//! The text becomes a tree (`syntax`), and the tree a checked [`Program`] of a few kinds of
//! instruction (`check`). The engines run these as they need positions (`execute`), and people watch
//! a [`Machine`] run them. `compile` makes the whole game, whose terms lead back to the source.

mod attempt;
mod check;
mod choose;
pub(crate) mod code;
mod compile;
mod describe;
mod edit;
mod ending;
mod eval;
mod execute;
mod expr;
mod halt;
mod heading;
mod limits;
mod machine;
mod monitor;
mod pure;
mod quick;
mod range;
mod setting;
pub(crate) mod syntax;
#[cfg(test)]
pub(crate) mod tests;
mod value;
mod world;

pub(crate) use attempt::{Attempt, bracketed};
pub(crate) use check::{keep_scopes_at_holes, read, read_within};
pub(crate) use code::{ChoiceId, Program};
pub(crate) use compile::{
    CompileError, Node, Outcome, Place, Space, compile, compile_watched, compiled,
};
pub(crate) use edit::Edit;
pub(crate) use ending::Cause;
pub(crate) use execute::{Flow, Store};
pub(crate) use halt::Halt;
pub(crate) use heading::Heading;
pub(crate) use machine::{Machine, Status};
pub(crate) use monitor::Standing;
pub(crate) use setting::{Given, Setting};
pub(crate) use value::{EnumId, Kind, Type, Value, Variable};
