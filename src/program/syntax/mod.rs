//! From the text of a program to a tree that is faithful to it.

mod cursor;
mod expressions;
mod habits;
mod items;
mod lexer;
mod statements;
mod tree;

pub(crate) use cursor::KEYWORDS;
pub(crate) use items::{begins_like_a_program, parse};
pub(crate) use lexer::pieces;
pub(crate) use tree::*;
