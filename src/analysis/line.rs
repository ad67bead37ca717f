//! The play that follows a turn if both players do their best.

use super::Analysis;
use crate::board::{Loop, Turn};
use crate::budget::{Budget, Exhausted};
use crate::game::Player;
use crate::strategy::StrategyKind;

#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub(crate) winner: Player,
    /// Each turn with the option taken there.
    pub(crate) moves: Vec<(Turn, usize)>,
    pub(crate) last: Turn,
    pub(crate) end: LineEnd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineEnd {
    /// No move is left, and the last turn has its outcome.
    Over,
    /// The last moves repeat for ever, and the line's winner wins that play.
    Loop(Loop),
    /// It is longer than was asked for.
    Cut,
}

impl Analysis {
    /// The winner's shortest strategy against the best defence, for at most `most_moves`.
    pub(crate) fn best_line(
        &mut self,
        turn: &Turn,
        most_moves: usize,
        budget: &Budget,
    ) -> Result<Line, Exhausted> {
        self.best_line_after(turn, None, most_moves, budget)
    }

    /// As [`Self::best_line`], but its first move is `option`, if there is one.
    pub(crate) fn best_line_after(
        &mut self,
        turn: &Turn,
        option: Option<usize>,
        most_moves: usize,
        budget: &Budget,
    ) -> Result<Line, Exhausted> {
        let (mut last, mut moves) = (turn.clone(), Vec::new());
        if let Some(option) = option {
            (last, moves) = (turn.after(option, budget)?, vec![(last, option)]);
        }
        let (winner, mut memory) = (self.winner(&last, budget)?, None);
        let mut known = self.known_win(&last, most_moves, budget)?.into_iter();
        let may_loop = winner == Player::Prover || self.board().ensure().is_some();
        let end = loop {
            let is_hers = |it: &Loop| it.winner == winner && it.moves <= moves.len();
            if last.outcome().is_some() {
                break LineEnd::Over;
            } else if may_loop && let Some(closed) = last.closed_loop_where(is_hers, budget)? {
                break LineEnd::Loop(closed);
            } else if moves.len() >= most_moves || last.player().is_none() {
                break LineEnd::Cut;
            }
            let option = match known.next() {
                Some(option) => option,
                None => {
                    let advice =
                        self.advise(StrategyKind::Shortest, &last, memory.as_ref(), budget)?;
                    let option = advice.option().expect("the turn has options");
                    memory = Some(advice.memory);
                    option
                }
            };
            budget.meter().spend(64)?;
            let next = last.after(option, budget)?;
            moves.push((std::mem::replace(&mut last, next), option));
        };
        Ok(Line { winner, moves, last, end })
    }

    /// The moves of refuter's win on rules without `ensure`, which are found faster all at once.
    fn known_win(
        &mut self,
        turn: &Turn,
        most_moves: usize,
        budget: &Budget,
    ) -> Result<Vec<usize>, Exhausted> {
        let Some((strategist, (_, position))) = self.strategist().zip(turn.form()) else {
            return Ok(Vec::new());
        };
        Ok(strategist.best_play(position, most_moves, budget)?.map_or(Vec::new(), |it| it.rules))
    }
}
