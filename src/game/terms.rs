//! The map from a game back to the file that it was made from.

use std::any::Any;
use std::borrow::Cow;
use std::fmt::Debug;
use std::ops::Range;

use super::{Game, Letter, NonTerminal, Player, State, Symbol};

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
    fn offence(&self, _game: &Game, _word: &[Letter]) -> Option<Range<usize>> {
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
        let terms = self.terms.as_ref()?;
        let included = terms.included_file(x, rule.map(|rule| self.unedited_rule(x, rule)));
        let file = super::spelling::printable(included.unwrap_or(terms.file()));
        let name = file.rsplit(std::path::is_separator).next().unwrap_or_default();
        Some(format!("{name}:{}", self.line(x, rule)?))
    }

    pub(crate) fn is_helper(&self, x: NonTerminal) -> bool {
        self.terms.as_ref().is_some_and(|terms| terms.is_helper(x))
    }

    /// Whether `x` is a helper that picks one letter, as `[a-z]` does. To a reader it is no move.
    pub(crate) fn is_class(&self, x: NonTerminal) -> bool {
        let is_letter = |rule: &Vec<Symbol>| matches!(rule[..], [Symbol::Letter(_)]);
        self.is_helper(x) && self.grammar.rules(x).iter().all(is_letter)
    }

    /// Whether `x` is a helper that stands for a part or for nothing, as `a?` and `a*` do.
    pub(crate) fn is_optional(&self, x: NonTerminal) -> bool {
        let rules = self.grammar.rules(x);
        self.is_helper(x) && rules.len() == 2 && rules.iter().any(Vec::is_empty)
    }

    pub(super) fn written_rule(&self, x: NonTerminal, rule: usize) -> Option<&str> {
        self.terms.as_ref()?.rule(x, self.unedited_rule(x, rule))
    }

    /// The author's rule that a rule is, or is a part of, by its index in the unedited game.
    pub(crate) fn host(&self, x: NonTerminal, rule: usize) -> (NonTerminal, usize) {
        let rule = self.unedited_rule(x, rule);
        self.terms.as_ref().and_then(|terms| terms.host(x, rule)).unwrap_or((x, rule))
    }

    /// As [`Self::spell_rule`], but for a helper the whole rule that it is a part of.
    pub(crate) fn spell_host(&self, x: NonTerminal, rule: usize) -> String {
        let (host, its_rule) = self.host(x, rule);
        match self.terms.as_ref().and_then(|terms| terms.rule(host, its_rule)) {
            Some(written) => format!("{} → {written}", self.spell_non_terminal(host)),
            None => self.spell_rule(x, rule),
        }
    }

    /// The letters of a word of refuter's that answer a text question: the match of `--never`, or
    /// the first letter that `--always` cannot go on with. If the text only ends too early, or
    /// the match is empty, so is the range.
    pub(crate) fn offence(&self, word: &[Letter]) -> Option<Range<usize>> {
        self.aim.as_ref().and(self.terms.as_ref())?.offence(self, word)
    }

    /// The notation that a grammar file was read as, such as "GBNF".
    pub(crate) fn syntax(&self) -> Option<&'static str> {
        self.terms.as_ref()?.syntax()
    }

    /// What a grammar file says and its game leaves out. A verdict is about the rest.
    pub(crate) fn not_modelled(&self) -> &[String] {
        self.terms.as_ref().map_or(&[], |terms| terms.not_modelled())
    }

    /// For a verdict line: `read as GBNF`, or `read as ANTLR, without modelling its predicates`.
    pub(crate) fn reading(&self) -> Option<String> {
        let mut reading = format!("read as {}", self.syntax()?);
        reading.extend(self.terms.as_ref()?.parser().map(|parser| format!(" with {parser}")));
        if let left_out @ [_, ..] = self.not_modelled() {
            let left_out = super::listed(left_out.iter().cloned(), usize::MAX, "or", "more");
            reading += &format!(", without modelling {left_out}");
        }
        Some(reading)
    }

    /// Whether this is a question about a grammar file, whose author thinks of no players.
    pub(crate) fn is_question(&self) -> bool {
        self.syntax().is_some() && !self.grammar.has_choice(Player::Prover)
    }

    /// Where a rule stands in a grammar file. A game file's rules are found by their names.
    pub(crate) fn place_in_grammar(&self, x: NonTerminal, rule: usize) -> Option<String> {
        self.syntax().and_then(|_| self.place(x, Some(rule)))
    }

    /// A rule as it is `spelt`, and its place in a grammar file: `X → a (json.gbnf:12)`.
    pub(crate) fn placed(&self, spelt: String, x: NonTerminal, rule: usize) -> String {
        self.place_in_grammar(x, rule)
            .into_iter()
            .fold(spelt, |it, place| format!("{it} ({place})"))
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
