//! Who wins a position and each of its moves, how soon, and what the strategy would play.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::background::{Slot, Worker};
use super::stage::Stage;
use crate::analysis::Analyst;
use crate::budget::Budget;
use crate::explain::program::Coach;
use crate::game::{Game, NonTerminal, Player, Position};
use crate::program::Turn;
use crate::solve::Attractor;
use crate::strategy::{self, Distance, Memory, StrategyKind};

/// For a distance or a winning round.
const PATIENCE: Duration = Duration::from_secs(3);

#[derive(Default)]
pub(crate) struct Value {
    pub(crate) winner: Slot<Player>,
    /// `None` if prover wins.
    pub(crate) distance: Slot<Option<Distance>>,
}

pub(crate) struct Advice {
    pub(crate) winner: Player,
    /// The move of whoever's turn it is; `None` once the play has ended.
    pub(crate) rule: Option<usize>,
    pub(crate) reason: String,
    /// `None` in a program, where it would speak of the compiled game.
    pub(crate) memory: Option<Memory>,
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

    pub(super) fn new(move_count: usize, value: Arc<Value>) -> Self {
        let moves = (0..move_count).map(|_| Arc::default()).collect();
        let (winning_round, advice, deadlines) = Default::default();
        Evaluation { value, winning_round, advice, deadlines, moves }
    }
}

/// A position, and the slots to fill for it.
pub(super) struct Subject {
    pub(super) stage: Stage,
    pub(super) evaluation: Arc<Evaluation>,
    /// The rule that led here.
    pub(super) rule: Option<usize>,
}

/// An analyst or a coach that jobs take turns with, so that each starts from what the last one learnt.
pub(super) struct Shared<T> {
    game: Arc<Game>,
    hire: fn(Arc<Game>) -> T,
    seat: Mutex<Option<T>>,
}

impl<T> Shared<T> {
    pub(super) fn new(game: &Arc<Game>, hire: fn(Arc<Game>) -> T) -> Self {
        Shared { game: Arc::clone(game), hire, seat: Mutex::default() }
    }

    pub(super) fn consult<A>(&self, question: impl FnOnce(&mut T) -> A) -> A {
        let mut seat = self.seat.lock().unwrap_or_else(PoisonError::into_inner);
        // Taken out while it works, one that panics is not asked again.
        let mut expert = seat.take().unwrap_or_else(|| (self.hire)(Arc::clone(&self.game)));
        let answer = question(&mut expert);
        *seat = Some(expert);
        answer
    }
}

/// What is known of one game, whatever the position.
pub(crate) struct Analysis {
    pub(crate) game: Arc<Game>,
    pub(crate) attractor: Attractor,
    analyst: Shared<Analyst>,
    coach: Shared<Coach>,
    pub(crate) start: Slot<Player>,
    non_terminals: Box<[Slot<Player>]>,
}

impl Analysis {
    pub(super) fn new(game: Arc<Game>) -> Arc<Self> {
        let non_terminals = game.grammar.non_terminals().map(|_| Slot::default()).collect();
        let (analyst, coach) = (Shared::new(&game, Analyst::new), Shared::new(&game, Coach::new));
        let attractor = Attractor::new(&game.grammar);
        Arc::new(Analysis {
            game,
            attractor,
            analyst,
            coach,
            start: Slot::default(),
            non_terminals,
        })
    }

    /// Who wins from `x` alone.
    pub(crate) fn winner(&self, x: NonTerminal) -> &Slot<Player> {
        &self.non_terminals[x.index()]
    }

    /// Evaluates the last position of `line`, most urgent things first. The positions before it
    /// are there because a strategy's memory comes from the moves that led to it.
    pub(super) fn evaluate(&self, line: &[Subject], strategy: StrategyKind, worker: &Worker) {
        let Some(Subject { stage, evaluation, .. }) = line.last() else { return };
        let position = &stage.position;
        if let Some(turn) = stage.program_turn() {
            return self.coach.consult(|coach| evaluate_turn(turn, evaluation, coach, worker));
        } else if stage.stretch.is_some() {
            let winner = |budget: &Budget| self.analyst.consult(|it| it.winner(position, budget));
            return worker.fill(&evaluation.value.winner, winner);
        }
        let Evaluation { value, winning_round, advice, deadlines, moves } = &**evaluation;
        let after = |rule| position.after(&self.game, rule);
        self.analyst.consult(|analyst| {
            worker.fill(&value.winner, |budget| analyst.winner(position, budget));
            advise_along(line, strategy, analyst, worker);
            let memory = advice.known().and_then(|advice| advice.memory.as_ref());
            worker.fill(deadlines, |_| Ok(deadlines_shown(memory)));
            for (rule, value) in moves.iter().enumerate() {
                worker.fill(&value.winner, |budget| match memory {
                    Some(memory) => analyst.move_winner(memory, rule, budget),
                    None => analyst.winner(&after(rule), budget),
                });
            }
            // These can take far longer than the winners, and nothing depends on them.
            worker.fill(&value.distance, |budget| analyst.distance(position, &briefly(budget)));
            for (rule, value) in moves.iter().enumerate() {
                worker.fill(&value.distance, |budget| {
                    analyst.distance(&after(rule), &briefly(budget))
                });
            }
            worker.fill(winning_round, |budget| analyst.winning_round(position, &briefly(budget)));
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
            // A program's non-terminals mean nothing without its globals.
            if self.game.program().is_none()
                && self.non_terminals.iter().any(Slot::is_pending)
                && let Err(why) = analyst.winners(&worker.budget(), report)
            {
                self.non_terminals.iter().for_each(|slot| slot.set(Err(why)));
            }
        });
    }
}

fn briefly(budget: &Budget) -> Budget {
    budget.part().with_timeout(PATIENCE)
}

fn evaluate_turn(turn: &Turn, evaluation: &Evaluation, coach: &mut Coach, worker: &Worker) {
    let Evaluation { value, advice, moves, .. } = evaluation;
    worker.fill(&value.winner, |budget| coach.winner(turn, budget));
    worker.fill(advice, |budget| {
        let (winner, advice) = (coach.winner(turn, budget)?, coach.advise(turn, budget)?);
        let (rule, reason) = advice.map(|advice| (advice.option, advice.reason)).unzip();
        Ok(Advice { winner, rule, reason: reason.unwrap_or_default(), memory: None })
    });
    for (option, value) in moves.iter().enumerate() {
        worker.fill(&value.winner, |budget| coach.option_winner(turn, option, budget));
    }
    worker.fill(&value.distance, |budget| Ok(coach.verdict(turn, &briefly(budget))?.distance));
    for (option, value) in moves.iter().enumerate() {
        worker.fill(&value.distance, |budget| {
            // The value is that of the stage after the choice.
            let distance = coach.option_verdict(turn, option, &briefly(budget))?.distance;
            Ok(distance.map(|it| Distance { moves: it.moves.max(1_u8.into()) - 1_u8, ..it }))
        });
    }
}

/// Only as many as a screen can show, since every position of the history keeps its own.
fn deadlines_shown(memory: Option<&Memory>) -> Vec<u32> {
    const MOST: usize = 256;
    memory.and_then(Memory::deadlines).iter().flatten().take(MOST).copied().collect()
}

fn advise_along(line: &[Subject], strategy: StrategyKind, analyst: &mut Analyst, worker: &Worker) {
    let mut before: Option<&Memory> = None;
    for Subject { stage: Stage { position, .. }, evaluation, rule } in line {
        worker.fill(&evaluation.value.winner, |budget| analyst.winner(position, budget));
        worker.fill(&evaluation.advice, |budget| {
            let memory = before.zip(*rule).map(|(memory, rule)| memory.after(rule));
            let strategy::Advice { winner, rule, reason, memory } =
                analyst.advise(strategy, position, memory.as_ref(), budget)?;
            Ok(Advice { winner, rule, reason, memory: Some(memory) })
        });
        before = evaluation.advice.known().and_then(|advice| advice.memory.as_ref());
    }
}
