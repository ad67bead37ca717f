//! From the text of a program to a tree that is faithful to it.

mod cursor;
mod expressions;
mod habits;
mod items;
mod lexer;
mod statements;
mod tree;

pub(crate) use items::{begins_like_a_program, parse};
pub(crate) use tree::*;
