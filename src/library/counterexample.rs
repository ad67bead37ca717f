//! A play that refuter wins.

use std::sync::Arc;

use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Position, Symbol};
use crate::strategy::Strategist;

const MOST_MOVES: usize = 1_000_000;

/// One whole play that refuter wins, against prover's best defence.
#[derive(Clone, Debug)]
pub struct Counterexample {
    moves: Vec<usize>,
    word: Vec<String>,
    text: Option<String>,
}

impl Game {
    /// A counterexample, or `None` if prover wins. A play of more than a million moves is given up
    /// with [`Exhausted::Work`].
    ///
    /// ```
    /// use cfgame::{Budget, Game, Play, StrategyKind};
    ///
    /// let game = Game::bundled("locks-bug").unwrap();
    /// let counterexample = game.counterexample(&Budget::new())?.unwrap();
    /// assert_eq!(game.accepts(counterexample.word()), Some(false));
    ///
    /// let mut play = Play::new(&game, StrategyKind::Pushdown);
    /// counterexample.moves().iter().try_for_each(|&rule| play.make_move(rule))?;
    /// assert_eq!(play.form(), counterexample.word());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn counterexample(&self, budget: &Budget) -> Result<Option<Counterexample>, Exhausted> {
        let (mut strategist, start) =
            (Strategist::new(Arc::new(self.clone())), Position::start(self));
        let Some(play) = strategist.best_play(&start, MOST_MOVES, budget)? else { return Ok(None) };
        if !play.is_complete {
            return Err(Exhausted::Work);
        }
        let word = play.rules.iter().fold(start, |at, &rule| at.after(self, rule)).prefix_word();
        let name = |&letter| self.grammar.name(Symbol::Letter(letter)).to_owned();
        let (text, word) = (self.text(&word), word.iter().map(name).collect());
        Ok(Some(Counterexample { moves: play.rules, word, text }))
    }
}

impl Counterexample {
    /// The moves of both players, each as [`crate::Play::make_move`] takes it.
    pub fn moves(&self) -> &[usize] {
        &self.moves
    }

    /// The letters of the word that the play ends in.
    pub fn word(&self) -> &[String] {
        &self.word
    }

    /// The word as a string, for a question about the text of a grammar, such as
    /// [`crate::Reader::never`] asks.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }
}
