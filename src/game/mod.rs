//! What a game is: a grammar with owners, an automaton, a goal and a start.

mod arrivals;
mod automaton;
pub(crate) mod edit;
pub(crate) mod ensure;
mod grammar;
mod interner;
pub(crate) mod ltl;
mod names;
mod numbers;
mod origin;
mod phrases;
mod position;
pub(crate) mod spelling;
mod stack;
mod state_set;
mod state_sets;
mod symbol;
mod terms;

use std::sync::Arc;

use arrivals::Arrivals;
pub(crate) use automaton::{Automaton, Label, Transition};
use ensure::Ensure;
pub(crate) use grammar::{Definition, Grammar, Names};
pub(crate) use interner::Interner;
pub(crate) use numbers::{spell_number, spell_runs, superscript};
pub(crate) use phrases::{bytes_within, capitalised, counted, elided, listed};
pub(crate) use position::Position;
pub(crate) use stack::Stack;
pub(crate) use state_set::{StateSet, ones};
pub(crate) use state_sets::{SetId, StateSets};
pub use symbol::{Goal, Player};
pub(crate) use symbol::{Letter, NonTerminal, State, Symbol, id_type, non_terminals_in};
pub(crate) use terms::Terms;

/// A context-free game.
#[derive(Clone, Debug)]
pub struct Game {
    pub(crate) title: Option<String>,
    pub(crate) description: Option<String>,
    pub(crate) start: Vec<Symbol>,
    pub(crate) grammar: Grammar,
    pub(crate) automaton: Automaton,
    /// What the automaton was compiled from, for as long as it is unedited.
    pub(crate) pattern: Option<Pattern>,
    /// How its states are shown, if it was compiled from a regex.
    pub(crate) arrivals: Option<Arc<Arrivals>>,
    pub(crate) goal: Goal,
    /// What prover owes on every play. Without it she wins every endless one.
    pub(crate) ensure: Option<Arc<Ensure>>,
    /// What refuter wins with, as in "a text that contains a match of `\d`", for as long as the
    /// automaton and the goal are those of a question about a grammar.
    pub(crate) aim: Option<Arc<str>>,
    /// The map back to its file, if it has one.
    pub(crate) terms: Option<Arc<dyn Terms>>,
    /// The rules that edits have switched off, latest last, each by its index at the time.
    pub(crate) dropped: Vec<(NonTerminal, usize)>,
}

/// A language given as a regular expression, in the user's spelling.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Pattern {
    Regex(String),
    Avoid(String),
}

impl Game {
    /// An untitled game with the goal `Reject`.
    pub(crate) fn new(start: Vec<Symbol>, grammar: Grammar, automaton: Automaton) -> Self {
        Game {
            title: None,
            description: None,
            start,
            grammar,
            automaton,
            pattern: None,
            arrivals: None,
            goal: Goal::default(),
            ensure: None,
            aim: None,
            terms: None,
            dropped: Vec::new(),
        }
    }

    /// The same game, whose automaton was compiled from a regex.
    pub(crate) fn with_regex_states(self) -> Self {
        Game { arrivals: Some(Arc::new(Arrivals::of(&self.automaton))), ..self }
    }

    /// The states after the letters that `form` begins with, and the rest of it.
    pub(crate) fn read_letters<'f>(
        &self,
        states: &StateSet,
        mut form: &'f [Symbol],
    ) -> (StateSet, &'f [Symbol]) {
        let mut states = states.clone();
        while let [Symbol::Letter(letter), rest @ ..] = form {
            (states, form) = (self.automaton.after(&states, *letter), rest);
        }
        (states, form)
    }

    /// For each letter, whether it stands in a rule or in the start.
    pub(crate) fn letters_in_use(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.grammar.letters().len()];
        let symbols = self.grammar.all_rules().flatten().chain(&self.start);
        for letter in symbols.filter_map(|symbol| symbol.letter()) {
            is_used[letter.index()] = true;
        }
        is_used
    }

    /// Who wins a play whose word leads to `states`.
    pub(crate) fn winner_at(&self, states: &StateSet) -> Player {
        self.goal.winner(self.automaton.accepts(states))
    }
}
