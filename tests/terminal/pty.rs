//! Runs a program in a pseudo-terminal and reads its screen as a terminal would.
//!
//! The terminal tests, the screenshot and the benchmark all drive `cfgame` through this.

use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::Context;
use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only a failure waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Pty {
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    pub terminal: vt100::Parser,
    /// Every byte that the program has written.
    pub transcript: Vec<u8>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
}

/// A command whose look does not depend on who runs it.
pub fn command(program: impl AsRef<std::ffi::OsStr>) -> CommandBuilder {
    let mut command = CommandBuilder::new(program);
    for variable in ["NO_COLOR", "COLORFGBG", "VISUAL", "EDITOR", "LC_ALL", "LC_CTYPE", "LANG"] {
        command.env_remove(variable);
    }
    command.env("TERM", "xterm-256color");
    command.env("XDG_STATE_HOME", std::env::temp_dir().join("cfgame-test-state"));
    command
}

impl Pty {
    pub fn spawn(command: CommandBuilder, cols: u16, rows: u16) -> anyhow::Result<Pty> {
        let pair = native_pty_system().openpty(PtySize { cols, rows, ..PtySize::default() })?;
        let child = pair.slave.spawn_command(command)?;
        let mut reader = pair.master.try_clone_reader()?;
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut chunk = vec![0; 1 << 16];
            while let Ok(len @ 1..) = reader.read(&mut chunk) {
                let _ = sender.send(chunk[..len].to_vec());
            }
        });
        let terminal = vt100::Parser::new(rows.try_into()?, cols.try_into()?, 0);
        let keyboard = pair.master.take_writer()?;
        Ok(Pty { child, master: pair.master, terminal, transcript: Vec::new(), keyboard, output })
    }

    pub fn press(&mut self, keys: &str) -> anyhow::Result<()> {
        Ok(self.keyboard.write_all(keys.as_bytes())?)
    }

    /// Reads the output that has come, and then more until `is_done`.
    pub fn wait(&mut self, is_done: impl Fn(&Pty) -> bool) -> anyhow::Result<()> {
        let deadline = Instant::now() + PATIENCE;
        loop {
            let chunk = match self.output.try_recv() {
                Ok(chunk) => chunk,
                Err(_) if is_done(self) => return Ok(()),
                Err(_) => {
                    self.output.recv_timeout(deadline - Instant::now()).with_context(|| {
                        format!(
                            "nothing more came after this screen:\n{}",
                            self.terminal.screen().contents()
                        )
                    })?
                }
            };
            self.terminal.process(&chunk);
            self.transcript.extend(chunk);
        }
    }

    /// Reads output until a whole frame shows `text`. A frame ends by hiding the cursor.
    pub fn wait_for(&mut self, text: &str) -> anyhow::Result<()> {
        let shows = |pty: &Pty| {
            pty.transcript.ends_with(b"\x1b[?25l")
                && pty.terminal.screen().contents().contains(text)
        };
        self.wait(shows).with_context(|| format!("waiting for {text:?}"))
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}
