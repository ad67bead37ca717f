//! `--timeout` and `--max-memory`, and the progress line of a long computation.

use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::budget::{Budget, DEFAULT_MEMORY_MIB, resident_bytes};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);

#[derive(clap::Args, Clone)]
pub(super) struct Limits {
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) timeout: Option<Duration>,
    /// Give up before the process outgrows this
    #[arg(long, value_name = "MIB", default_value_t = DEFAULT_MEMORY_MIB)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    pub(super) max_memory: u64,
    #[arg(skip)]
    whole: OnceLock<Budget>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let parsed = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    parsed.ok_or("expected a number of seconds, such as 10 or 0.5")
}

impl Limits {
    /// The command's one budget. The first call starts its clock.
    pub(super) fn budget(&self) -> Budget {
        self.whole.get_or_init(|| self.fresh_budget()).clone()
    }

    /// A budget whose clock starts now.
    pub(super) fn fresh_budget(&self) -> Budget {
        let budget = Budget::new().with_memory_mib(self.max_memory);
        match self.timeout {
            Some(timeout) => budget.with_timeout(timeout),
            None => budget,
        }
    }
}

/// Runs `work`. If that takes a while and standard error is a terminal that can wipe a line, one
/// there says `doing` and how much of `budget` is used.
pub(super) fn with_progress<T>(
    budget: &Budget,
    doing: impl Fn() -> String + Send,
    work: impl FnOnce() -> T,
) -> T {
    if !io::stderr().is_terminal() || std::env::var_os("TERM").is_some_and(|term| term == "dumb") {
        return work();
    }
    let (done, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut wipe = "";
            while finished.recv_timeout(PROGRESS_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                wipe = "\r\x1b[K";
                let _ = write!(
                    io::stderr(),
                    "{wipe}{} · {:.0} s · {} MiB · Ctrl-C stops",
                    doing(),
                    budget.elapsed().as_secs_f64(),
                    resident_bytes() >> 20,
                );
            }
            let _ = write!(io::stderr(), "{wipe}");
        });
        let _done = done;
        work()
    })
}
