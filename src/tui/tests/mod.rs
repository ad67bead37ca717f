//! The interface driven by keys and clicks, without a terminal.

mod endless;
mod files;
mod holes;
mod monkey;
mod playing;
mod positions;
mod programs;
mod screens;
mod tutorial;

use std::ffi::OsStr;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use crossterm::event::{
    Event as Input, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use unicode_width::UnicodeWidthStr;

use super::app::{App, Effect};
use super::views::Pane;
use super::{Opening, Options, Theme, keymap, screen};
use crate::budget::Budget;
use crate::game::Game;
use crate::session::{Background, Document, Settings};
use crate::strategy::StrategyKind;

const SMALL: (u16, u16) = (80, 24);
const LARGE: (u16, u16) = (120, 36);

/// Someone at the keyboard, who waits for the analysis before looking at the screen.
struct User {
    app: App,
    buffer: Buffer,
    /// Time only passes when a test says so.
    now: Instant,
    /// Whether the job that made progress is panicking.
    progress: Receiver<bool>,
}

fn options() -> Options {
    Options {
        theme: Theme::default(),
        mouse: true,
        presenter: false,
        settings: Settings { players: None, strategy: StrategyKind::FiniteMemory, seed: 0 },
        choices: Default::default(),
        timeout: None,
        memory_mib: 1 << 20,
        recovery: None,
    }
}

enum Start {
    Opening(Opening),
    Made(Arc<Game>),
}

const GALLERY: Start = Start::Opening(Opening::Gallery);
const TOUR: Start = Start::Opening(Opening::Tour);

/// A bundled game's name, or a path.
fn game(spec: impl AsRef<OsStr>) -> Start {
    Start::Opening(Opening::Game(spec.as_ref().to_owned()))
}

fn inline(text: &str) -> Start {
    Start::Made(Arc::new(Game::from_ron(text).unwrap()))
}

/// The key that the keymap spells so.
fn key(name: &str) -> Input {
    use KeyCode::*;
    let special = [
        Enter,
        Esc,
        Tab,
        BackTab,
        Backspace,
        Left,
        Right,
        Up,
        Down,
        Home,
        End,
        PageUp,
        PageDown,
        F(1),
    ];
    let codes = special.into_iter().chain((' '..='~').map(Char));
    let mut keys = codes.flat_map(|code| {
        [KeyModifiers::NONE, KeyModifiers::CONTROL].map(|held| KeyEvent::new(code, held))
    });
    Input::Key(keys.find(|&key| keymap::name(key).as_deref() == Some(name)).expect(name))
}

fn mouse(kind: MouseEventKind, column: u16, row: u16) -> Input {
    Input::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE })
}

impl User {
    fn new(opening: Start, size: (u16, u16)) -> User {
        Self::with(opening, size, options())
    }

    fn with(opening: Start, (width, height): (u16, u16), options: Options) -> User {
        let (wake, progress) = mpsc::channel();
        let background = Background::new(options.timeout, options.memory_mib, move || {
            _ = wake.send(std::thread::panicking())
        });
        let mut app = match &opening {
            Start::Opening(opening) => App::new(opening, options, background),
            Start::Made(_) => App::new(&Opening::Gallery, options, background),
        };
        if let Start::Made(game) = opening {
            app.open(
                Document::new("inline", crate::board::of_game(&game), &Budget::new()).unwrap(),
            );
        }
        app.await_game(Duration::MAX);
        app.take_failure().unwrap();
        let mut user = User {
            app,
            buffer: Buffer::empty(Rect::new(0, 0, width, height)),
            now: Instant::now(),
            progress,
        };
        user.draw();
        user.settle();
        user
    }

    fn draw(&mut self) {
        self.buffer.reset();
        screen::draw(&mut self.app, &mut self.buffer);
    }

    fn settle(&mut self) {
        loop {
            let (was_busy, started) = (self.app.is_busy(), self.app.background.jobs_started());
            self.app.update(self.now);
            self.draw();
            self.app.ask();
            assert!(!self.progress.try_iter().any(|panics| panics));
            if !was_busy && started == self.app.background.jobs_started() {
                return;
            }
            while self.app.background.is_busy() {
                assert!(!self.progress.recv().unwrap());
            }
        }
    }

    fn send(&mut self, input: Input) -> Option<Effect> {
        let effect = self.app.handle(input, self.now);
        self.settle();
        effect
    }

    /// Keys as the keymap names them, with spaces between.
    fn press(&mut self, keys: &str) -> &mut User {
        keys.split_whitespace().for_each(|name| _ = self.send(key(name)));
        self
    }

    /// Replaces the text of the open prompt, and presses Enter.
    fn enter(&mut self, text: &str) -> &mut User {
        self.press("Ctrl-u");
        self.send(Input::Paste(text.to_owned()));
        self.press("Enter")
    }

    fn click(&mut self, text: &str) -> &mut User {
        let screen = self.screen();
        let place = |(row, line): (usize, &str)| Some((line[..line.find(text)?].width(), row));
        let (column, row) = screen.lines().enumerate().find_map(place).expect(&screen);
        self.send(mouse(MouseEventKind::Down(MouseButton::Left), column as u16, row as u16));
        self
    }

    /// Lets autoplay make `count` steps.
    fn watch(&mut self, count: usize) -> &mut User {
        for _ in 0..count {
            self.now = self.app.alarm().expect("a step is due");
            self.settle();
        }
        self
    }

    fn screen(&self) -> String {
        let line =
            |row: Rect| row.positions().map(|at| self.buffer[at].symbol()).collect::<String>();
        self.buffer.area.rows().map(|row| line(row).trim_end().to_owned() + "\n").collect()
    }

    /// The words inside a pane, with one space between them.
    fn reads(&self, pane: Pane) -> String {
        let panes = self.app.explorer.as_ref().unwrap().panes();
        let Some(&(_, area)) = panes.iter().find(|it| it.0 == pane) else {
            panic!("{pane:?} is not on this screen:\n{}", self.screen())
        };
        let line =
            |row: Rect| row.positions().map(|at| self.buffer[at].symbol()).collect::<String>();
        let text = Vec::from_iter(area.inner(Margin::new(2, 1)).rows().map(line)).join(" ");
        Vec::from_iter(text.split_whitespace()).join(" ")
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut User {
        assert!(self.screen().contains(text), "{text:?} is not on this screen:\n{}", self.screen());
        self
    }

    #[track_caller]
    fn misses(&mut self, text: &str) -> &mut User {
        assert!(!self.screen().contains(text), "{text:?} is on this screen:\n{}", self.screen());
        self
    }
}
