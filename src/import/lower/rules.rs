//! The rules of a game while they are made, each with its origin.

use crate::format::limits::Tally;
use crate::game::spelling::elided;
use crate::game::{Definition, NonTerminal, Player, Symbol};
use crate::import::origins::{Helper, Origins, Part};
use crate::import::tree::{NAME_BYTES, RULE_BYTES, SYMBOL_BYTES};

pub(super) const LONGEST_HELPER: usize = 48;

pub(super) type Form = Vec<Symbol>;

pub(super) struct Rules {
    /// The author's non-terminals so far, and the helpers, whose ids follow all of those.
    pub(super) authors: Vec<Definition>,
    pub(super) helpers: Vec<Definition>,
    pub(super) origins: Origins,
    /// The memory that the grammar takes. Helpers add to it, and their makers check it.
    pub(super) size: Tally,
}

impl Rules {
    /// A new non-terminal that reads as `text`. Its rules are to be set.
    pub(super) fn helper(&mut self, text: &str, owner: Player, parts: Vec<Part>) -> NonTerminal {
        self.size.note(2 * NAME_BYTES + RULE_BYTES * parts.len());
        self.origins
            .helpers
            .push(Helper { text: elided(text, LONGEST_HELPER).into_owned(), parts });
        self.helpers.push(Definition { owner, rules: Vec::new() });
        NonTerminal::new(self.origins.author_count + self.helpers.len() - 1)
    }

    /// Every non-terminal of a game has a rule, and `X → X` is the one that derives no word.
    pub(super) fn set(&mut self, x: NonTerminal, rules: Vec<Form>) -> Symbol {
        let symbol = Symbol::NonTerminal(x);
        if self.origins.helper(x).is_some() {
            self.size.note(rules.iter().map(|rule| RULE_BYTES + SYMBOL_BYTES * rule.len()).sum());
        }
        self.definition_mut(x).rules = if rules.is_empty() { vec![vec![symbol]] } else { rules };
        symbol
    }

    pub(super) fn len(&self) -> usize {
        self.origins.author_count + self.helpers.len()
    }

    pub(super) fn of(&self, x: NonTerminal) -> &[Form] {
        &self.definition(x).rules
    }

    pub(super) fn definition(&self, x: NonTerminal) -> &Definition {
        let helper = x.index().checked_sub(self.origins.author_count);
        helper.map_or_else(|| &self.authors[x.index()], |index| &self.helpers[index])
    }

    pub(super) fn definition_mut(&mut self, x: NonTerminal) -> &mut Definition {
        match x.index().checked_sub(self.origins.author_count) {
            Some(index) => &mut self.helpers[index],
            None => &mut self.authors[x.index()],
        }
    }
}
