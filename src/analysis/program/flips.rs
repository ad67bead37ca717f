//! The single edits of a program that change its winner.

use std::sync::Arc;

use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position};
use crate::program::{CompileError, Edit, Program};
use crate::solve::{Cores, Oracle};

/// The effort for one edit, a few tenths of a second, and for all of them.
pub(crate) const STEPS_PER_EDIT: u64 = 1 << 25;
const STEPS: u64 = 1 << 28;

#[derive(Clone, Debug, Default)]
pub(crate) struct Flips {
    pub(crate) edits: Vec<Edit>,
    /// How many others were too costly to try.
    pub(crate) untried: usize,
}

/// Those of `edits` after which `winner`, who wins the program's start, loses it.
pub(crate) fn flips(
    program: &Program,
    edits: impl IntoIterator<Item = Edit>,
    winner: Player,
    budget: &Budget,
) -> Result<Flips, Exhausted> {
    // To restrict the loser, or to give the winner a choice, cannot help the loser.
    let can_flip = |edit: &Edit| match *edit {
        Edit::Fix(choice, _) | Edit::Give(choice) => {
            program.choices[choice.index()].player == winner
        }
        Edit::Set(_) => true,
    };
    let (mut flips, part) = (Flips::default(), budget.part());
    for edit in edits.into_iter().filter(can_flip) {
        let edits = std::slice::from_ref(&edit);
        let steps = STEPS_PER_EDIT.min(STEPS.saturating_sub(part.steps()));
        let tried = (steps > 0).then(|| part.attempt(steps, |it| solved(program, edits, it)));
        match tried.transpose()?.flatten() {
            None => flips.untried += 1,
            Some(Some((_, after))) if after != winner => flips.edits.push(edit),
            Some(_) => {}
        }
    }
    Ok(flips)
}

/// The edited program's game and its winner; `None` if the edits make it faulty or too large.
pub(crate) fn solved(
    program: &Program,
    edits: &[Edit],
    budget: &Budget,
) -> Result<Option<(Arc<Game>, Player)>, Exhausted> {
    let game = match program.edited(edits, budget) {
        Ok(game) => Arc::new(game),
        Err(CompileError::Refused(_)) => return Ok(None),
        Err(CompileError::Exhausted { cause, .. }) => return Err(cause),
    };
    let winner = Oracle::new(game.clone(), Cores::One).winner(&Position::start(&game), budget)?;
    Ok(Some((game, winner)))
}
