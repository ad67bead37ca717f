//! What a game's [`Terms`] tell of its file.

use std::any::Any;
use std::ops::Range;

use super::{Game, Letter, NonTerminal, Player, Symbol, Terms};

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
        self.aim.as_ref().and(self.terms.as_ref())?.offence(&self.automaton, word)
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
