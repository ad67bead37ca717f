//! The arena of a grammar. A vertex is what is left of one rule, with the states of the language
//! and of the goal; a frame is what is left of a rule after one of its non-terminals.

use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::goal::Tracker;
use super::key::{push_index, take_index};
use super::moves::{Offer, Target};
use super::recursion::{CallSite, Recursion};
use super::stepper::Mover;
use crate::budget::{Exhausted, Meter};
use crate::game::ensure::Event;
use crate::game::{Game, Letter, NonTerminal, Player, Position, SetId, StateSets, Symbol};

/// A suffix of a rule, by its number. Equal suffixes of different rules have the same one.
type Suffix = usize;
/// What [`super::LAST_FRAME`] reads as.
const END_OF_PLAY: Suffix = 0;
const EMPTY: Suffix = 1;
const FIRST_PROPER: Suffix = 2;

pub(super) struct Rules {
    game: Game,
    /// Each as its first symbol and the rest.
    suffixes: IndexSet<(Symbol, Suffix), FxBuildHasher>,
    /// For each non-terminal.
    rules: Vec<Vec<Suffix>>,
    /// For each suffix, whether it begins with a non-terminal that can lead to it again.
    is_recursive: Vec<bool>,
    start: Suffix,
    pub(super) recursion: Recursion,
    /// The language's, unless it gives prover every word.
    state_sets: Option<Mutex<StateSets>>,
}

impl Rules {
    pub(super) fn new(game: &Game) -> Self {
        let (grammar, mut suffixes) = (&game.grammar, IndexSet::default());
        let mut number = |form: &[Symbol]| {
            let prepend = |rest, &first| FIRST_PROPER + suffixes.insert_full((first, rest)).0;
            form.iter().rev().fold(EMPTY, prepend)
        };
        // These come first, so that `alone` needs no lookup for a non-terminal.
        grammar.non_terminals().for_each(|x| _ = number(&[Symbol::NonTerminal(x)]));
        grammar.letters().for_each(|letter| _ = number(&[Symbol::Letter(letter)]));
        let of = |x| grammar.rules(x).iter().map(|rule| number(rule)).collect();
        let rules: Vec<Vec<Suffix>> = grammar.non_terminals().map(of).collect();
        let start = number(&game.start);
        let (recursion, state_sets) = (recursion(game), judges_words(game).then(Mutex::default));
        let mut is_recursive = vec![false; FIRST_PROPER + suffixes.len()];
        for (caller, rules) in rules.iter().enumerate() {
            for mut suffix in rules.iter().copied() {
                while let Some(index) = suffix.checked_sub(FIRST_PROPER) {
                    let (first, rest): (Symbol, _) = suffixes[index];
                    is_recursive[suffix] |= first
                        .non_terminal()
                        .is_some_and(|x| recursion.is_recursive(caller, x.index()));
                    suffix = rest;
                }
            }
        }
        Rules { game: game.clone(), suffixes, rules, is_recursive, start, recursion, state_sets }
    }

    fn alone(&self, symbol: Symbol) -> Suffix {
        match symbol {
            Symbol::NonTerminal(x) => FIRST_PROPER + x.index(),
            Symbol::Letter(letter) => FIRST_PROPER + self.rules.len() + letter.index(),
        }
    }

    /// The non-terminal that is to be replaced at a vertex, if the vertex is a choice.
    pub(super) fn non_terminal(&self, mut vertex: &[u8]) -> Option<NonTerminal> {
        let index = take_index(&mut vertex).checked_sub(FIRST_PROPER)?;
        (index < self.rules.len()).then(|| NonTerminal::new(index))
    }

    pub(super) fn has_choice(&self, player: Player) -> bool {
        let grammar = &self.game.grammar;
        grammar.non_terminals().any(|x| grammar.owner(x) == player && grammar.rules(x).len() > 1)
    }

    fn with_sets<T>(&self, work: impl FnOnce(&mut StateSets) -> T) -> Option<T> {
        let sets = self.state_sets.as_ref()?;
        Some(work(&mut sets.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

fn recursion(game: &Game) -> Recursion {
    let (grammar, mut sites) = (&game.grammar, Vec::new());
    let start = grammar.non_terminals().len();
    let rules = grammar.non_terminals().map(|x| (x.index(), grammar.rules(x)));
    for (caller, rules) in rules.chain([(start, std::slice::from_ref(&game.start))]) {
        for (from_end, symbol) in rules.iter().flat_map(|rule| rule.iter().rev().enumerate()) {
            let site =
                |x: NonTerminal| CallSite { caller, callee: x.index(), is_last: from_end == 0 };
            sites.extend(symbol.non_terminal().map(site));
        }
    }
    Recursion::new(start + 1, &sites)
}

/// False if the automaton is one state that reads everything and lets prover win.
fn judges_words(game: &Game) -> bool {
    let (automaton, start) = (&game.automaton, game.automaton.start());
    let stays = |letter| automaton.after(start, letter) == *start;
    game.winner_at(start) == Player::Refuter || !game.grammar.letters().all(stays)
}

pub(super) struct RulesMover {
    rules: Arc<Rules>,
    states: Option<SetId>,
    loaded: (Suffix, Option<SetId>),
    key: Vec<u8>,
}

impl RulesMover {
    pub(super) fn new(rules: Arc<Rules>) -> Self {
        RulesMover { rules, states: None, loaded: (EMPTY, None), key: Vec::new() }
    }

    /// The vertex of a position, and its frames from the top down.
    pub(super) fn split(
        &mut self,
        position: &Position,
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<(Vec<u8>, Vec<Vec<u8>>), Exhausted> {
        self.start(tracker, meter)?;
        for letter in position.prefix_word() {
            self.read(letter, tracker, meter)?;
        }
        let rules = self.rules.clone();
        let mut rest = position.rest().iter().map(|&symbol| rules.alone(symbol));
        self.write(rest.next().unwrap_or(EMPTY), tracker);
        let frame = |suffix| {
            let mut frame = Vec::new();
            push_index(&mut frame, suffix);
            frame
        };
        Ok((self.key.clone(), rest.map(frame).collect()))
    }

    fn read(
        &mut self,
        letter: Letter,
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let mut work = 4;
        self.states = self.states.and_then(|from| {
            self.rules.with_sets(|sets| {
                let next = sets.follow(&self.rules.game.automaton, from, letter);
                work += sets.take_work();
                next
            })
        });
        meter.spend(work)?;
        tracker.observe(Event::Letter(letter), meter)
    }

    fn write(&mut self, suffix: Suffix, tracker: &Tracker) {
        self.key.clear();
        push_index(&mut self.key, suffix);
        self.states.iter().for_each(|states| push_index(&mut self.key, states.index()));
        tracker.write(&mut self.key);
    }

    /// Refuter, if the word so far wins for him.
    fn verdict_of_language(&self) -> Option<Player> {
        let states = self.states?;
        let winner = self.rules.with_sets(|sets| self.rules.game.winner_at(sets.get(states)));
        winner.filter(|&winner| winner == Player::Refuter)
    }
}

impl Mover for RulesMover {
    fn start(&mut self, tracker: &mut Tracker, meter: &mut Meter) -> Result<Vec<u8>, Exhausted> {
        tracker.start(meter)?;
        self.states = self.rules.with_sets(|sets| sets.number(self.rules.game.automaton.start()));
        self.write(self.rules.start, tracker);
        Ok(self.key.clone())
    }

    fn load(
        &mut self,
        mut vertex: &[u8],
        tracker: &mut Tracker,
        _: &mut Meter,
    ) -> Result<Offer, Exhausted> {
        let x = self.rules.non_terminal(vertex);
        let suffix = take_index(&mut vertex);
        let states = self.rules.state_sets.as_ref().map(|_| SetId::new(take_index(&mut vertex)));
        tracker.read(&mut vertex);
        self.loaded = (suffix, states);
        Ok(Offer {
            player: x.map(|x| self.rules.game.grammar.owner(x)),
            options: x.map_or(1, |x| self.rules.rules[x.index()].len()),
            certain_winner: tracker
                .decided()
                .filter(|&it| it == Player::Refuter || states.is_none()),
        })
    }

    fn take(
        &mut self,
        option: usize,
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<Target<'_>, Exhausted> {
        let mut suffix;
        (suffix, self.states) = self.loaded;
        if suffix == END_OF_PLAY {
            return Ok(Target::Won(tracker.end(self.verdict_of_language(), meter)?));
        }
        if let Some(rules) = self.rules.rules.get(suffix.wrapping_sub(FIRST_PROPER)) {
            suffix = rules[option];
        }
        let next = loop {
            match suffix.checked_sub(FIRST_PROPER).map(|index| self.rules.suffixes[index]) {
                Some((Symbol::Letter(letter), rest)) => {
                    self.read(letter, tracker, meter)?;
                    suffix = rest;
                }
                Some((Symbol::NonTerminal(x), rest)) => break Some((x, rest)),
                None => break None,
            }
        };
        tracker.finish_move(meter)?;
        self.write(next.map_or(EMPTY, |(x, _)| self.rules.alone(Symbol::NonTerminal(x))), tracker);
        Ok(match next {
            // The exit is the key without the one byte of `EMPTY`.
            None => Target::Return(&self.key[1..]),
            Some((_, EMPTY)) => Target::Vertex(&self.key),
            Some((x, rest)) => {
                let length = self.key.len();
                push_index(&mut self.key, rest);
                let (entry, frame) = self.key.split_at(length);
                Target::Call {
                    entry,
                    frame,
                    recursive: self.rules.is_recursive[suffix].then_some(x.index()),
                }
            }
        })
    }
}
