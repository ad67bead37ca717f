//! One part of `ensure` that prover loses even if she owes nothing else.
//!
//! Once the whole goal is lost, every defence is as good as any other, and the play that is shown may
//! break a part that she could have met. A play against one lost part shows the real cause.

use std::sync::Arc;

use super::{Analysis, Line};
use crate::board::{Board, ProgramBoard, RulesBoard, Turn};
use crate::budget::{Budget, Exhausted};
use crate::game::ensure::{Ensure, Ltl, Property, Requirement};
use crate::game::{Game, Player};
use crate::program;

const MOST_PARTS: usize = 32;

/// The board with that part alone, and `turn` on it. `None` if the goal has one part, or if she only
/// loses several together.
pub(crate) fn lost_part(
    board: &dyn Board,
    turn: &Turn,
    budget: &Budget,
) -> Result<Option<(Analysis, Turn)>, Exhausted> {
    let parts =
        Vec::from_iter(board.ensure().iter().flat_map(|it| &it.requirements).flat_map(conjuncts));
    for part in parts.iter().take(if parts.len() > 1 { MOST_PARTS } else { 0 }) {
        let ensure = Some(Arc::new(Ensure { requirements: vec![part.clone()] }));
        let narrowed = match (board.rules(), board.program()) {
            (Some(game), _) => RulesBoard::of(Game { ensure, ..Game::clone(game) }),
            (_, Some(whole)) => {
                budget.meter().spend(16 * whole.text().len())?;
                let Ok((mut program, _)) = program::read(whole.source.clone(), &whole.settings)
                else {
                    break;
                };
                program.ensure = ensure;
                ProgramBoard::of(program)
            }
            (None, None) => break,
        };
        let (turn, mut analysis) = (replayed(&*narrowed, turn, budget)?, Analysis::new(narrowed));
        if analysis.winner(&turn, budget)? == Player::Refuter {
            return Ok(Some((analysis, turn)));
        }
    }
    Ok(None)
}

fn conjuncts(requirement: &Requirement) -> Vec<Requirement> {
    let part = |it: &Ltl| {
        conjuncts(&Requirement { property: Property::Formula(it.clone()), ..requirement.clone() })
    };
    match &requirement.property {
        Property::Formula(Ltl::And(parts)) => parts.iter().flat_map(part).collect(),
        _ => vec![requirement.clone()],
    }
}

/// The same play on a board that differs only in its goal.
fn replayed(board: &dyn Board, turn: &Turn, budget: &Budget) -> Result<Turn, Exhausted> {
    let moves = turn.moves_since(0);
    let form =
        moves.first().map_or(turn, |it| &it.0).form().map(|(game, at)| game.write_form(&at.form()));
    let first = form.map(|form| board.start_from(&form, budget)).transpose()?.flatten();
    let first = first.map_or_else(|| board.start(budget), Ok)?;
    moves.iter().try_fold(first, |turn, &(_, option)| turn.after(option, budget))
}

impl Line {
    /// The same moves from `turn`, whose board differs only in its goal.
    pub(crate) fn replayed_from(&self, turn: &Turn, budget: &Budget) -> Result<Line, Exhausted> {
        let last = self
            .moves
            .iter()
            .try_fold(turn.clone(), |turn, &(_, option)| turn.after(option, budget))?;
        Ok(Line { moves: last.moves_since(turn.ply()), last, ..*self })
    }
}
