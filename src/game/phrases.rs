//! Lists, forms and state sets that stay short enough for a sentence.

use std::borrow::Cow;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::{Game, NonTerminal, Position, StateSet, Symbol};

/// `1 claim`, `2 claims`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a, b or c`, or with more than `most` items, `a, b or 7 other boxes`.
pub(crate) fn listed(
    items: impl ExactSizeIterator<Item = String>,
    most: usize,
    conjunction: &str,
    others: &str,
) -> String {
    let count = items.len();
    let mut shown: Vec<_> = items.take(most).collect();
    if count > most {
        shown[most - 1] = format!("{} {others}", count - (most - 1));
    }
    match shown.split_last() {
        Some((last, first)) if !first.is_empty() => {
            format!("{} {conjunction} {last}", first.join(", "))
        }
        _ => shown.concat(),
    }
}

/// `text`, without its middle if it has more than `most` characters.
pub(crate) fn elided(text: &str, most: usize) -> Cow<'_, str> {
    if text.chars().nth(most).is_none() {
        return text.into();
    }
    let head = text.char_indices().nth(most - most / 3 - 1).map_or(0, |(at, _)| at);
    let tail = text.char_indices().nth_back(most / 3 - 1).map_or(0, |(at, _)| at);
    format!("{}…{}", &text[..head], &text[tail..]).into()
}

pub(crate) fn capitalised(text: impl ToString) -> String {
    let text = text.to_string();
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// How much of `text` fits in `width` columns.
pub(crate) fn bytes_within(text: &str, width: usize) -> usize {
    let mut used = 0;
    let overflow = text.grapheme_indices(true).find(|(_, grapheme)| {
        used += grapheme.width();
        used > width
    });
    overflow.map_or(text.len(), |(at, _)| at)
}

impl Game {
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
