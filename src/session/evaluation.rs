//! Who wins a position and each of its moves, how soon, and what the strategy would play.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::background::{Answer, Slot, Worker};
use super::what_if::rules_or_none;
use crate::analysis::{Advice, Analysis};
use crate::board::{Board, Turn};
use crate::budget::Budget;
use crate::game::{Game, NonTerminal, Player, Symbol};
use crate::solve::Attractor;
use crate::strategy::{Distance, StrategyKind};

/// For a distance or a winning round.
const PATIENCE: Duration = Duration::from_secs(3);
/// As many as a screen can show, since every position of the history keeps its own.
const MOST_DEADLINES: usize = 256;
/// Comparing the winners of more non-terminals would take longer than a frame.
const MOST_COMPARED: usize = 20_000;

#[derive(Default)]
pub(crate) struct Value {
    pub(crate) winner: Slot<Player>,
    /// `None` if the winner need not end the play.
    distance: Slot<Option<Distance>>,
    /// An exact one that a later search has found, so that no view shows a mere bound beside it.
    exact_distance: Slot<Distance>,
}

impl Value {
    pub(crate) fn distance(&self) -> Option<&Distance> {
        self.exact_distance.known().or(self.distance.known().and_then(Option::as_ref))
    }

    pub(super) fn take_in(&self, distance: Option<Distance>) {
        distance.filter(|it| it.exact).into_iter().for_each(|it| self.exact_distance.set(Ok(it)));
    }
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
    pub(super) fn new(value: Arc<Value>, moves: Box<[Arc<Value>]>) -> Arc<Self> {
        let (winning_round, advice, deadlines) = Default::default();
        Arc::new(Evaluation { value, winning_round, advice, deadlines, moves })
    }

    /// Whether a winner or the strategy's move has run out of budget.
    pub(super) fn is_over_budget(&self) -> bool {
        let mut values = [&self.value].into_iter().chain(&self.moves);
        self.advice.is_over_budget() || values.any(|value| value.winner.is_over_budget())
    }
}

/// An analysis that jobs take turns with, so that each starts from what the last one learnt.
pub(super) struct SharedAnalysis {
    board: Arc<dyn Board>,
    idle: Mutex<Option<Analysis>>,
}

impl SharedAnalysis {
    pub(super) fn new(board: &Arc<dyn Board>) -> Self {
        SharedAnalysis { board: Arc::clone(board), idle: Mutex::default() }
    }

    pub(super) fn ask<A>(&self, question: impl FnOnce(&mut Analysis) -> A) -> A {
        let mut idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        // Taken out while it works, one that panics is not asked again.
        let mut analysis = idle.take().unwrap_or_else(|| Analysis::new(Arc::clone(&self.board)));
        let answer = question(&mut analysis);
        *idle = Some(analysis);
        answer
    }
}

/// Fills the evaluations of one board's turns, and keeps what holds whatever the turn.
pub(crate) struct Evaluator {
    analysis: SharedAnalysis,
    pub(super) rules: Arc<Game>,
    pub(super) attractor: Attractor,
    pub(crate) start: Slot<Player>,
    non_terminals: Box<[Slot<Player>]>,
}

/// The winners that differ from those before the edits, or before the file was saved.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Changes {
    /// Who wins the start now, if that has changed.
    pub(crate) start: Option<Player>,
    pub(crate) non_terminals: Vec<(NonTerminal, Player)>,
    /// Whether some winner, old or new, is not known.
    pub(crate) is_partial: bool,
}

impl Evaluator {
    pub(super) fn new(board: &Arc<dyn Board>) -> Arc<Self> {
        let (analysis, rules) = (SharedAnalysis::new(board), rules_or_none(&**board).clone());
        let non_terminals = rules.grammar.non_terminals().map(|_| Slot::default()).collect();
        let attractor = Attractor::new(&rules.grammar);
        Arc::new(Evaluator { analysis, rules, attractor, start: Slot::default(), non_terminals })
    }

    pub(super) fn board(&self) -> &Arc<dyn Board> {
        &self.analysis.board
    }

    /// Who wins from `x` alone.
    pub(crate) fn winner(&self, x: NonTerminal) -> &Slot<Player> {
        &self.non_terminals[x.index()]
    }

    /// Evaluates the first turn of `line`, most urgent things first. The others are the turns before
    /// it, back to the last one that has advice, from which the strategy's memory is carried on.
    pub(super) fn evaluate(
        &self,
        line: &[(Turn, Arc<Evaluation>)],
        kind: StrategyKind,
        worker: &Worker,
    ) {
        let [(turn, evaluation), before @ ..] = line else { return };
        let Evaluation { value, winning_round, advice, deadlines, moves } = &**evaluation;
        let earlier = before.last().and_then(|(_, it)| it.advice.known()).map(|it| &it.memory);
        let briefly = |budget: &Budget| budget.part().with_timeout(PATIENCE);
        self.analysis.ask(|analysis| {
            worker.fill(&value.winner, |budget| analysis.winner(turn, budget));
            worker.fill(advice, |budget| analysis.advise(kind, turn, earlier, budget));
            let memory = advice.known().map(|advice| &advice.memory);
            let all = || memory.and_then(|memory| memory.deadlines()).into_iter().flatten();
            worker.fill(deadlines, |_| Ok(all().take(MOST_DEADLINES).collect()));
            for (option, value) in moves.iter().enumerate() {
                worker.fill(&value.winner, |budget| match memory {
                    Some(memory) => analysis.option_winner_by(memory, option, budget),
                    None => analysis.option_winner(turn, option, budget),
                });
            }
            for (turn, evaluation) in before {
                worker.fill(&evaluation.value.winner, |budget| analysis.winner(turn, budget));
            }
            // These can take far longer than the winners, and nothing depends on them.
            let options = moves.iter().enumerate().map(|(option, value)| (Some(option), value));
            for (option, value) in [(None, value)].into_iter().chain(options) {
                worker.fill(&value.distance, |it| {
                    analysis.distance_after(turn, option, &briefly(it))
                });
            }
            // It may have been measured as one of many moves, with less effort.
            if value.distance().is_some_and(|distance| !distance.exact) {
                let again = analysis.distance_after(turn, None, &briefly(&worker.budget()));
                value.take_in(again.ok().flatten());
            }
            worker.fill(winning_round, |budget| analysis.winning_round(turn, &briefly(budget)));
        });
    }

    /// Finds who wins the start and each non-terminal.
    pub(super) fn find_winners(&self, worker: &Worker) {
        self.analysis.ask(|analysis| {
            worker.fill(&self.start, |budget| analysis.start_winner(budget));
            let report = |x, winner| {
                self.winner(x).set(Ok(winner));
                worker.wake();
            };
            if self.non_terminals.iter().any(Slot::is_pending)
                && let Err(why) = analysis.winners(&worker.budget(), report)
            {
                self.non_terminals.iter().for_each(|slot| slot.set(Err(why)));
            }
        });
    }

    /// Who won `x` on an `earlier` board, if `x` was there, and who wins it now.
    pub(super) fn winners_of<'a>(
        &'a self,
        x: NonTerminal,
        earlier: &'a Evaluator,
    ) -> Option<[Answer<&'a Player>; 2]> {
        let (old, name) = (&earlier.rules.grammar, self.rules.grammar.name(Symbol::NonTerminal(x)));
        // An edit leaves every non-terminal in its place.
        let is_in_place =
            x.index() < old.non_terminals().len() && old.name(Symbol::NonTerminal(x)) == name;
        let former = if is_in_place { x } else { old.symbol(name)?.non_terminal()? };
        Some([earlier.winner(former).get(), self.winner(x).get()])
    }

    pub(super) fn changes_since(&self, earlier: &Evaluator) -> Changes {
        let mut is_partial = self.non_terminals.len() > MOST_COMPARED;
        let mut compare = |[before, now]: [Answer<&Player>; 2]| {
            let winners = before.known().zip(now.known());
            is_partial |= winners.is_none();
            winners.filter(|(before, now)| before != now).map(|(_, &now)| now)
        };
        let start = compare([earlier.start.get(), self.start.get()]);
        let compared = self.rules.grammar.non_terminals().take(MOST_COMPARED);
        let changed = |x| Some((x, compare(self.winners_of(x, earlier)?)?));
        let non_terminals = compared.filter_map(changed).collect();
        Changes { start, non_terminals, is_partial }
    }
}
