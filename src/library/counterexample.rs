//! A play that refuter wins.

use crate::analysis::{Analysis, LineEnd};
use crate::board;
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player};

const MOST_MOVES: usize = 1_000_000;

/// One whole play that refuter wins, against prover's best defence.
#[derive(Clone, Debug)]
pub struct Counterexample {
    moves: Vec<usize>,
    word: Vec<String>,
    text: Option<String>,
    repeats_from: Option<usize>,
}

impl Game {
    /// A counterexample, or `None` if prover wins. A play of more than a million moves is given up
    /// with [`Exhausted::Work`]. If prover only loses because holes are blind, no one play shows
    /// that, and this is `None` too.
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
        let mut analysis = Analysis::new(board::of_game(self));
        let start = analysis.board().start(budget)?;
        if analysis.winner(&start, budget)? == Player::Prover {
            return Ok(None);
        }
        let line = analysis.best_line(&start, MOST_MOVES, budget)?;
        let repeats_from = match line.end {
            LineEnd::Over => None,
            LineEnd::Loop(closed) => Some(line.moves.len() - closed.moves),
            LineEnd::Cut => return Err(Exhausted::Work),
        };
        Ok(Some(Counterexample {
            moves: line.moves.iter().map(|&(_, option)| option).collect(),
            word: line.last.word().into_iter().map(str::to_owned).collect(),
            text: line.last.form().and_then(|(game, at)| game.text(&at.prefix_word())),
            repeats_from,
        }))
    }
}

impl Counterexample {
    /// The moves of both players, each as [`crate::Play::make_move`] takes it.
    pub fn moves(&self) -> &[usize] {
        &self.moves
    }

    /// If the play never ends, the index into [`Self::moves`] from which they repeat for ever.
    pub fn repeats_from(&self) -> Option<usize> {
        self.repeats_from
    }

    /// The letters that the moves derive, or the events that a program emits on the way.
    pub fn word(&self) -> &[String] {
        &self.word
    }

    /// The word as a string, for a question about the text of a grammar, such as
    /// [`crate::Reader::never`] asks.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }
}
