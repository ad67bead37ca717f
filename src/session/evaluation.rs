//! Who wins a position and each of its moves, how soon, and what the strategy would play.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::background::{Slot, Worker};
use crate::budget::Budget;
use crate::explain::Analyst;
use crate::game::{Game, NonTerminal, Player, Position};
use crate::solve::Attractor;
use crate::strategy::{Advice, Distance, Memory, StrategyKind};

/// For a distance or a winning round.
const PATIENCE: Duration = Duration::from_secs(3);

#[derive(Default)]
pub(crate) struct Value {
    pub(crate) winner: Slot<Player>,
    /// `None` if prover wins.
    pub(crate) distance: Slot<Option<Distance>>,
}

pub(crate) struct Evaluation {
    /// Shared with the move that led here, so that it is known before the move is made.
    pub(crate) value: Arc<Value>,
    pub(crate) winning_round: Slot<Option<u32>>,
    pub(crate) advice: Slot<Advice>,
    /// The strategy's deadlines for the first symbols after the prefix; empty if it keeps none.
    pub(crate) deadlines: Slot<Vec<u32>>,
    /// The value of the position after each move.
    pub(crate) moves: Box<[Arc<Value>]>,
}

impl Evaluation {
    /// Whether a winner or the strategy's move has run out of budget.
    pub(super) fn is_over_budget(&self) -> bool {
        let mut values = [&self.value].into_iter().chain(&self.moves);
        self.advice.is_over_budget() || values.any(|value| value.winner.is_over_budget())
    }

    /// The same values, without anything that depends on the strategy.
    pub(super) fn without_advice(&self) -> Self {
        let (winning_round, advice, deadlines) = Default::default();
        Evaluation {
            value: Arc::clone(&self.value),
            winning_round,
            advice,
            deadlines,
            moves: self.moves.clone(),
        }
    }

    pub(super) fn new(game: &Game, position: &Position, value: Arc<Value>) -> Self {
        let moves = position.moves(game).iter().map(|_| Arc::default()).collect();
        let (winning_round, advice, deadlines) = Default::default();
        Evaluation { value, winning_round, advice, deadlines, moves }
    }
}

/// A position, and the slots to fill for it.
pub(super) struct Subject {
    pub(super) position: Position,
    pub(super) evaluation: Arc<Evaluation>,
    /// The rule that led here.
    pub(super) rule: Option<usize>,
}

/// An analyst that jobs take turns with, so that each starts from what the last one learnt.
#[derive(Clone)]
pub(super) struct SharedAnalyst {
    game: Arc<Game>,
    analyst: Arc<Mutex<Option<Analyst>>>,
}

impl SharedAnalyst {
    pub(super) fn new(game: Arc<Game>) -> Self {
        SharedAnalyst { game, analyst: Arc::default() }
    }

    pub(super) fn consult<T>(&self, question: impl FnOnce(&mut Analyst) -> T) -> T {
        let mut seat = self.analyst.lock().unwrap_or_else(PoisonError::into_inner);
        // Taken out while it works, an analyst that panics is not asked again.
        let mut analyst = seat.take().unwrap_or_else(|| Analyst::new(Arc::clone(&self.game)));
        let answer = question(&mut analyst);
        *seat = Some(analyst);
        answer
    }
}

/// What is known of one game, whatever the position.
pub(crate) struct Analysis {
    pub(crate) game: Arc<Game>,
    pub(crate) attractor: Attractor,
    analyst: SharedAnalyst,
    pub(crate) start: Slot<Player>,
    non_terminals: Box<[Slot<Player>]>,
}

impl Analysis {
    pub(super) fn new(game: Arc<Game>) -> Arc<Self> {
        let non_terminals = game.grammar.non_terminals().map(|_| Slot::default()).collect();
        let analyst = SharedAnalyst::new(Arc::clone(&game));
        let attractor = Attractor::new(&game.grammar);
        Arc::new(Analysis { game, attractor, analyst, start: Slot::default(), non_terminals })
    }

    /// Who wins from `x` alone.
    pub(crate) fn winner(&self, x: NonTerminal) -> &Slot<Player> {
        &self.non_terminals[x.index()]
    }

    /// Evaluates the last position of `line`, most urgent things first. The positions before it
    /// are there because a strategy's memory comes from the moves that led to it.
    pub(super) fn evaluate(&self, line: &[Subject], strategy: StrategyKind, worker: &Worker) {
        let Some(Subject { position, evaluation, .. }) = line.last() else { return };
        let Evaluation { value, winning_round, advice, deadlines, moves } = &**evaluation;
        let after = |rule| position.after(&self.game, rule);
        self.analyst.consult(|analyst| {
            worker.fill(&value.winner, |budget| analyst.winner(position, budget));
            advise_along(line, strategy, analyst, worker);
            let memory = advice.known().map(|advice| &advice.memory);
            worker.fill(deadlines, |_| Ok(deadlines_shown(memory)));
            for (rule, value) in moves.iter().enumerate() {
                worker.fill(&value.winner, |budget| match memory {
                    Some(memory) => analyst.move_winner(memory, rule, budget),
                    None => analyst.winner(&after(rule), budget),
                });
            }
            // These can take far longer than the winners, and nothing depends on them.
            let briefly = |budget: &Budget| budget.part().with_timeout(PATIENCE);
            worker.fill(&value.distance, |budget| analyst.distance(position, &briefly(budget)));
            for (rule, value) in moves.iter().enumerate() {
                worker.fill(&value.distance, |budget| {
                    analyst.distance(&after(rule), &briefly(budget))
                });
            }
            worker.fill(winning_round, |budget| analyst.winning_level(position, &briefly(budget)));
        });
    }

    /// Finds who wins the start and each non-terminal.
    pub(super) fn survey(&self, worker: &Worker) {
        self.analyst.consult(|analyst| {
            worker.fill(&self.start, |budget| analyst.winner(&Position::start(&self.game), budget));
            let report = |x, winner| {
                self.winner(x).set(Ok(winner));
                worker.wake();
            };
            if self.non_terminals.iter().any(Slot::is_pending)
                && let Err(why) = analyst.winners(&worker.budget(), report)
            {
                self.non_terminals.iter().for_each(|slot| slot.set(Err(why)));
            }
        });
    }
}

/// Only as many as a screen can show, since every position of the history keeps its own.
fn deadlines_shown(memory: Option<&Memory>) -> Vec<u32> {
    const MOST: usize = 256;
    memory.and_then(Memory::levels).iter().flatten().take(MOST).copied().collect()
}

fn advise_along(line: &[Subject], strategy: StrategyKind, analyst: &mut Analyst, worker: &Worker) {
    let mut before: Option<&Advice> = None;
    for Subject { position, evaluation, rule } in line {
        worker.fill(&evaluation.value.winner, |budget| analyst.winner(position, budget));
        worker.fill(&evaluation.advice, |budget| {
            let memory = before.zip(*rule).map(|(advice, rule)| advice.memory.after(rule));
            analyst.advise(strategy, position, memory.as_ref(), budget)
        });
        before = evaluation.advice.known();
    }
}
