//! Playing for a goal of the caller's own.

use super::play::Play;
use crate::budget::{Budget, Exhausted};
use crate::game::Game;
use crate::solve::formulas::{StateRelation, box_automaton};
use crate::strategy::StrategyKind;

impl Play {
    /// Starts a play in which refuter must force a word whose box meets `is_goal`.
    ///
    /// This first builds the automaton of all boxes, which can be large. The states in the reasons
    /// of the strategy's moves are that automaton's.
    ///
    /// ```
    /// use cfgame::{Budget, Game, Play, StrategyKind};
    ///
    /// let (game, budget) = (Game::bundled("running").unwrap(), Budget::new());
    /// let one_run = |word: &cfgame::StateRelation| word.pairs().count() == 1;
    /// let mut play = Play::with_goal(&game, StrategyKind::Shortest, one_run, &budget)?;
    /// while play.strategy_move(&budget)?.is_some() {}
    /// assert_eq!(play.form(), ["a", "b"]);
    /// # Ok::<(), cfgame::Exhausted>(())
    /// ```
    pub fn with_goal(
        game: &Game,
        kind: StrategyKind,
        is_goal: impl Fn(&StateRelation) -> bool,
        budget: &Budget,
    ) -> Result<Play, Exhausted> {
        // The terms of the game's file name states that this automaton does not have.
        let game = Game { terms: None, ..box_automaton(game, &is_goal, budget)? };
        Ok(Play::new(&game, kind))
    }
}
