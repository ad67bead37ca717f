//! The play that follows a turn if both players do their best.

use super::Analysis;
use crate::board::{Loop, Turn};
use crate::budget::{Budget, Exhausted};
use crate::game::Player;
use crate::strategy::StrategyKind;

/// How far a line is followed past its first loop, for one that the loser keeps to.
const MOST_PAST_A_LOOP: usize = 100;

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
        let has_ensure = self.board().ensure().is_some();
        let may_loop = winner == Player::Prover || has_ensure;
        // Prover's defence takes turns among what she owes. A loop that she would leave after one
        // pass blames her for what she can meet, so it is only the last resort.
        let (must_recur, mut first_loop) = (has_ensure && winner == Player::Refuter, None);
        let end = loop {
            let is_hers = |it: &Loop| it.winner == winner && it.moves <= moves.len();
            if last.outcome().is_some() {
                break LineEnd::Over;
            } else if may_loop && let Some(closed) = last.closed_loop_where(is_hers, budget)? {
                if !must_recur {
                    break LineEnd::Loop(closed);
                }
                first_loop.get_or_insert((moves.len(), closed));
                if let Some(found) = recurring(&moves, &last, winner, budget)? {
                    first_loop = Some(found);
                    break LineEnd::Cut;
                }
            }
            let most = first_loop.map_or(most_moves, |(length, _)| length + MOST_PAST_A_LOOP);
            if moves.len() >= most || last.player().is_none() {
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
        let Some((length, closed)) = first_loop.filter(|_| end == LineEnd::Cut) else {
            return Ok(Line { winner, moves, last, end });
        };
        let last = moves.drain(length..).next().map_or(last, |(turn, _)| turn);
        Ok(Line { winner, moves, last, end: LineEnd::Loop(closed) })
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

/// A loop of the winner's that `moves` end with twice over, and their number up to its first pass.
fn recurring(
    moves: &[(Turn, usize)],
    last: &Turn,
    winner: Player,
    budget: &Budget,
) -> Result<Option<(usize, Loop)>, Exhausted> {
    let options = || moves.iter().rev().map(|&(_, option)| option);
    let recurs = |it: &Loop| {
        it.winner == winner
            && 2 * it.moves <= moves.len()
            && options().take(it.moves).eq(options().skip(it.moves).take(it.moves))
    };
    let Some(closed) = last.closed_loop_where(recurs, budget)? else { return Ok(None) };
    let length = moves.len() - closed.moves;
    let first_pass = moves[length].0.closed_loop_where(|it| *it == closed, budget)?;
    Ok(first_pass.map(|closed| (length, closed)))
}
