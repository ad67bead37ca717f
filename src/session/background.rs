//! Work off the interface's thread.
//!
//! A [`Job`] writes its results into [`Slot`]s, which the interface reads without waiting. Dropping
//! the job cancels it, so work that nobody can see any more stops by itself, and no result can
//! arrive at the wrong position.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::budget::{Budget, Exhausted};

#[cfg(target_os = "linux")]
const NICENESS: i32 = 10;

/// What is known of a value that is computed in the background.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer<T> {
    Pending,
    Known(T),
    OverBudget(Exhausted),
}

impl<T> Answer<T> {
    pub(crate) fn known(self) -> Option<T> {
        match self {
            Answer::Known(value) => Some(value),
            _ => None,
        }
    }
}

/// A value that is written once.
pub(crate) struct Slot<T>(OnceLock<Result<T, Exhausted>>);

impl<T> Default for Slot<T> {
    fn default() -> Self {
        Slot(OnceLock::new())
    }
}

impl<T> Slot<T> {
    pub(crate) fn get(&self) -> Answer<&T> {
        match self.0.get() {
            None => Answer::Pending,
            Some(Ok(value)) => Answer::Known(value),
            Some(&Err(exhausted)) => Answer::OverBudget(exhausted),
        }
    }

    pub(crate) fn known(&self) -> Option<&T> {
        self.get().known()
    }

    pub(super) fn is_over_budget(&self) -> bool {
        matches!(self.0.get(), Some(Err(_)))
    }

    pub(crate) fn is_pending(&self) -> bool {
        self.0.get().is_none()
    }

    /// A cancelled computation leaves the slot pending, for the next job that wants it.
    pub(super) fn set(&self, result: Result<T, Exhausted>) {
        if !matches!(result, Err(Exhausted::Cancelled)) {
            let _ = self.0.set(result);
        }
    }
}

/// Starts jobs, and tells the interface when there is something new to draw.
#[derive(Clone)]
pub(crate) struct Background {
    timeout: Option<Duration>,
    memory_mib: u64,
    wake: Arc<dyn Fn() + Send + Sync>,
    started: Arc<AtomicUsize>,
    finished: Arc<AtomicUsize>,
}

impl Background {
    /// Each question gets `timeout` to itself; `memory_mib` is for the whole process.
    pub(crate) fn new(
        timeout: Option<Duration>,
        memory_mib: u64,
        wake: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        let (started, finished) = Default::default();
        Background { timeout, memory_mib, wake: Arc::new(wake), started, finished }
    }

    pub(crate) fn is_busy(&self) -> bool {
        self.finished.load(SeqCst) < self.jobs_started()
    }

    pub(crate) fn jobs_started(&self) -> usize {
        self.started.load(SeqCst)
    }

    pub(super) fn start(&self, work: impl FnOnce(&Worker) + Send + 'static) -> Job {
        let budget = Budget::new().with_memory_mib(self.memory_mib);
        self.started.fetch_add(1, SeqCst);
        let worker = Worker { background: self.clone(), budget: budget.clone() };
        std::thread::spawn(move || {
            // Keys come first. Only on Linux does a thread have a priority of its own.
            #[cfg(target_os = "linux")]
            let _ = rustix::process::nice(NICENESS);
            work(&worker);
        });
        Job(budget)
    }

    /// Starts work whose result is handed over once.
    pub(crate) fn task<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Budget) -> anyhow::Result<T> + Send + 'static,
    ) -> Task<T> {
        let (sender, result) = mpsc::channel();
        let job = self.start(move |worker| _ = sender.send(work(&worker.budget())));
        Task { result, began: Instant::now(), _job: job }
    }

    /// Freeing a solver's tables can take longer than a frame.
    pub(crate) fn discard(&self, value: impl Send + 'static) {
        drop(self.start(move |_| drop(value)));
    }
}

/// Work under way. Dropping it cancels the work.
pub(crate) struct Task<T> {
    result: Receiver<anyhow::Result<T>>,
    began: Instant,
    _job: Job,
}

impl<T> Task<T> {
    /// The result, if it has come.
    pub(crate) fn take(&self) -> Option<anyhow::Result<T>> {
        match self.result.try_recv() {
            Ok(result) => Some(result),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Err(anyhow::anyhow!("a bug stopped the work"))),
        }
    }

    /// The result, if it comes within `patience`.
    pub(crate) fn wait(&self, patience: Duration) -> Option<anyhow::Result<T>> {
        self.result.recv_timeout(patience).ok().or_else(|| self.take())
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }
}

pub(super) struct Job(Budget);

impl Drop for Job {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// A job as its own thread sees it.
pub(super) struct Worker {
    background: Background,
    budget: Budget,
}

impl Worker {
    /// The budget for one question. Its clock starts now.
    pub(super) fn budget(&self) -> Budget {
        let part = self.budget.part();
        match self.background.timeout {
            Some(timeout) => part.with_timeout(timeout),
            None => part,
        }
    }

    pub(super) fn wake(&self) {
        (self.background.wake)();
    }

    /// Computes the value of `slot`, unless it has one or the job is cancelled.
    pub(super) fn fill<T>(
        &self,
        slot: &Slot<T>,
        compute: impl FnOnce(&Budget) -> Result<T, Exhausted>,
    ) {
        if slot.is_pending() && self.budget.check() != Err(Exhausted::Cancelled) {
            slot.set(compute(&self.budget()));
            self.wake();
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.background.finished.fetch_add(1, SeqCst);
        self.wake();
    }
}

/// The answer to the latest of a series of questions, each told from the others by a key.
pub(crate) struct Query<K, T>(Option<(K, Arc<Slot<T>>, Job)>);

impl<K, T> Default for Query<K, T> {
    fn default() -> Self {
        Query(None)
    }
}

impl<K: PartialEq, T: Send + Sync + 'static> Query<K, T> {
    /// Starts to compute the answer for `key`, unless that is the question already asked.
    pub(crate) fn ask(
        &mut self,
        key: K,
        background: &Background,
        compute: impl FnOnce(&Budget) -> Result<T, Exhausted> + Send + 'static,
    ) {
        if self.key() != Some(&key) {
            let slot = Arc::new(Slot::default());
            let filled = Arc::clone(&slot);
            let earlier = self.0.take().map(|(_, slot, _)| slot);
            let job = background.start(move |worker| {
                // Freeing a large answer can take a good part of a frame.
                drop(earlier);
                worker.fill(&filled, compute);
            });
            self.0 = Some((key, slot, job));
        }
    }

    /// Stops work on an answer that nobody waits for. One that is finished is kept.
    pub(crate) fn withdraw(&mut self) {
        self.0.take_if(|(_, slot, _)| slot.is_pending());
    }

    pub(crate) fn key(&self) -> Option<&K> {
        self.0.as_ref().map(|(key, ..)| key)
    }

    pub(crate) fn get(&self) -> Answer<&T> {
        self.0.as_ref().map_or(Answer::Pending, |(_, slot, _)| slot.get())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    fn endless(budget: &Budget) -> Result<u8, Exhausted> {
        loop {
            budget.check()?;
            std::thread::yield_now();
        }
    }

    fn settled(
        timeout: Option<Duration>,
        ask: impl FnOnce(&mut Query<u8, u8>, &Background),
    ) -> Answer<u8> {
        let (wake, woken) = mpsc::channel();
        let background = Background::new(timeout, 1 << 20, move || _ = wake.send(()));
        let mut query = Query::default();
        ask(&mut query, &background);
        while background.is_busy() {
            woken.recv().unwrap();
        }
        match query.get() {
            Answer::Known(&value) => Answer::Known(value),
            Answer::OverBudget(why) => Answer::OverBudget(why),
            Answer::Pending => Answer::Pending,
        }
    }

    #[test]
    fn a_new_question_cancels_the_old_one_and_a_repeated_one_does_not() {
        let answer = settled(None, |query, background| {
            query.ask(1, background, endless);
            query.ask(2, background, |_| Ok(7));
            query.ask(2, background, |_| Ok(8));
        });
        assert_eq!(answer, Answer::Known(7));
    }

    #[test]
    fn the_timeout_ends_a_question_and_is_named() {
        let answer =
            settled(Some(Duration::ZERO), |query, background| query.ask(1, background, endless));
        assert_eq!(answer, Answer::OverBudget(Exhausted::Time(Duration::ZERO)));
    }
}
