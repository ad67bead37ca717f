//! A context-free grammar whose non-terminals have owners.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Letter, NonTerminal, Player, Symbol, non_terminals_in};

/// Names in order of first mention; a name's place is its id.
pub(crate) type Names = IndexSet<String, FxBuildHasher>;

/// Who owns a non-terminal, and its right-hand sides: at least one, in order, repeats included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Definition {
    pub(crate) owner: Player,
    pub(crate) rules: Vec<Vec<Symbol>>,
}

/// Clones share their parts, so a game is cheap to hand to another thread.
#[derive(Clone, Debug)]
pub(crate) struct Grammar {
    non_terminals: Arc<Names>,
    letters: Arc<Names>,
    definitions: Arc<Vec<Definition>>,
}

impl Grammar {
    /// The caller has checked that no name is in both lists and that every non-terminal has a rule.
    pub(crate) fn new(non_terminals: Names, letters: Names, definitions: Vec<Definition>) -> Self {
        debug_assert_eq!(non_terminals.len(), definitions.len());
        debug_assert!(definitions.iter().all(|definition| !definition.rules.is_empty()));
        let definitions = definitions.into();
        Grammar { non_terminals: non_terminals.into(), letters: letters.into(), definitions }
    }

    pub(crate) fn non_terminals(
        &self,
    ) -> impl ExactSizeIterator<Item = NonTerminal> + DoubleEndedIterator + Clone + use<> {
        (0..self.definitions.len()).map(NonTerminal::new)
    }

    pub(crate) fn letters(&self) -> impl ExactSizeIterator<Item = Letter> + Clone + use<> {
        (0..self.letters.len()).map(Letter::new)
    }

    pub(crate) fn owner(&self, x: NonTerminal) -> Player {
        self.definitions[x.index()].owner
    }

    pub(crate) fn rules(&self, x: NonTerminal) -> &[Vec<Symbol>] {
        &self.definitions[x.index()].rules
    }

    pub(crate) fn all_rules(&self) -> impl Iterator<Item = &Vec<Symbol>> {
        self.definitions.iter().flat_map(|definition| &definition.rules)
    }

    /// Whether `player` owns a non-terminal with several rules.
    pub(crate) fn has_choice(&self, player: Player) -> bool {
        self.definitions.iter().any(|it| it.owner == player && it.rules.len() > 1)
    }

    pub(crate) fn definition_mut(&mut self, x: NonTerminal) -> &mut Definition {
        &mut Arc::make_mut(&mut self.definitions)[x.index()]
    }

    /// The name as it is stored. To show it to a person, use [`super::Game::spell`].
    pub(crate) fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Letter(a) => &self.letters[a.index()],
            Symbol::NonTerminal(x) => &self.non_terminals[x.index()],
        }
    }

    pub(crate) fn names_of(&self, form: &[Symbol]) -> Vec<&str> {
        form.iter().map(|&symbol| self.name(symbol)).collect()
    }

    pub(crate) fn symbol(&self, name: &str) -> Option<Symbol> {
        match self.non_terminals.get_index_of(name) {
            Some(index) => Some(Symbol::NonTerminal(NonTerminal::new(index))),
            None => self.letters.get_index_of(name).map(|index| Symbol::Letter(Letter::new(index))),
        }
    }

    /// The non-terminals in the rules of `x`, with repeats.
    pub(crate) fn dependencies(&self, x: NonTerminal) -> impl Iterator<Item = NonTerminal> {
        self.rules(x).iter().flat_map(|rule| non_terminals_in(rule))
    }

    /// The non-terminals that can occur in a play from `form`, nearest first.
    pub(crate) fn reachable_from(&self, form: &[Symbol]) -> Vec<NonTerminal> {
        let mut seen = vec![false; self.definitions.len()];
        let mut is_new = |x: &NonTerminal| !std::mem::replace(&mut seen[x.index()], true);
        let mut found: Vec<_> = non_terminals_in(form).filter(&mut is_new).collect();
        let mut next = 0;
        while let Some(&x) = found.get(next) {
            found.extend(self.dependencies(x).filter(&mut is_new));
            next += 1;
        }
        found
    }
}
