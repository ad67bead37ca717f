//! The map from a game back to the file that it was made from.

use std::any::Any;
use std::borrow::Cow;
use std::fmt::Debug;
use std::ops::Range;

use super::{Automaton, Letter, NonTerminal, State, Symbol};

/// How the author of a file knows the parts of its game. Each reader has its own.
pub(crate) trait Terms: Any + Debug + Send + Sync {
    /// The file, as the user named it.
    fn file(&self) -> &str;

    /// The line, from 1, of a rule of `x`, or of its name. Rules count as in the unedited game.
    fn line(&self, x: NonTerminal, rule: Option<usize>) -> Option<usize>;

    /// The file that [`Self::line`] counts in, if it is one that [`Self::file`] includes.
    fn included_file(&self, _x: NonTerminal, _rule: Option<usize>) -> Option<&str> {
        None
    }

    /// What to show in place of the symbol's name. It has no control characters.
    fn symbol(&self, _symbol: Symbol) -> Option<Cow<'_, str>> {
        None
    }

    /// What to show in place of the state's name. It has no control characters.
    fn state(&self, _state: State) -> Option<Cow<'_, str>> {
        None
    }

    /// Whether the reader invented `x`, for a part of one of the author's rules.
    fn is_helper(&self, _x: NonTerminal) -> bool {
        false
    }

    /// The right-hand side of a rule as its author wrote it, on one line.
    fn rule(&self, _x: NonTerminal, _rule: usize) -> Option<&str> {
        None
    }

    /// For a rule of a helper, the author's rule that it is a part of.
    fn host(&self, _x: NonTerminal, _rule: usize) -> Option<(NonTerminal, usize)> {
        None
    }

    /// Where letters are classes of characters, the one that stands for `letter` in a text.
    fn character(&self, _letter: Letter) -> Option<char> {
        None
    }

    /// The letters of `word` that answer the question, if it has such a part.
    fn offence(&self, _automaton: &Automaton, _word: &[Letter]) -> Option<Range<usize>> {
        None
    }

    /// The notation that the file was read as, where that was told by its content.
    fn syntax(&self) -> Option<&'static str> {
        None
    }

    /// The parser whose texts the game has, where the notation's tool offers several.
    fn parser(&self) -> Option<&'static str> {
        None
    }

    /// What the file says and the game leaves out, such as "predicates".
    fn not_modelled(&self) -> &[String] {
        &[]
    }
}
