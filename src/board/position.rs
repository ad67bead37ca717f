//! What each kind of board tells of one of its positions.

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
    /// As it is without `ensure`.
    fn status(&self) -> Status;

    fn after(&self, option: usize, budget: &Budget) -> Result<Arc<dyn BoardPosition>, Exhausted>;

    fn label(&self, option: usize) -> String;

    fn line(&self, option: usize) -> Option<usize>;

    fn stored_name(&self, option: usize) -> String;

    fn place(&self) -> String;

    fn summary(&self) -> String;

    fn word(&self) -> Vec<&str>;

    /// The height of the stack: the symbols after the prefix, or the open calls.
    fn depth(&self) -> usize;

    fn form(&self) -> Option<(&Game, &Position)> {
        None
    }

    /// The program just after the last move, and where that has led.
    fn machines(&self) -> Option<[&Machine; 2]> {
        None
    }
}
