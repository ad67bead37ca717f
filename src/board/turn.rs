//! Where a play stands between two moves.

use std::fmt::Debug;
use std::sync::Arc;

use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position};
use crate::program::Machine;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Rules stop at every non-terminal, and a program at each choice of two or more options.
    Choice { player: Player, options: usize },
    /// The play has ended, and this player has won.
    Over(Player),
    /// The play goes on for ever without another choice, and this player wins it.
    Endless(Player),
    /// A program has too far to run to its next choice or its end. Its winner can still be asked for.
    OutOfReach,
}

/// A position in its author's terms. Each kind of board has its own.
pub(super) trait BoardPosition: Debug + Send + Sync {
    /// As it is where prover owes nothing on endless plays.
    fn status(&self) -> Status;

    fn after(&self, option: usize, budget: &Budget) -> Result<Arc<dyn BoardPosition>, Exhausted>;

    fn label(&self, option: usize) -> String;

    fn line(&self, option: usize) -> Option<usize>;

    fn stored_name(&self, option: usize) -> String;

    fn form(&self) -> Option<(&Arc<Game>, &Position)> {
        None
    }

    /// The program just after the last move, and where that has led.
    fn machines(&self) -> Option<[&Machine; 2]> {
        None
    }
}

/// A position of a play. It is cheap to clone, and shares its stack with the turns before it.
#[derive(Clone, Debug)]
pub(crate) struct Turn {
    position: Arc<dyn BoardPosition>,
    ply: usize,
}

impl Turn {
    pub(super) fn new(position: impl BoardPosition + 'static) -> Turn {
        Turn { position: Arc::new(position), ply: 0 }
    }

    pub(crate) fn status(&self) -> Status {
        self.position.status()
    }

    /// Whose move it is.
    pub(crate) fn player(&self) -> Option<Player> {
        if let Status::Choice { player, .. } = self.status() { Some(player) } else { None }
    }

    pub(crate) fn option_count(&self) -> usize {
        if let Status::Choice { options, .. } = self.status() { options } else { 0 }
    }

    /// Who has won, if no move is left to make.
    pub(crate) fn outcome(&self) -> Option<Player> {
        match self.status() {
            Status::Over(winner) | Status::Endless(winner) => Some(winner),
            Status::Choice { .. } | Status::OutOfReach => None,
        }
    }

    /// The number of moves since the play began.
    pub(crate) fn ply(&self) -> usize {
        self.ply
    }

    /// The turn after the option with this index.
    pub(crate) fn after(&self, option: usize, budget: &Budget) -> Result<Turn, Exhausted> {
        Ok(Turn { position: self.position.after(option, budget)?, ply: self.ply + 1 })
    }

    /// `X → a Y`, `k = 2`, or `{ emit put; }`.
    pub(crate) fn label(&self, option: usize) -> String {
        self.position.label(option)
    }

    /// Where the option stands in a grammar file or a program, from 1.
    pub(crate) fn line(&self, option: usize) -> Option<usize> {
        self.position.line(option)
    }

    /// The option by names that outlast most changes to the file: `X → a Y`, or `main #2: k = 3`.
    pub(crate) fn stored_name(&self, option: usize) -> String {
        self.position.stored_name(option)
    }

    /// The sentential form, on a board of rules.
    pub(crate) fn form(&self) -> Option<(&Game, &Position)> {
        self.position.form().map(|(game, position)| (&**game, position))
    }

    /// A program at its choice or its end.
    pub(crate) fn machine(&self) -> Option<&Machine> {
        self.position.machines().map(|[_, last]| last)
    }

    /// A program at the first statement after the last move.
    pub(crate) fn first_machine(&self) -> Option<&Machine> {
        self.position.machines().map(|[first, _]| first)
    }
}
