//! Limits on time, memory and work.
//!
//! Solving is 2EXPTIME-complete, so every long computation takes a [`Budget`] and reports its work
//! to it. Memory is the resident size of the process, as the system reports it: unlike an estimate,
//! it cannot drift from what the user sees.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

pub(crate) const DEFAULT_MEMORY_MIB: u64 = 2048;
const MIB: u64 = 1 << 20;
/// Reading the clock costs about as much as ten steps.
const STEPS_BETWEEN_CHECKS: u64 = 4096;
const BETWEEN_CHECKS_WHILE_WAITING: Duration = Duration::from_millis(50);
const MICROS_BETWEEN_MEMORY_CHECKS: u64 = 500;

/// Why a computation stopped without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Exhausted {
    /// The time limit, given here, has passed.
    #[error("the time limit of {} s ran out", .0.as_secs_f64())]
    Time(Duration),
    /// The process would outgrow the limit, given here in MiB.
    #[error("the memory limit of {0} MiB ran out")]
    Memory(u64),
    /// A search that is only worth a bounded effort reached that bound.
    #[error("the search budget ran out")]
    Work,
    /// [`Budget::cancel`] was called.
    #[error("cancelled")]
    Cancelled,
    /// On this line of a program, a number that has no declared type outgrew what can be held.
    #[error("a number on line {0} grew too large to hold")]
    Number(usize),
}

/// How much a computation may use. Clones share one account, so another thread can cancel it.
///
/// ```
/// use std::time::Duration;
///
/// let budget = cfgame::Budget::new().with_timeout(Duration::from_secs(10)).with_memory_mib(512);
/// let handle = budget.clone();
/// std::thread::spawn(move || handle.cancel());
/// ```
#[derive(Clone, Debug)]
pub struct Budget {
    limits: Limits,
    account: Arc<Account>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Limits {
    time: Option<Duration>,
    resident_bytes: Option<u64>,
    steps: Option<u64>,
}

#[derive(Debug)]
struct Account {
    opened: Instant,
    steps: AtomicU64,
    memory_checked_at: AtomicU64,
    cancelled: AtomicBool,
    /// A limit on the steps that another thread can set while the work goes on.
    last_step: AtomicU64,
    whole: Option<Budget>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new()
    }
}

impl Budget {
    /// No time limit and 2,048 MiB of memory. The clock starts now.
    pub fn new() -> Self {
        Self::open(None).with_memory_mib(DEFAULT_MEMORY_MIB)
    }

    fn open(whole: Option<Budget>) -> Self {
        let account = Account {
            opened: Instant::now(),
            steps: AtomicU64::new(0),
            memory_checked_at: AtomicU64::new(0),
            cancelled: AtomicBool::new(false),
            last_step: AtomicU64::new(u64::MAX),
            whole,
        };
        Budget { limits: Limits::default(), account: Arc::new(account) }
    }

    /// Limits the time since the budget was made.
    #[must_use]
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.limits.time = Some(timeout);
        self
    }

    /// Limits the resident memory of the whole process.
    #[must_use]
    pub fn with_memory_mib(mut self, mib: u64) -> Self {
        self.limits.resident_bytes = Some(mib.saturating_mul(MIB));
        self
    }

    /// Stops every computation that runs on this budget or on a clone of it.
    pub fn cancel(&self) {
        self.account.cancelled.store(true, Relaxed);
    }

    /// For work that has limits of its own, such as reading a file, and only heeds cancelling.
    pub(crate) fn is_cancelled(&self) -> bool {
        self.and_wholes().any(|budget| budget.account.cancelled.load(Relaxed))
    }

    /// A part of this budget, which can be limited further and cancelled on its own.
    pub(crate) fn part(&self) -> Self {
        Self::open(Some(self.clone()))
    }

    /// Limits the work. Unlike a timeout, this gives the same result on every machine.
    pub(crate) fn with_steps(mut self, steps: u64) -> Self {
        self.limits.steps = Some(steps);
        self
    }

    /// Whether this budget, or one that it is a part of, was made [`Self::with_steps`].
    pub(crate) fn limits_steps(&self) -> bool {
        self.and_wholes().any(|budget| budget.limits.steps.is_some())
    }

    /// Stops the work on this budget, also on other threads, once it has taken more than `steps`.
    pub(crate) fn stop_after(&self, steps: u64) {
        self.account.last_step.fetch_min(steps, Relaxed);
    }

    /// Limits how far the process may grow beyond its present size.
    pub(crate) fn with_growth_mib(self, mib: u64) -> Self {
        self.with_memory_mib(resident_bytes() / MIB + mib)
    }

    /// Runs `work` on at most `steps` of this budget; `None` if that was not enough.
    pub(crate) fn attempt<T>(
        &self,
        steps: u64,
        work: impl FnOnce(&Budget) -> Result<T, Exhausted>,
    ) -> Result<Option<T>, Exhausted> {
        // A meter never looks at the limits during very short work, however often that is done.
        self.check()?;
        match work(&self.part().with_steps(steps)) {
            Err(Exhausted::Work) => self.check().map(|()| None),
            outcome => outcome.map(Some),
        }
    }

    /// Runs `work`, which has limits of its own but takes no budget, on another thread. If this
    /// budget runs out first, the work is left to reach its own limits.
    pub(crate) fn wait_for<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Exhausted> {
        let (sender, result) = mpsc::channel();
        std::thread::spawn(move || sender.send(work()));
        loop {
            match result.recv_timeout(BETWEEN_CHECKS_WHILE_WAITING) {
                Ok(value) => return Ok(value),
                Err(RecvTimeoutError::Timeout) => self.check()?,
                Err(RecvTimeoutError::Disconnected) => panic!("the work has panicked"),
            }
        }
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.account.opened.elapsed()
    }

    /// The work reported so far, parts included. A step is a few nanoseconds' worth.
    pub(crate) fn steps(&self) -> u64 {
        self.account.steps.load(Relaxed)
    }

    pub(crate) fn meter(&self) -> Meter {
        Meter { budget: self.clone(), unreported: 0 }
    }

    fn and_wholes(&self) -> impl Iterator<Item = &Budget> {
        std::iter::successors(Some(self), |part| part.account.whole.as_ref())
    }

    fn report(&self, steps: u64) {
        for budget in self.and_wholes() {
            budget.account.steps.fetch_add(steps, Relaxed);
        }
    }

    /// Fails if any limit has been reached. Inner loops use a [`Meter`] instead.
    pub(crate) fn check(&self) -> Result<(), Exhausted> {
        let now = Instant::now();
        self.and_wholes().try_for_each(|budget| budget.check_own(now))
    }

    fn check_own(&self, now: Instant) -> Result<(), Exhausted> {
        let Budget { limits, account } = self;
        if account.cancelled.load(Relaxed) {
            return Err(Exhausted::Cancelled);
        }
        let elapsed = now.saturating_duration_since(account.opened);
        if let Some(limit) = limits.time.filter(|&limit| elapsed >= limit) {
            return Err(Exhausted::Time(limit));
        }
        if self.steps() > limits.steps.unwrap_or(u64::MAX).min(account.last_step.load(Relaxed)) {
            return Err(Exhausted::Work);
        }
        let micros = elapsed.as_micros() as u64;
        if micros >= account.memory_checked_at.load(Relaxed) + MICROS_BETWEEN_MEMORY_CHECKS {
            self.check_room(0)?;
            account.memory_checked_at.store(micros, Relaxed);
        }
        Ok(())
    }

    fn check_room(&self, bytes: u64) -> Result<(), Exhausted> {
        match self.limits.resident_bytes {
            Some(limit) if resident_bytes().saturating_add(bytes) > limit => {
                Err(Exhausted::Memory(limit / MIB))
            }
            _ => Ok(()),
        }
    }

    /// For work that has given up what it needed to stay within the memory limit.
    pub(crate) fn lack_of_memory(&self) -> Exhausted {
        let limits = self.and_wholes().filter_map(|budget| budget.limits.resident_bytes);
        Exhausted::Memory(limits.min().unwrap_or(0) / MIB)
    }

    /// Fails if `bytes` more would not fit. Call it before one large allocation, such as the
    /// doubling of a hash table, which would pass the limit between two checks.
    pub(crate) fn reserve(&self, bytes: usize) -> Result<(), Exhausted> {
        if (bytes as u64) < MIB {
            return Ok(());
        }
        self.and_wholes().try_for_each(|budget| budget.check_room(bytes as u64))
    }
}

pub(crate) fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// One thread's counter of work, cheap enough for inner loops.
#[derive(Debug)]
pub(crate) struct Meter {
    budget: Budget,
    unreported: u64,
}

impl Meter {
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.unreported += steps as u64;
        if self.unreported < STEPS_BETWEEN_CHECKS {
            return Ok(());
        }
        self.budget.report(std::mem::take(&mut self.unreported));
        self.budget.check()
    }

    /// All the work on its budget so far.
    pub(crate) fn steps(&self) -> u64 {
        self.budget.steps() + self.unreported
    }

    /// Fails if one more item would make `map` grow past the memory limit.
    pub(crate) fn make_room<K, V, S>(&self, map: &HashMap<K, V, S>) -> Result<(), Exhausted> {
        if map.len() < map.capacity() {
            return Ok(());
        }
        // The buckets double, are seven eighths full at most, and have a control byte each.
        self.budget.reserve(map.len() * (size_of::<(K, V)>() + 1) * 16 / 7)
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.budget.report(self.unreported);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_stops_with_the_whole_but_not_the_other_way() {
        let whole = Budget::new();
        let (first, second) = (whole.part(), whole.part());
        first.cancel();
        assert_eq!(first.check(), Err(Exhausted::Cancelled));
        assert_eq!(second.check(), Ok(()));
        whole.cancel();
        assert_eq!(second.check(), Err(Exhausted::Cancelled));
    }

    #[test]
    fn work_in_a_part_counts_against_the_whole() {
        let whole = Budget::new().with_steps(10_000);
        assert_eq!(whole.part().meter().spend(6_000), Ok(()));
        assert_eq!(whole.part().meter().spend(6_000), Err(Exhausted::Work));
    }

    #[test]
    fn many_short_attempts_stop_at_the_limit() {
        let whole = Budget::new().with_steps(10_000);
        let attempt = |_| whole.attempt(100, |part| part.meter().spend(10)).map(drop);
        assert_eq!((0..2_000).try_for_each(attempt), Err(Exhausted::Work));
    }

    #[test]
    fn waiting_ends_with_the_work_or_with_the_budget() {
        let (budget, (_keeps_it_waiting, never)) = (Budget::new(), mpsc::channel::<()>());
        assert_eq!(budget.wait_for(|| 7), Ok(7));
        budget.cancel();
        assert_eq!(budget.wait_for(move || never.recv().is_ok()), Err(Exhausted::Cancelled));
    }

    #[test]
    fn limits_name_themselves() {
        let no_time = Budget::new().with_timeout(Duration::ZERO);
        assert_eq!(no_time.check(), Err(Exhausted::Time(Duration::ZERO)));
        let little_room = Budget::new().with_memory_mib(64);
        assert_eq!(little_room.part().reserve(65 << 20), Err(Exhausted::Memory(64)));
    }
}
