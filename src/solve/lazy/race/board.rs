//! The questions of a race, and the answers that the lanes have posted.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::game::{Player, StateSet, Symbol};

/// A question asks who wins a form from the board's states.
pub(crate) struct Board<'q> {
    pub(crate) states: &'q StateSet,
    pub(crate) questions: &'q [Vec<Symbol>],
    answers: Vec<OnceLock<Player>>,
    open: AtomicUsize,
}

impl<'q> Board<'q> {
    pub(crate) fn new(states: &'q StateSet, questions: &'q [Vec<Symbol>]) -> Self {
        let answers = vec![OnceLock::new(); questions.len()];
        Board { states, questions, answers, open: questions.len().into() }
    }

    pub(crate) fn answer(&self, question: usize) -> Option<Player> {
        self.answers[question].get().copied()
    }

    pub(crate) fn is_open(&self, question: usize) -> bool {
        self.answer(question).is_none()
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.open.load(Relaxed) == 0
    }

    pub(crate) fn post(&self, question: usize, winner: Player) {
        if self.answers[question].set(winner).is_ok() {
            self.open.fetch_sub(1, Relaxed);
        }
        debug_assert_eq!(self.answer(question), Some(winner), "two lanes disagree");
    }
}
