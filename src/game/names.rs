//! The symbols, rules, forms and states of a game, as people read them.

use std::borrow::Cow;

use super::arrivals::Letters;
use super::phrases::elided;
use super::spelling::{spell, spell_text};
use super::{Game, Label, Letter, NonTerminal, Position, State, StateSet, Symbol};

impl Game {
    /// The symbol as its author knows it. What is to be read back takes [`Self::write_form`].
    pub(crate) fn spell(&self, symbol: Symbol) -> Cow<'_, str> {
        let own = self.terms.as_ref().and_then(|terms| terms.symbol(symbol));
        own.unwrap_or_else(|| spell(self.grammar.name(symbol)))
    }

    /// A form by its stored names, as a game file or `--from` has it.
    pub(crate) fn write_form(&self, form: &[Symbol]) -> String {
        if form.is_empty() {
            return "ε".to_owned();
        }
        form.iter().map(|&symbol| spell(self.grammar.name(symbol))).collect::<Vec<_>>().join(" ")
    }

    /// A rule by its stored names, as a saved play has it.
    pub(crate) fn write_rule(&self, x: NonTerminal, rule: usize) -> String {
        let left = self.write_form(&[Symbol::NonTerminal(x)]);
        format!("{left} → {}", self.write_form(&self.grammar.rules(x)[rule]))
    }

    pub(crate) fn spell_non_terminal(&self, x: NonTerminal) -> Cow<'_, str> {
        self.spell(Symbol::NonTerminal(x))
    }

    pub(crate) fn spell_state(&self, state: State) -> Cow<'_, str> {
        let own = self.terms.as_ref().and_then(|terms| terms.state(state));
        let character = |letter| self.terms.as_ref()?.character(letter);
        let letters = Letters { character: &character, name: &|it| self.spell(Symbol::Letter(it)) };
        let own = own.or_else(|| Some(self.arrivals.as_ref()?.name(state, &letters).into()));
        own.unwrap_or_else(|| spell(self.automaton.name(state)))
    }

    /// The label of a transition: a letter, `ε` for an empty move, or `_` for all other letters.
    pub(crate) fn spell_label(&self, label: Label) -> Cow<'_, str> {
        match label {
            Label::Letter(letter) => self.spell(Symbol::Letter(letter)),
            Label::Empty => "ε".into(),
            Label::Others => "_".into(),
        }
    }

    /// `a Y`, or `ε`. Characters in a row are one string, as in `"true" ws`.
    pub(crate) fn spell_form(&self, form: &[Symbol]) -> String {
        let (mut spelled, mut is_in_string, is_text) = (String::new(), false, self.is_text());
        for &symbol in form {
            let name = self.spell(symbol);
            let is_string = is_text && symbol.letter().is_some() && name.starts_with('"');
            if is_string && is_in_string {
                spelled.pop();
                spelled += &name[1..];
            } else {
                spelled.extend((!spelled.is_empty()).then_some(' '));
                spelled += &name;
            }
            is_in_string = is_string;
        }
        if form.is_empty() { "ε".to_owned() } else { spelled }
    }

    /// `a b`, or a string such as `"a\x00"` if the game is about text.
    pub(crate) fn spell_word(&self, word: &[Letter]) -> String {
        match self.text(word) {
            Some(text) => spell_text(&text),
            None => self.spell_form(&Vec::from_iter(word.iter().copied().map(Symbol::Letter))),
        }
    }

    /// `a Y`: the right-hand side of a rule, as its author wrote it.
    pub(crate) fn spell_right_side(&self, x: NonTerminal, rule: usize) -> Cow<'_, str> {
        let own = self.written_rule(x, rule);
        own.map_or_else(|| self.spell_form(&self.grammar.rules(x)[rule]).into(), Cow::from)
    }

    /// `X → a Y`.
    pub(crate) fn spell_rule(&self, x: NonTerminal, rule: usize) -> String {
        format!("{} → {}", self.spell_non_terminal(x), self.spell_right_side(x, rule))
    }

    /// `{q0, q1}`.
    pub(crate) fn spell_states(&self, states: &StateSet) -> String {
        let names: Vec<_> = states.iter().map(|state| self.spell_state(state)).collect();
        format!("{{{}}}", names.join(", "))
    }

    /// The form, folded around its leftmost non-terminal if it is long.
    pub(crate) fn spell_position(&self, position: &Position) -> String {
        const MOST_SYMBOLS: usize = 16;
        const MOST_CHARACTERS: usize = 24;
        let (prefix, rest) = (position.prefix(), position.rest());
        let after = rest.len().min(MOST_SYMBOLS - prefix.len().min(MOST_SYMBOLS / 2));
        let room = if self.is_text() { MOST_CHARACTERS } else { MOST_SYMBOLS - after };
        let before = prefix.len().min(room);
        let mut word: Vec<_> = prefix.iter().take(before).copied().collect();
        word.reverse();
        let form: Vec<Symbol> = rest.iter().take(after).copied().collect();
        let shown = match (before, after) {
            (_, 0) => self.spell_word(&word),
            (0, _) => self.spell_form(&form),
            _ => format!("{} {}", self.spell_word(&word), self.spell_form(&form)),
        };
        let (left, right) = (
            if before < prefix.len() { "… " } else { "" },
            if after < rest.len() { " …" } else { "" },
        );
        format!("{left}{shown}{right}")
    }

    /// The rule, cut short if it is very long, for texts that name it over and over.
    pub(crate) fn spell_rule_briefly(&self, x: NonTerminal, rule: usize) -> String {
        const MOST_SYMBOLS: usize = 32;
        const MOST_CHARACTERS: usize = 96;
        if let Some(written) = self.written_rule(x, rule) {
            return format!(
                "{} → {}",
                self.spell_non_terminal(x),
                elided(written, MOST_CHARACTERS)
            );
        }
        match self.grammar.rules(x)[rule].split_at_checked(MOST_SYMBOLS) {
            Some((shown, [_, ..])) => {
                format!("{} → {} …", self.spell_non_terminal(x), self.spell_form(shown))
            }
            _ => self.spell_rule(x, rule),
        }
    }

    /// `{q0, q1}`, or `{q0, q1, q2, q3, q4 and 20 more}`.
    pub(crate) fn spell_states_briefly(&self, states: &StateSet) -> String {
        const MOST: usize = 6;
        if states.len() <= MOST {
            return self.spell_states(states);
        }
        let first: Vec<_> =
            states.iter().take(MOST - 1).map(|state| self.spell_state(state)).collect();
        format!("{{{} and {} more}}", first.join(", "), states.len() - first.len())
    }
}
