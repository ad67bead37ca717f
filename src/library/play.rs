//! A play, for programs that use the library.

use crate::analysis::Analysis;
use crate::board::{self, Turn};
use crate::budget::{Budget, Exhausted};
use crate::explain::advice;
use crate::game::{Game, Player};
use crate::strategy::{Memory, StrategyKind};

/// A play from a game's start, in which either side's moves can be made or left to the strategy.
///
/// In a program a move is an option of a choice, and runs on to the next choice.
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
    analysis: Analysis,
    kind: StrategyKind,
    turn: Turn,
    /// A program's options, for [`Self::moves`] to lend.
    labels: Vec<String>,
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
    /// Starts a play in which the winner's strategy is of this kind.
    pub fn new(game: &Game, kind: StrategyKind) -> Self {
        let board = board::of_game(game);
        let turn = unlimited(|budget| board.start(budget));
        Play { analysis: Analysis::new(board), kind, labels: labels(&turn), turn, memory: None }
    }

    /// The symbols of the current sentential form, or the events that a program has emitted.
    pub fn form(&self) -> Vec<&str> {
        match self.turn.form() {
            Some((game, position)) => game.grammar.names_of(&position.form()),
            None => self.turn.word(),
        }
    }

    /// Whose move it is; `None` once no move is left.
    pub fn turn(&self) -> Option<Player> {
        self.turn.player()
    }

    /// The right-hand sides of the leftmost non-terminal's rules. An option of a program's choice is
    /// one item, such as `k = 2`.
    pub fn moves(&self) -> Vec<Vec<&str>> {
        match self.turn.form() {
            Some((game, at)) => at.moves(game).iter().map(|it| game.grammar.names_of(it)).collect(),
            None => self.labels.iter().map(|label| vec![&**label]).collect(),
        }
    }

    /// Who wins from here with best play.
    pub fn winner(&mut self, budget: &Budget) -> Result<Player, Exhausted> {
        let memory = self.analysis.remember(self.kind, &self.turn, self.memory.as_ref(), budget)?;
        Ok(self.memory.insert(memory).winner())
    }

    /// Plays the rule with this index into [`Self::moves`].
    pub fn make_move(&mut self, rule: usize) -> Result<(), IllegalMove> {
        let count = self.turn.option_count();
        if rule >= count {
            return Err(IllegalMove { rule, count });
        }
        self.turn = unlimited(|budget| self.turn.after(rule, budget));
        self.labels = labels(&self.turn);
        Ok(())
    }

    /// Lets the strategy move for whoever's turn it is; `None` once no move is left.
    pub fn strategy_move(&mut self, budget: &Budget) -> Result<Option<Move>, Exhausted> {
        let advised = self.analysis.advise(self.kind, &self.turn, self.memory.as_ref(), budget)?;
        self.memory = Some(advised.memory);
        let Some((rule, reason)) = advised.best else { return Ok(None) };
        let reason = advice::reason(&self.turn, rule, &reason);
        self.turn = self.turn.after(rule, budget)?;
        self.labels = labels(&self.turn);
        Ok(Some(Move { rule, reason }))
    }
}

fn labels(turn: &Turn) -> Vec<String> {
    let count = if turn.form().is_some() { 0 } else { turn.option_count() };
    (0..count).map(|option| turn.label(option)).collect()
}

/// For one move, which is short: a program that a [`Game`] holds has been compiled whole.
fn unlimited<T>(work: impl FnOnce(&Budget) -> Result<T, Exhausted>) -> T {
    work(&Budget::new().with_memory_mib(u64::MAX)).expect("the budget has no limit")
}
