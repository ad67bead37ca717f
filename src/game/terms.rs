//! The map from a game back to the file that it was made from.

use std::any::Any;
use std::borrow::Cow;
use std::fmt::Debug;

use super::{Game, Letter, NonTerminal, State, Symbol};

/// How the author of a file knows the parts of its game. Each reader has its own.
pub(crate) trait Terms: Any + Debug + Send + Sync {
    /// The file, as the user named it.
    fn file(&self) -> &str;

    /// The line, from 1, of a rule of `x`, or of its name. Rules count as in the unedited game.
    fn line(&self, x: NonTerminal, rule: Option<usize>) -> Option<usize>;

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

    /// Where letters are classes of characters, the one that stands for `letter` in a text.
    fn character(&self, _letter: Letter) -> Option<char> {
        None
    }
}

impl Game {
    /// The game's terms, if the reader of `T` made it.
    pub(crate) fn terms_as<T: Terms>(&self) -> Option<&T> {
        (self.terms.as_deref()? as &dyn Any).downcast_ref()
    }

    /// The line, from 1, of a rule of `x`, or of its name.
    pub(crate) fn line(&self, x: NonTerminal, rule: Option<usize>) -> Option<usize> {
        self.terms.as_ref()?.line(x, rule.map(|rule| self.unedited_rule(x, rule)))
    }

    /// `json.gbnf:12`.
    pub(crate) fn place(&self, x: NonTerminal, rule: Option<usize>) -> Option<String> {
        let file = super::spelling::printable(self.terms.as_ref()?.file());
        let name = file.rsplit(std::path::is_separator).next().unwrap_or_default();
        Some(format!("{name}:{}", self.line(x, rule)?))
    }

    pub(crate) fn is_helper(&self, x: NonTerminal) -> bool {
        self.terms.as_ref().is_some_and(|terms| terms.is_helper(x))
    }

    /// Whether the letters are classes of characters, so that a word is a text.
    pub(crate) fn is_text(&self) -> bool {
        self.grammar.letters().next().is_some_and(|letter| self.text(&[letter]).is_some())
    }

    /// A text that `word` stands for, with one character for each letter, if [`Self::is_text`].
    pub(crate) fn text(&self, word: &[Letter]) -> Option<String> {
        let terms = self.terms.as_ref()?;
        terms.character(self.grammar.letters().next()?)?;
        word.iter().map(|&letter| terms.character(letter)).collect()
    }
}
