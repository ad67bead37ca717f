//! What `why` finds out about the start of a board.

use std::sync::Arc;

use super::outline::Outline;
use crate::analysis::{Analysis, Flips, Needed, Scope};
use crate::board::Board;
use crate::budget::Budget;
use crate::explain::{Explanation, explain, why_not};
use crate::game::{Player, counted};

#[derive(Clone, Copy)]
pub(super) struct Wanted {
    /// The number of a first move, from 1.
    pub(super) not: Option<usize>,
    pub(super) scope: Scope,
    /// No row of the proof is left out.
    pub(super) is_full: bool,
}

/// What was found before the budget ran out, in the order it is looked for.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) winner: Option<Player>,
    pub(super) explanation: Option<Explanation>,
    pub(super) outline: Option<Outline>,
    /// What comes of the move that `--not` names.
    pub(super) answer: Vec<String>,
    pub(super) flips: Option<Flips>,
    pub(super) needed: Option<Needed>,
}

impl Findings {
    pub(super) fn gather(
        &mut self,
        board: &Arc<dyn Board>,
        Wanted { not, scope, is_full }: Wanted,
        budget: &Budget,
    ) -> anyhow::Result<()> {
        let (mut analysis, start) = (Analysis::new(board.clone()), &board.start(budget)?);
        if let Some(number) = not.filter(|number| !(1..=start.option_count()).contains(number)) {
            let moves = counted(start.option_count(), "move");
            anyhow::bail!("--not {number} is no move: the position has {moves}, numbered from 1");
        }
        self.winner = Some(analysis.start_winner(budget)?);
        let explanation = self.explanation.insert(explain(&mut analysis, start, scope, budget)?);
        if let Some(proof) = explanation.proof.as_ref().filter(|_| scope == Scope::All) {
            self.outline = Some(Outline::new(proof, is_full, budget)?);
        }
        if let Some(number) = not {
            self.answer = why_not(&mut analysis, start, number - 1, budget)?;
        }
        if scope == Scope::All {
            self.flips = Some(analysis.flips(start, scope, budget)?);
            self.needed = analysis.needed_rules(start, budget)?;
        }
        Ok(())
    }
}
