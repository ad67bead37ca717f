//! The loop that reads events and draws. It draws only after something has happened.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use notify::RecommendedWatcher;

use super::app::{App, Effect};
use super::events::{self, Event};
use super::notice::Notice;
use super::options::{Opening, Options};
use super::terminal::Terminal;
use super::{editor, recording, screen};
use crate::session::Background;

/// How long a frame waits for the analysis that a key has set off. Most answers come sooner, and
/// then no frame shows them missing.
const GRACE: Duration = Duration::from_millis(2);
/// Progress of the analysis is drawn no more often than this.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(30);
/// How long the first frame waits for its game.
const PATIENCE: Duration = Duration::from_millis(300);
/// An editor may write a file in several steps.
const SETTLING_TIME: Duration = Duration::from_millis(50);

pub(crate) fn run(opening: Opening, options: Options) -> anyhow::Result<()> {
    let (sender, events) = mpsc::channel();
    let wake = events::report_progress(sender.clone());
    let background = Background::new(options.timeout, options.memory_mib, wake);
    let can_draw =
        io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    let mut app = App::new(&opening, options, background);
    // A mistake in a small file is told without a flash of the screen.
    let is_typed = matches!(&opening, Opening::Game(name) if name == "-")
        || matches!(&opening, Opening::Play(path) if path == "-");
    app.await_game(if can_draw && !is_typed { PATIENCE } else { Duration::MAX });
    app.take_failure()?;
    ensure!(
        can_draw,
        "the explorer needs a terminal, and standard output is redirected or cannot draw; \
         `cfgame solve GAME` says who wins, and `cfgame play GAME --as PLAYER` plays line by line"
    );
    let terminal = Terminal::open(sender.clone()).context("cannot take over the terminal")?;
    events::read_input(sender.clone());
    let mut runtime =
        Runtime { app, terminal, sender, events, watched: (Vec::new(), None), reload_at: None };
    let ended = runtime.run().and_then(|()| runtime.app.take_failure());
    // The process is about to end, which frees large tables faster than their destructors do.
    std::mem::forget(runtime.app);
    ended
}

struct Runtime {
    app: App,
    terminal: Terminal,
    sender: Sender<Event>,
    events: Receiver<Event>,
    watched: (Vec<PathBuf>, Option<RecommendedWatcher>),
    reload_at: Option<Instant>,
}

impl Runtime {
    fn run(&mut self) -> anyhow::Result<()> {
        let mut grace = GRACE;
        while !self.app.has_quit() {
            self.linger(grace)?;
            self.draw()?;
            // An analysis that has outlasted one frame is not worth waiting for in the next.
            grace = if self.app.is_busy() { Duration::ZERO } else { GRACE };
            self.sleep()?;
        }
        Ok(())
    }

    /// Gives the analysis some time, if it is at work.
    fn linger(&mut self, grace: Duration) -> anyhow::Result<()> {
        let frame_due = Instant::now() + grace;
        self.app.update(Instant::now());
        while self.app.is_busy() && Instant::now() < frame_due {
            self.receive(Some(frame_due))?;
            self.app.update(Instant::now());
        }
        Ok(())
    }

    fn draw(&mut self) -> io::Result<()> {
        if self.app.files() != self.watched.0 {
            self.watch_the_files();
        }
        self.terminal.capture_mouse(self.app.wants_mouse())?;
        self.terminal.draw(|buffer| screen::draw(&mut self.app, buffer))?;
        // A new size can bring panes into view, and they have questions for the analysis.
        self.app.ask();
        Ok(())
    }

    /// Waits until there is reason to draw.
    fn sleep(&mut self) -> anyhow::Result<()> {
        let next_progress = Instant::now() + PROGRESS_INTERVAL;
        let mut alarm = self.app.alarm().into_iter().chain(self.reload_at).min();
        while !self.app.has_quit() && self.receive(alarm)? == Some(Urgency::Low) {
            if !self.app.is_busy() || next_progress <= Instant::now() {
                break;
            }
            alarm = alarm.into_iter().chain([next_progress]).min();
        }
        if self.reload_at.take_if(|due| *due <= Instant::now()).is_some() {
            self.watch_the_files();
            self.app.reload();
        }
        Ok(())
    }

    /// Handles the next event, if one comes before `deadline`.
    fn receive(&mut self, deadline: Option<Instant>) -> anyhow::Result<Option<Urgency>> {
        let event = match deadline {
            Some(deadline) => self.events.recv_timeout(deadline - Instant::now()).ok(),
            None => self.events.recv().ok(),
        };
        match event {
            None => return Ok(None),
            Some(Event::Progress(_unread)) => return Ok(Some(Urgency::Low)),
            Some(Event::Input(input, _receipt)) => {
                if let Some(effect) = self.app.handle(input, Instant::now()) {
                    self.perform(effect)?;
                }
            }
            Some(Event::InputFailed(error)) => {
                return Err(error).context("cannot read the terminal");
            }
            Some(Event::FileChanged) => self.reload_at = Some(Instant::now() + SETTLING_TIME),
            Some(Event::Crashed(panic)) => {
                self.app.tell(Notice::Error(format!("A bug stopped the analysis: {panic}")));
            }
        }
        Ok(Some(Urgency::High))
    }

    fn perform(&mut self, effect: Effect) -> io::Result<()> {
        match effect {
            Effect::Repaint => self.terminal.lend(|| ())?,
            Effect::Photograph => {
                let saved = recording::save_screen(&mut self.app);
                self.app.tell(saved.unwrap_or_else(|error| Notice::error(&error)));
            }
            Effect::Suspend => self.terminal.suspend()?,
            Effect::Edit { file, line } => {
                let edited = self.terminal.lend(|| editor::edit(&file, line))?;
                self.app.reload();
                if let Err(error) = edited {
                    self.app.tell(Notice::error(&error));
                }
            }
        }
        Ok(())
    }

    fn watch_the_files(&mut self) {
        let files = self.app.files();
        let watcher = (!files.is_empty()).then(|| events::watch(&files, self.sender.clone()));
        if let Some(Err(error)) = &watcher {
            self.app.tell(Notice::Error(format!("Changes to the file will go unnoticed: {error}")));
        }
        self.watched = (files, watcher.and_then(Result::ok));
    }
}

/// Whether an event deserves a frame of its own.
#[derive(PartialEq, Eq)]
enum Urgency {
    Low,
    High,
}
