//! Lanes take turns, on one core or two, until every question has an answer.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::lane::Method;
use super::table::Root;
use super::walk::{CallId, ItemId};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Player, StateSet, Symbol};
use crate::solve::Proof;

/// The steps of a lane's first turn, which is all that most games need. Turns then double, so
/// resuming costs a constant factor.
const FIRST_TURN: u64 = 1 << 15;
/// The first turn grows with the game, so that a large but easy one is solved by one lane alone.
const STEPS_PER_SYMBOL: u64 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cores {
    One,
    Two,
}

/// An answer, and where its proof is to be found.
#[derive(Clone)]
pub(super) struct Witness {
    pub(super) winner: Player,
    pub(super) source: Source,
}

#[derive(Clone)]
pub(super) enum Source {
    /// Prover can keep the form from ending.
    Attractor,
    Table(Method, Root),
    Proof(Arc<Proof>),
    /// Running forwards reached a word that meets the goal.
    Derivation(ItemId),
    /// Running forwards reached every exit, and none meets the goal.
    Calls(CallId),
}

/// One way of answering a board's questions, which keeps what it learns for the next board.
pub(super) trait Racer: Send {
    /// How many times the steps of a turn it gets.
    fn share(&self) -> u64 {
        1
    }
    fn forget_questions(&mut self);
    /// Works until it can add nothing to the board or the meter runs out, and can resume after that.
    fn run(&mut self, board: &Board, meter: &mut Meter) -> Result<(), Exhausted>;
    fn clear(&mut self);
}

/// The questions of a race, and the answers that the lanes have posted.
pub(super) struct Board<'q> {
    pub(super) states: &'q StateSet,
    pub(super) questions: &'q [Vec<Symbol>],
    answers: Vec<OnceLock<Witness>>,
    open: AtomicUsize,
    /// Cancelled by the last answer.
    budget: Budget,
}

impl<'q> Board<'q> {
    pub(super) fn new(states: &'q StateSet, questions: &'q [Vec<Symbol>], budget: &Budget) -> Self {
        let answers = vec![OnceLock::new(); questions.len()];
        Board { states, questions, answers, open: questions.len().into(), budget: budget.part() }
    }

    pub(super) fn is_open(&self, question: usize) -> bool {
        self.answer(question).is_none()
    }

    pub(super) fn answer(&self, question: usize) -> Option<&Witness> {
        self.answers[question].get()
    }

    pub(super) fn post(&self, question: usize, witness: Witness) {
        if self.answers[question].set(witness).is_ok() && self.open.fetch_sub(1, Relaxed) == 1 {
            self.budget.cancel();
        }
    }

    fn is_complete(&self) -> bool {
        self.open.load(Relaxed) == 0
    }

    /// `size` counts the symbols of the grammar. `after_turn` is called on this thread.
    pub(super) fn race(
        &self,
        mut lanes: Vec<&mut dyn Racer>,
        cores: Cores,
        size: usize,
        after_turn: &mut dyn FnMut(),
    ) -> Result<(), Exhausted> {
        let size = size + self.questions.iter().map(Vec::len).sum::<usize>();
        let first = FIRST_TURN + STEPS_PER_SYMBOL * size as u64;
        let turns =
            move |from: u32| (from..).map(move |turn| first.saturating_mul(1 << turn.min(40)));
        lanes.iter_mut().for_each(|lane| lane.forget_questions());
        let outcome = match cores {
            Cores::One => self.take_turns(&mut lanes, turns(0), after_turn),
            // A thread takes longer to start than most games take to solve.
            Cores::Two => match self.take_turns(&mut lanes, turns(0).take(2), after_turn) {
                Ok(()) if !self.is_complete() => self.on_two_cores(lanes, turns(2), after_turn),
                outcome => outcome,
            },
        };
        after_turn();
        if self.is_complete() { Ok(()) } else { outcome }
    }

    /// Every other lane moves to a second thread. The plain one, which always answers, stays.
    fn on_two_cores(
        &self,
        lanes: Vec<&mut dyn Racer>,
        turns: impl Iterator<Item = u64> + Clone + Send,
        after_turn: &mut dyn FnMut(),
    ) -> Result<(), Exhausted> {
        let (mut mine, mut theirs) = (Vec::new(), Vec::new());
        for (at, lane) in lanes.into_iter().enumerate() {
            if at % 2 == 0 { &mut mine } else { &mut theirs }.push(lane);
        }
        std::thread::scope(|scope| {
            let their_turns = turns.clone();
            // Both threads run into the same limits, so one's outcome will do.
            scope.spawn(move || self.take_turns(&mut theirs, their_turns, &mut || ()));
            let outcome = self.take_turns(&mut mine, turns, after_turn);
            self.budget.cancel();
            outcome
        })
    }

    fn take_turns(
        &self,
        lanes: &mut Vec<&mut dyn Racer>,
        turns: impl Iterator<Item = u64>,
        after_turn: &mut dyn FnMut(),
    ) -> Result<(), Exhausted> {
        for steps in turns {
            for lane in std::mem::take(lanes) {
                if self.is_complete() {
                    return Ok(());
                }
                // A lane that ends its turn early has nothing more to give.
                if self
                    .budget
                    .attempt(steps.saturating_mul(lane.share()), |turn| {
                        lane.run(self, &mut turn.meter())
                    })?
                    .is_none()
                {
                    lanes.push(lane);
                }
                after_turn();
            }
            if lanes.is_empty() {
                break;
            }
        }
        Ok(())
    }
}
