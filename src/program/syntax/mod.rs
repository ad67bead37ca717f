//! From the text of a program to a tree that is faithful to it.
//!
//! Only the [`KEYWORDS`] are reserved. Any other word of the language, such as `for` or `match`,
//! is told from a name by what follows it.

mod choices;
mod control;
mod cursor;
mod expressions;
mod habits;
mod items;
mod lexer;
mod operator;
mod statements;
mod tree;
mod types;

pub(crate) use cursor::KEYWORDS;
pub(crate) use items::{begins_like_a_program, parse, parse_expression};
pub(crate) use lexer::pieces;
pub(crate) use operator::Operator;
pub(crate) use tree::*;
pub(crate) use types::TYPES;
