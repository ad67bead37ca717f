//! Regular expressions over a game's letters.
//!
//! People see the automaton that a regex becomes, in every box and every explanation. So it is
//! made small: no empty moves, no useless states, and the minimal deterministic automaton
//! whenever that has no more states than the nondeterministic one.

mod hir;
mod nfa;
mod places;
mod syntax;
mod text;
mod thompson;

use std::borrow::Cow;

use self::syntax::Node;
use super::diagnostic::Problem;
use super::limits::{Exceeded, REGEX_STATES, STEPS};
use crate::game::spelling::Token;
use crate::game::{Automaton, Goal, Letter};

pub(crate) use hir::parse as parse_hir;
pub(crate) use nfa::Nfa;
pub(crate) use places::places_after;
pub(crate) use syntax::spell_letter;
pub(crate) use text::TextRegex;

pub(crate) struct Regex(Node);

impl Regex {
    /// Parses `text`, and asks `letter` for the id of each symbol in it.
    pub(crate) fn parse<'a>(
        text: &'a str,
        letter: impl FnMut(Token<'a>) -> Letter,
    ) -> Result<Self, Problem<'a>> {
        syntax::parse(text, letter).map(Regex)
    }

    /// The letters in `text`, with repeats, as far as it parses.
    pub(crate) fn names(text: &str) -> Vec<Cow<'_, str>> {
        let mut names = Vec::new();
        let _ = Self::parse(text, |token| {
            names.push(token.name);
            Letter::new(0)
        });
        names
    }

    /// An automaton for the words that match.
    pub(crate) fn matching(&self, letter_count: usize) -> Result<Automaton, Exceeded> {
        Ok(thompson::compile(&self.0, letter_count)?.reduced()?.into_smallest(letter_count))
    }

    /// An automaton and a goal with which refuter wins by the words that match.
    pub(crate) fn sought(&self, letter_count: usize) -> Result<(Automaton, Goal), Exceeded> {
        Ok(thompson::compile(&self.0, letter_count)?.reduced()?.into_sought(letter_count))
    }

    /// An automaton for the words that do not match.
    pub(crate) fn avoiding(&self, letter_count: usize) -> Result<Automaton, Exceeded> {
        let nfa = thompson::compile(&self.0, letter_count)?.reduced()?;
        let dfa = nfa.determinised(letter_count, REGEX_STATES, STEPS)?;
        Ok(dfa.complemented(letter_count)?.reduced()?.into_automaton(letter_count))
    }
}
