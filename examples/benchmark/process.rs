//! Running programs, each in a process of its own so that its peak memory can be read.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use serde_json::Value;
use tempfile::TempDir;

pub struct Finished {
    /// `None` if it was killed.
    pub status: Option<i32>,
    pub output: String,
    pub seconds: f64,
    /// User and system time, which other processes hardly disturb.
    pub cpu_seconds: f64,
    pub peak_mib: f64,
}

impl Finished {
    pub fn cell(&self) -> String {
        format!("{} · {:.0} MiB", crate::time(self.seconds), self.peak_mib)
    }
}

/// This program, linked under the name `cfgame`, is the command itself: so the benchmark always
/// measures the code that it was built with.
pub struct Cfgame {
    folder: TempDir,
    pub limit: Duration,
}

/// What `cfgame solve` reported.
pub struct Solved {
    pub winner: Option<String>,
    /// Every winner that was asked for is known.
    pub is_decided: bool,
    /// Solving alone.
    pub seconds: f64,
    pub process: Finished,
}

impl Cfgame {
    pub fn is_this_process() -> bool {
        let name = std::env::args_os().next().map(PathBuf::from);
        name.is_some_and(|name| name.file_name() == Some(OsStr::new("cfgame")))
    }

    pub fn new(limit: Duration) -> anyhow::Result<Self> {
        let cfgame = Cfgame { folder: TempDir::new()?, limit };
        std::os::unix::fs::symlink(std::env::current_exe()?, cfgame.binary())?;
        Ok(cfgame)
    }

    pub fn binary(&self) -> PathBuf {
        self.folder.path().join("cfgame")
    }

    pub fn path(&self, name: &str) -> String {
        self.folder.path().join(name).to_string_lossy().into_owned()
    }

    pub fn run(&self, args: &[&str]) -> anyhow::Result<Finished> {
        self.run_other(&self.binary(), args, Duration::from_secs(600))
    }

    /// Runs a command that prints a file, and returns that file's path.
    pub fn make(&self, name: &str, args: &[&str]) -> anyhow::Result<String> {
        ensure!(self.run(args)?.status == Some(0), "cfgame {} failed", args.join(" "));
        fs::rename(self.path("output"), self.path(name))?;
        Ok(self.path(name))
    }

    pub fn solve(&self, game: &str, options: &[&str]) -> anyhow::Result<Solved> {
        let limit = self.limit.as_secs_f64().to_string();
        let limit = if options.contains(&"--timeout") { &[][..] } else { &["--timeout", &limit] };
        let process = self.run(&[&["solve", game, "--json"], limit, options].concat())?;
        let report: Value =
            serde_json::from_str(&process.output).context("solve printed no JSON")?;
        Ok(Solved {
            winner: report["winner"].as_str().map(str::to_owned),
            is_decided: process.status == Some(0),
            seconds: report["seconds"].as_f64().context("solve reported no time")?,
            process,
        })
    }

    /// Fails unless the game's certificate can be written and verifies. Returns the seconds of each.
    pub fn certify(&self, game: &str) -> anyhow::Result<[f64; 2]> {
        let proof = self.path("proof.ron");
        let written = self.run(&["certify", game, "-o", &proof])?;
        ensure!(written.status == Some(0), "certify failed");
        let verified = self.run(&["verify", game, &proof])?;
        ensure!(verified.status == Some(0), "a certificate does not verify: {}", verified.output);
        Ok([written.seconds, verified.seconds])
    }

    /// Runs any program, and kills it after `limit`.
    pub fn run_other(
        &self,
        program: &Path,
        args: &[&str],
        limit: Duration,
    ) -> anyhow::Result<Finished> {
        let (output, began) = (self.path("output"), Instant::now());
        let mut command = Command::new(program);
        command
            .args(args)
            .stdin(Stdio::null())
            .stdout(File::create(&output)?)
            .stderr(Stdio::null());
        let mut child =
            command.spawn().with_context(|| format!("cannot run {}", program.display()))?;
        let mut status = 0;
        // SAFETY: `rusage` is plain integers, and `wait4` writes only through the two pointers.
        let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
        while unsafe { libc::wait4(child.id() as i32, &mut status, libc::WNOHANG, &mut usage) } == 0
        {
            if began.elapsed() > limit {
                child.kill()?;
            }
            std::thread::sleep((began.elapsed() / 100).min(Duration::from_millis(10)));
        }
        let units_per_mib = if cfg!(target_os = "macos") { 1 << 20 } else { 1 << 10 };
        let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
        Ok(Finished {
            cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
            status: libc::WIFEXITED(status).then(|| libc::WEXITSTATUS(status)),
            seconds: began.elapsed().as_secs_f64(),
            output: fs::read_to_string(output)?,
            peak_mib: usage.ru_maxrss as f64 / f64::from(units_per_mib),
        })
    }
}
