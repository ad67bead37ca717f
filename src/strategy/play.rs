//! A play, for programs that use the library.

use std::sync::Arc;

use super::{Memory, Strategist, StrategyKind};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position};

/// A play from a game's start, in which either side's moves can be made or left to the strategy.
///
/// ```
/// use cfgame::{Budget, Game, Play, Player, StrategyKind};
///
/// let game = Game::bundled("procrastinator").unwrap();
/// let mut play = Play::new(&game, StrategyKind::Pushdown);
/// while let Some(made) = play.strategy_move(&Budget::new())? {
///     println!("{}", made.reason);
/// }
/// assert_eq!(play.turn(), None);
/// assert_eq!(play.winner(&Budget::new())?, Player::Refuter);
/// # Ok::<(), cfgame::Exhausted>(())
/// ```
pub struct Play {
    strategist: Strategist,
    kind: StrategyKind,
    position: Position,
    memory: Option<Memory>,
}

/// A move that the strategy made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// Its index into what [`Play::moves`] was before it.
    pub rule: usize,
    /// Why, in a sentence or two for people. The wording may change.
    pub reason: String,
}

/// A rule was asked for that the position does not offer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no rule with index {rule}: the position offers {count}")]
pub struct IllegalMove {
    rule: usize,
    count: usize,
}

impl Play {
    /// Starts a play in which refuter's strategy is of this kind.
    pub fn new(game: &Game, kind: StrategyKind) -> Self {
        let strategist = Strategist::new(Arc::new(game.clone()));
        Play { strategist, kind, position: Position::start(game), memory: None }
    }

    fn game(&self) -> &Game {
        self.strategist.game()
    }

    /// The symbols of the current sentential form.
    pub fn form(&self) -> Vec<&str> {
        self.game().grammar.names_of(&self.position.form())
    }

    /// The owner of the leftmost non-terminal; `None` once the form is a word.
    pub fn turn(&self) -> Option<Player> {
        self.position.turn(self.game())
    }

    /// The right-hand sides of the leftmost non-terminal's rules.
    pub fn moves(&self) -> Vec<Vec<&str>> {
        let game = self.game();
        self.position.moves(game).iter().map(|rule| game.grammar.names_of(rule)).collect()
    }

    /// Who wins from here with best play.
    pub fn winner(&mut self, budget: &Budget) -> Result<Player, Exhausted> {
        self.remember(budget).map(|memory| memory.winner())
    }

    /// Plays the rule with this index into [`Self::moves`].
    pub fn make_move(&mut self, rule: usize) -> Result<(), IllegalMove> {
        let count = self.position.moves(self.game()).len();
        if rule >= count {
            return Err(IllegalMove { rule, count });
        }
        self.advance(rule);
        Ok(())
    }

    /// Lets the strategy move for whoever's turn it is; `None` once the form is a word.
    pub fn strategy_move(&mut self, budget: &Budget) -> Result<Option<Move>, Exhausted> {
        let advice =
            self.strategist.advise(self.kind, &self.position, self.memory.as_ref(), budget)?;
        self.memory = Some(advice.memory);
        let Some(rule) = advice.rule else { return Ok(None) };
        self.advance(rule);
        Ok(Some(Move { rule, reason: advice.reason }))
    }

    pub(crate) fn position(&self) -> &Position {
        &self.position
    }

    pub(crate) fn move_winner(
        &mut self,
        rule: usize,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        let memory = self.remember(budget)?;
        self.strategist.move_winner(&memory, rule, budget)
    }

    /// See [`Memory::handover`].
    pub(crate) fn handover(&self) -> Option<String> {
        self.memory.as_ref()?.handover()
    }

    fn remember(&mut self, budget: &Budget) -> Result<Memory, Exhausted> {
        let memory =
            self.strategist.remember(self.kind, &self.position, self.memory.as_ref(), budget)?;
        Ok(self.memory.insert(memory).clone())
    }

    fn advance(&mut self, rule: usize) {
        self.position = self.position.after(self.game(), rule);
        if let Some(memory) = &mut self.memory {
            memory.moves.push(rule);
        }
    }
}
