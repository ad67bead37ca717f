//! A sentential form, split where the next move happens.

use super::{Game, Letter, NonTerminal, Player, Stack, StateSet, Symbol};

/// The form `w X β`. Cloning it and moving in it cost nothing per symbol of `w` or `β`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    prefix: Stack<Letter>,
    states: StateSet,
    rest: Stack<Symbol>,
}

impl Position {
    pub(crate) fn new(game: &Game, form: &[Symbol]) -> Self {
        let states = game.automaton.start().clone();
        Position { prefix: Stack::default(), states, rest: Stack::default() }
            .preceded_by(game, form)
    }

    pub(crate) fn start(game: &Game) -> Self {
        Self::new(game, &game.start)
    }

    /// The position whose `prefix` leads to `states`, and whose `rest` has no letter on top.
    pub(crate) fn from_parts(prefix: Stack<Letter>, states: StateSet, rest: Stack<Symbol>) -> Self {
        debug_assert!(rest.top().is_none_or(|top| top.letter().is_none()));
        Position { prefix, states, rest }
    }

    /// The number of symbols in the form.
    pub(crate) fn len(&self) -> usize {
        self.prefix.len() + self.rest.len()
    }

    fn preceded_by(mut self, game: &Game, symbols: &[Symbol]) -> Self {
        symbols.iter().rev().for_each(|&symbol| self.rest.push(symbol));
        while let Some(&Symbol::Letter(letter)) = self.rest.top() {
            self.prefix.push(letter);
            self.states = game.automaton.after(&self.states, letter);
            self.rest = self.rest.below();
        }
        self
    }

    /// The terminal prefix `w`, its last letter on top.
    pub(crate) fn prefix(&self) -> &Stack<Letter> {
        &self.prefix
    }

    /// The terminal prefix in reading order.
    pub(crate) fn prefix_word(&self) -> Vec<Letter> {
        let mut word: Vec<_> = self.prefix.iter().copied().collect();
        word.reverse();
        word
    }

    /// The automaton's states after the prefix.
    pub(crate) fn states(&self) -> &StateSet {
        &self.states
    }

    /// `X β`, the leftmost non-terminal on top. It is empty once the play has ended.
    pub(crate) fn rest(&self) -> &Stack<Symbol> {
        &self.rest
    }

    pub(crate) fn rest_form(&self) -> Vec<Symbol> {
        self.rest.iter().copied().collect()
    }

    pub(crate) fn leftmost(&self) -> Option<NonTerminal> {
        self.rest.top().and_then(|symbol| symbol.non_terminal())
    }

    pub(crate) fn turn(&self, game: &Game) -> Option<Player> {
        self.leftmost().map(|x| game.grammar.owner(x))
    }

    /// The right-hand sides on offer; none once the play has ended.
    pub(crate) fn moves<'g>(&self, game: &'g Game) -> &'g [Vec<Symbol>] {
        self.leftmost().map_or(&[], |x| game.grammar.rules(x))
    }

    /// The position after the move with this index into [`Self::moves`].
    pub(crate) fn after(&self, game: &Game, rule: usize) -> Position {
        let (prefix, states) = (self.prefix.clone(), self.states.clone());
        Position { prefix, states, rest: self.rest.below() }
            .preceded_by(game, &self.moves(game)[rule])
    }

    /// Who has won, once the play has ended.
    pub(crate) fn outcome(&self, game: &Game) -> Option<Player> {
        self.rest.is_empty().then(|| game.winner_at(&self.states))
    }

    pub(crate) fn form(&self) -> Vec<Symbol> {
        let prefix = self.prefix_word().into_iter().map(Symbol::Letter);
        prefix.chain(self.rest.iter().copied()).collect()
    }
}
