//! What the strategies of a board can be asked, whichever solver is behind them.

use num_bigint::BigUint;

use super::memory::Held;
use super::{Distance, Memory, Reason, StrategyKind};
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::game::Player;

/// How good a move is for the loser, where the winner's distance does not tell. Greater is better.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stubbornness {
    /// The move leads to a choice of the winner's, at which she might go wrong.
    pub(crate) sets_trap: bool,
    /// Whatever else the solver knows, the most important first.
    pub(super) rank: (bool, BigUint, usize),
}

/// Where a method takes an `option`, it is about the position after it. Every turn is one of the
/// board that these strategies were made for.
pub(crate) trait Strategies: Send {
    fn start_winner(&mut self, budget: &Budget) -> Result<Player, Exhausted>;

    fn winner_after(
        &mut self,
        turn: &Turn,
        option: Option<usize>,
        budget: &Budget,
    ) -> Result<Player, Exhausted>;

    /// How soon the winner can force the play to end in her favour, if that is known.
    fn distance_after(
        &mut self,
        turn: &Turn,
        option: Option<usize>,
        budget: &Budget,
    ) -> Result<Option<Distance>, Exhausted>;

    /// For how many moves the loser puts off the end by `option`, if that is known.
    fn delay_after(
        &mut self,
        turn: &Turn,
        option: usize,
        budget: &Budget,
    ) -> Result<Option<BigUint>, Exhausted> {
        Ok(self.distance_after(turn, Some(option), budget)?.map(|distance| distance.moves))
    }

    /// One for each option, on the loser's turn.
    fn stubbornness(
        &mut self,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<Vec<Stubbornness>, Exhausted>;

    /// The winner's memory for a play that begins here.
    fn begin(
        &mut self,
        kind: StrategyKind,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<Memory, Exhausted>;

    /// The memory at `next`, which `option` leads to. `None` if it has to begin anew.
    fn carry(
        &mut self,
        memory: &Memory,
        option: usize,
        next: &Turn,
        budget: &Budget,
    ) -> Result<Option<Memory>, Exhausted>;

    /// The winner's move, on her turn. `memory` changes if the strategy has to hand over.
    fn choose(
        &mut self,
        memory: &mut Memory,
        budget: &Budget,
    ) -> Result<(usize, Reason), Exhausted>;
}

impl dyn Strategies + '_ {
    /// The winner's memory at `turn`: carried over from an earlier turn of its play if the moves since
    /// have kept to it, and otherwise new.
    pub(crate) fn remember(
        &mut self,
        kind: StrategyKind,
        turn: &Turn,
        earlier: Option<&Memory>,
        budget: &Budget,
    ) -> Result<Memory, Exhausted> {
        let Some(earlier) = earlier.filter(|earlier| earlier.kind == kind) else {
            return self.begin(kind, turn, budget);
        };
        let moves = turn.moves_since(earlier.turn.ply());
        let mut turns = moves.iter().map(|(turn, _)| turn).chain([turn]);
        let mut memory =
            turns.next().is_some_and(|it| it.is(&earlier.turn)).then(|| earlier.clone());
        for (&(_, option), next) in moves.iter().zip(turns) {
            let Some(before) = &memory else { break };
            memory = self.carry(before, option, next, budget)?;
        }
        memory.map_or_else(|| self.begin(kind, turn, budget), Ok)
    }

    /// Who wins after `option` at the turn of `memory`, which often tells without any solving.
    pub(crate) fn option_winner(
        &mut self,
        memory: &Memory,
        option: usize,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        let (turn, winner) = (&memory.turn, memory.winner());
        let is_planned = match (&memory.held, turn.form()) {
            (Held::Plan(plan), Some((game, at))) => plan.after(game, at, option).is_some(),
            (Held::Strategy(strategy), _) => strategy.option() == Some(option),
            _ => false,
        };
        if is_planned || turn.player() != Some(winner) || turn.option_count() == 1 {
            return Ok(winner);
        }
        budget.check()?;
        self.winner_after(turn, Some(option), budget)
    }
}

/// The index of the first among the greatest.
pub(crate) fn first_greatest<T: Ord>(scores: impl IntoIterator<Item = T>) -> usize {
    let best = scores.into_iter().enumerate().min_by(|(_, a), (_, b)| b.cmp(a));
    best.map_or(0, |(index, _)| index)
}
