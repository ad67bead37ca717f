//! The texts of a grammar that has a lexer.
//!
//! Whether a token ends at some place may depend on what follows: `if` is a keyword only if no
//! letter comes next. So the work is shared. The game's rules spell each token by an automaton of
//! the texts that can be read as it ([`lexemes`]), and mark its last character with an *ending*,
//! which says what must hold around it. The game's automaton checks the endings ([`endings`]) as
//! it looks for the question's pattern.
//!
//! Both come from running the lexer's rules ([`nodes`]) as its tool does ([`threads`], [`scanner`]).

mod attach;
mod continuations;
mod endings;
mod lexemes;
mod modes;
mod nodes;
mod scanner;
mod threads;

pub(super) use self::attach::{Attached, attach};
pub(super) use self::endings::{Ending, Endings};
pub(super) use self::lexemes::Lexemes;
