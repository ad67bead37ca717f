//! The Kleene rounds, computed in the background and shown as they finish.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::background::{Background, Job, Worker};
use crate::budget::Exhausted;
use crate::game::Game;
use crate::solve::formulas::{Approximants, Kleene, Reduction};

/// What the first attempt may use. Formulas can grow without practical bound, and the analysis of
/// the play has to fit in the same process. Each further attempt gets twice as much.
const PATIENCE: Duration = Duration::from_secs(5);
const GROWTH_MIB: u64 = 256;
const MOST_DOUBLINGS: u32 = 12;

#[derive(Clone)]
struct Progress {
    approximants: Approximants,
    stopped: Option<Exhausted>,
}

pub(crate) struct Rounds {
    kleene: Arc<Mutex<Kleene>>,
    latest: Arc<Mutex<Progress>>,
    /// A copy that holds still while a frame is drawn.
    shown: Progress,
    attempts: u32,
    job: Option<Job>,
}

impl Rounds {
    /// Nothing is computed before [`Self::begin`].
    pub(super) fn new(game: Arc<Game>, reduction: Reduction) -> Rounds {
        let kleene = Kleene::new(game, reduction);
        let shown = Progress { approximants: kleene.approximants(), stopped: None };
        let (kleene, latest) = (Arc::new(Mutex::new(kleene)), Arc::new(Mutex::new(shown.clone())));
        Rounds { kleene, latest, shown, attempts: 0, job: None }
    }

    pub(super) fn begin(&mut self, background: &Background) {
        if self.attempts == 0 {
            self.go_on(background);
        }
    }

    pub(super) fn go_on(&mut self, background: &Background) {
        let effort = 1 << self.attempts.min(MOST_DOUBLINGS);
        self.attempts += 1;
        self.shown.stopped = None;
        publish(&self.latest, self.shown.clone());
        let (kleene, latest) = (Arc::clone(&self.kleene), Arc::clone(&self.latest));
        self.job = Some(background.start(move |worker| {
            if let Ok(mut kleene) = kleene.lock() {
                iterate(&mut kleene, &latest, effort, worker);
            }
        }));
    }

    pub(super) fn refresh(&mut self) {
        self.shown = self.latest.lock().unwrap_or_else(PoisonError::into_inner).clone();
    }

    pub(crate) fn approximants(&self) -> &Approximants {
        &self.shown.approximants
    }

    /// Why the iteration stopped short of the fixed point, if it has.
    pub(crate) fn stopped(&self) -> Option<Exhausted> {
        self.shown.stopped
    }
}

fn iterate(kleene: &mut Kleene, latest: &Mutex<Progress>, effort: u32, worker: &Worker) {
    let budget = worker.budget().part().with_timeout(PATIENCE * effort);
    let budget = budget.with_growth_mib(GROWTH_MIB * u64::from(effort));
    loop {
        let step = kleene.step(&budget);
        publish(latest, Progress { approximants: kleene.approximants(), stopped: step.err() });
        if step != Ok(false) {
            return;
        }
        worker.wake();
    }
}

fn publish(latest: &Mutex<Progress>, progress: Progress) {
    *latest.lock().unwrap_or_else(PoisonError::into_inner) = progress;
}
