//! Reads the Hanoi Omega-Automata format, version 1, but for alternating automata.

mod body;
mod header;
mod lexer;

use std::sync::Arc;

use self::header::Header;
use self::lexer::{Kind, Tokens, after_comments};
use super::diagnostic::Problem;
use super::ltl::Vocabulary;
use crate::game::ensure::{Notation, Property, Requirement};

/// Whether `text` sets out to be HOA, however faulty it is.
pub(crate) fn is_hoa(text: &str) -> bool {
    after_comments(text).is_ok_and(|rest| rest.starts_with("HOA:")) || text.contains("--BODY--")
}

/// A problem marks a slice of `text`.
pub(crate) fn read<'a>(
    text: &'a str,
    vocabulary: &mut dyn Vocabulary,
) -> Result<Requirement, Problem<'a>> {
    let tokens = &mut Tokens::new(text)?;
    let (header, acceptance) = Header::read(tokens, vocabulary)?;
    let automaton = body::read(tokens, &header, acceptance)?;
    if tokens.next.kind != Kind::End {
        let problem = Problem::new("text after `--END--`").at(tokens.next.written);
        return Err(problem.help("a goal is one automaton; give each its own --ensure"));
    }
    let property = Property::Automaton(Arc::new(automaton));
    Ok(Requirement { notation: Notation::Hoa, text: text.to_owned(), property })
}
