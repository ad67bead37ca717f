//! The one door to what can be asked about a board's turns.

use std::sync::Arc;

use super::resistance::resist;
use crate::board::{Board, Turn};
use crate::budget::{Budget, Exhausted};
use crate::game::{NonTerminal, Player, Position, Symbol};
use crate::solve::pushdown::Solver;
use crate::strategy::{
    ArenaStrategist, Distance, Memory, Reason, Strategies, Strategist, StrategyKind,
};

/// Analyses one board, and remembers what it learns: after a spent budget it goes on where it was.
/// Nothing here needs the exact approximants, or a program compiled whole.
pub(crate) struct Analysis {
    board: Arc<dyn Board>,
    engine: Engine,
}

enum Engine {
    Rules(Box<Strategist>),
    Arena(Box<ArenaStrategist>),
}

/// Who wins, and how soon.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Verdict {
    pub(crate) winner: Player,
    /// `None` if she need not end the play, or if no bound was found.
    pub(crate) distance: Option<Distance>,
}

/// What the strategies make of a turn.
#[derive(Clone, Debug)]
pub(crate) struct Advice {
    /// The winner's move or the loser's best defence; `None` if no move is left.
    pub(crate) best: Option<(usize, Reason)>,
    pub(crate) memory: Memory,
}

impl Advice {
    pub(crate) fn winner(&self) -> Player {
        self.memory.winner()
    }

    pub(crate) fn option(&self) -> Option<usize> {
        self.best.as_ref().map(|&(option, _)| option)
    }
}

impl Analysis {
    pub(crate) fn new(board: Arc<dyn Board>) -> Self {
        let engine = match (board.arena(), board.rules()) {
            (Some(arena), _) => Engine::Arena(ArenaStrategist::new(arena.clone(), &*board).into()),
            (None, Some(game)) => Engine::Rules(Strategist::new(game.clone()).into()),
            (None, None) => unreachable!("a board without an arena has rules"),
        };
        Analysis { board, engine }
    }

    pub(crate) fn board(&self) -> &Arc<dyn Board> {
        &self.board
    }

    /// The way to the proofs about rules without `ensure`.
    pub(crate) fn strategist(&mut self) -> Option<&mut Strategist> {
        if let Engine::Rules(strategist) = &mut self.engine { Some(strategist) } else { None }
    }

    /// The way to the proofs about any other board.
    pub(crate) fn solver(&self) -> Option<&Solver> {
        if let Engine::Arena(strategist) = &self.engine { Some(&strategist.solver) } else { None }
    }

    fn strategies(&mut self) -> &mut dyn Strategies {
        match &mut self.engine {
            Engine::Rules(strategist) => &mut **strategist,
            Engine::Arena(strategist) => &mut **strategist,
        }
    }

    /// Only this answer heeds blind holes. At a turn, they are taken to see everything.
    pub(crate) fn start_winner(&mut self, budget: &Budget) -> Result<Player, Exhausted> {
        self.strategies().start_winner(budget)
    }

    pub(crate) fn winner(&mut self, turn: &Turn, budget: &Budget) -> Result<Player, Exhausted> {
        turn.outcome().map_or_else(|| self.strategies().winner_after(turn, None, budget), Ok)
    }

    pub(crate) fn option_winner(
        &mut self,
        turn: &Turn,
        option: usize,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        self.strategies().winner_after(turn, Some(option), budget)
    }

    /// As [`Self::option_winner`] at the turn of `memory`, which often tells without any solving.
    pub(crate) fn option_winner_by(
        &mut self,
        memory: &Memory,
        option: usize,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        self.strategies().option_winner(memory, option, budget)
    }

    /// How soon the winner can end the play, from `turn` or from the position after `option`.
    pub(crate) fn distance_after(
        &mut self,
        turn: &Turn,
        option: Option<usize>,
        budget: &Budget,
    ) -> Result<Option<Distance>, Exhausted> {
        self.strategies().distance_after(turn, option, budget)
    }

    pub(crate) fn verdict(&mut self, turn: &Turn, budget: &Budget) -> Result<Verdict, Exhausted> {
        let winner = self.winner(turn, budget)?;
        Ok(Verdict { winner, distance: self.distance_after(turn, None, budget)? })
    }

    /// Its distance counts the move itself, so the best option's is the turn's own.
    pub(crate) fn option_verdict(
        &mut self,
        turn: &Turn,
        option: usize,
        budget: &Budget,
    ) -> Result<Verdict, Exhausted> {
        let winner = self.option_winner(turn, option, budget)?;
        let after = self.distance_after(turn, Some(option), budget)?;
        Ok(Verdict { winner, distance: after.map(Distance::with_the_move) })
    }

    /// The winner's memory at `turn`. `earlier` is that of any turn before it in the same play.
    pub(crate) fn remember(
        &mut self,
        kind: StrategyKind,
        turn: &Turn,
        earlier: Option<&Memory>,
        budget: &Budget,
    ) -> Result<Memory, Exhausted> {
        self.strategies().remember(kind, turn, earlier, budget)
    }

    /// The winner wins, also an endless play, if she takes the advice at each of her turns and hands
    /// in the memory of the advice before.
    pub(crate) fn advise(
        &mut self,
        kind: StrategyKind,
        turn: &Turn,
        earlier: Option<&Memory>,
        budget: &Budget,
    ) -> Result<Advice, Exhausted> {
        let strategies = self.strategies();
        let mut memory = strategies.remember(kind, turn, earlier, budget)?;
        let best = match turn.player() {
            None => None,
            Some(player) if player == memory.winner() => {
                Some(strategies.choose(&mut memory, budget)?)
            }
            Some(_) => Some(resist(strategies, turn, budget)?),
        };
        Ok(Advice { best, memory })
    }

    /// Reports the winner from each non-terminal of a board of rules, as it becomes known.
    pub(crate) fn winners(
        &mut self,
        budget: &Budget,
        mut report: impl FnMut(NonTerminal, Player),
    ) -> Result<(), Exhausted> {
        let Some(game) = self.board.rules().cloned() else { return Ok(()) };
        let forms = game.grammar.non_terminals().map(|x| vec![Symbol::NonTerminal(x)]);
        let mut report = |at, winner| report(NonTerminal::new(at), winner);
        match &mut self.engine {
            Engine::Rules(it) => it.oracle.decide(&Vec::from_iter(forms), budget, &mut report),
            Engine::Arena(it) => forms.enumerate().try_for_each(|(at, form)| {
                let from = it.arena.at(&Position::new(&game, &form), budget)?;
                it.solver.winner(&from, budget).map(|winner| report(at, winner))
            }),
        }
    }

    /// The first round whose approximants show refuter's win, on a board that has approximants.
    pub(crate) fn winning_round(
        &mut self,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<Option<u32>, Exhausted> {
        let Some((strategist, (_, position))) = self.strategist().zip(turn.form()) else {
            return Ok(None);
        };
        Ok(strategist.oracle.earliest_proof(position, budget)?.map(|proof| proof.level()))
    }
}
