//! Where a play stands between two moves.
//!
//! In a program a move is a choice in the source. The statements up to the next choice, and the
//! moves that the compiled game makes for them, lie between two stages.

use super::named_edit::Site;
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position};
use crate::program::code::Among;
use crate::program::{Machine, Turn};

/// The effort, some seconds, after which a program is no longer followed to its next choice.
const LONGEST_STRETCH: u64 = 1 << 27;

#[derive(Clone)]
pub(crate) struct Stage {
    pub(crate) position: Position,
    /// `None` unless the game is a program.
    pub(crate) stretch: Option<Stretch>,
}

/// The statements that lead to a stage.
#[derive(Clone)]
pub(crate) struct Stretch {
    pub(crate) first: Machine,
    /// The choice or the end that they come to; `None` if that is too far off.
    pub(crate) turn: Option<Turn>,
}

impl Stretch {
    pub(crate) fn last(&self) -> &Machine {
        self.turn.as_ref().map_or(&self.first, Turn::machine)
    }
}

impl From<Position> for Stage {
    fn from(position: Position) -> Stage {
        Stage { position, stretch: None }
    }
}

impl Stage {
    pub(super) fn start(game: &Game, budget: &Budget) -> Result<Stage, Exhausted> {
        let Some(program) = game.program() else { return Ok(Position::start(game).into()) };
        let turn = budget.attempt(LONGEST_STRETCH, |part| Turn::start(game, part))?;
        Ok(Self::running(Machine::start(program), turn, Position::start(game)))
    }

    /// Only a program needs any of the budget.
    pub(super) fn after(
        &self,
        game: &Game,
        index: usize,
        budget: &Budget,
    ) -> Result<Stage, Exhausted> {
        let Some(turn) = self.program_turn() else {
            return Ok(self.position.after(game, index).into());
        };
        let next = budget.attempt(LONGEST_STRETCH, |part| turn.after(game, index, part))?;
        Ok(Self::reached(game, turn, index, next))
    }

    /// The stage after an option of `turn`, which leads to `next`.
    pub(super) fn reached(game: &Game, turn: &Turn, option: usize, next: Option<Turn>) -> Stage {
        let mut first = turn.machine().clone();
        first.choose(option);
        Self::running(first, next, turn.position_after(game, option))
    }

    fn running(first: Machine, turn: Option<Turn>, begun: Position) -> Stage {
        let position = turn.as_ref().map_or(begun, |turn| turn.position().clone());
        Stage { position, stretch: Some(Stretch { first, turn }) }
    }

    pub(crate) fn program_turn(&self) -> Option<&Turn> {
        self.stretch.as_ref()?.turn.as_ref()
    }

    pub(crate) fn move_count(&self, game: &Game) -> usize {
        match &self.stretch {
            Some(stretch) => stretch.last().choice().map_or(0, |choice| choice.options.len()),
            None => self.position.moves(game).len(),
        }
    }

    /// Whose move it is.
    pub(crate) fn mover(&self, game: &Game) -> Option<Player> {
        match &self.stretch {
            Some(stretch) => Some(stretch.last().choice()?.player),
            None => self.position.turn(game),
        }
    }

    /// Who has won, once the play has ended.
    pub(crate) fn outcome(&self, game: &Game) -> Option<Player> {
        match &self.stretch {
            Some(stretch) => Some(stretch.last().end()?.winner()),
            None => self.position.outcome(game),
        }
    }

    /// A move by names that outlast most changes to the file: `X → a Y`, or `main #2: k = 3`.
    pub(super) fn write_move(&self, game: &Game, index: usize) -> Option<String> {
        let Some(stretch) = &self.stretch else {
            return Some(game.write_rule(self.position.leftmost()?, index));
        };
        let (machine, program) = (stretch.last(), stretch.last().program());
        let choice = machine.choice()?;
        let option = match program.choices[choice.id.index()].among {
            Among::Blocks(_) => format!("block {}", choice.options[index] + 1),
            Among::Values { .. } => machine.option_label(index),
        };
        let Site(function, number) = Site::of(choice.id, program);
        Some(format!("{function} #{number}: {option}"))
    }
}
