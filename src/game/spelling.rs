//! Names as people read and type them.

use std::borrow::Cow;

use super::{Game, NonTerminal, State, StateSet, Symbol};

/// A name as it stands in a form: quoted if it must be, and free of control characters.
pub(crate) fn spell(name: &str) -> Cow<'_, str> {
    let is_plain = |c: char| !c.is_whitespace() && !c.is_control();
    if !matches!(name, "" | "ε" | "λ") && !name.starts_with('\'') && name.chars().all(is_plain) {
        return name.into();
    }
    format!("'{}'", name.escape_debug()).into()
}

/// Free text, such as a title or a comment, with its control characters made visible.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.chars().any(char::is_control) {
        return text.into();
    }
    let visible = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.into() };
    text.chars().map(visible).collect::<String>().into()
}

impl Game {
    pub(crate) fn spell(&self, symbol: Symbol) -> Cow<'_, str> {
        spell(self.grammar.name(symbol))
    }

    pub(crate) fn spell_non_terminal(&self, x: NonTerminal) -> Cow<'_, str> {
        self.spell(Symbol::NonTerminal(x))
    }

    pub(crate) fn spell_state(&self, state: State) -> Cow<'_, str> {
        spell(self.automaton.name(state))
    }

    /// `a Y`, or `ε`.
    pub(crate) fn spell_form(&self, form: &[Symbol]) -> String {
        if form.is_empty() {
            return "ε".to_owned();
        }
        form.iter().map(|&symbol| self.spell(symbol)).collect::<Vec<_>>().join(" ")
    }

    /// `X → a Y`.
    pub(crate) fn spell_rule(&self, x: NonTerminal, rule: usize) -> String {
        format!(
            "{} → {}",
            self.spell_non_terminal(x),
            self.spell_form(&self.grammar.rules(x)[rule])
        )
    }

    /// `{q0, q1}`.
    pub(crate) fn spell_states(&self, states: &StateSet) -> String {
        let names: Vec<_> = states.iter().map(|state| self.spell_state(state)).collect();
        format!("{{{}}}", names.join(", "))
    }
}
