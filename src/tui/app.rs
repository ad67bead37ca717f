//! The state of the whole interface, and the commands that concern no single game.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crossterm::event::{Event as Input, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::command::{Command, General, Motion, Navigate};
use super::dialog::{Destination, Dialog, unused_name};
use super::explorer::Explorer;
use super::gallery::Gallery;
use super::keymap::{self, Scope};
use super::loading::Loading;
use super::notice::Notice;
use super::row::Targets;
use super::theme::Theme;
use super::views::View;
use super::{Opening, Options, recording, screen, tour};
use crate::format;
use crate::session::{Background, Change, Document, refuge};

/// How often the time that some work has taken is drawn anew.
const TICK: Duration = Duration::from_millis(100);

/// What only the owner of the terminal can do.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Effect {
    Repaint,
    Suspend,
    Edit { file: PathBuf, line: usize },
}

pub(super) struct App {
    pub(super) options: Options,
    pub(super) background: Background,
    pub(super) explorer: Option<Explorer>,
    /// Hides the explorer while it is open.
    pub(super) gallery: Option<Gallery>,
    pub(super) dialog: Option<Dialog>,
    pub(super) notice: Option<Notice>,
    /// What the last frame offers to the mouse.
    pub(super) targets: Targets,
    /// That of the last frame.
    pub(super) size: Rect,
    /// The game that is about to take the place of all this.
    pub(super) loading: Option<Loading>,
    pub(super) failure: Option<anyhow::Error>,
    has_quit: bool,
}

impl App {
    pub(super) fn new(opening: &Opening, options: Options, background: Background) -> App {
        let (explorer, gallery, dialog, notice, targets) = Default::default();
        let mut app = App {
            options,
            background,
            explorer,
            gallery,
            dialog,
            notice,
            targets,
            size: Rect::ZERO,
            loading: None,
            failure: None,
            has_quit: false,
        };
        match opening {
            Opening::Gallery => app.show_gallery(),
            Opening::Tour => app.start_lesson(0),
            Opening::Game(name) => {
                let spec = name.clone();
                let open = move |choices: &_, budget: &_| Document::open(&spec, choices, budget);
                app.load(name.to_string_lossy().into_owned(), open);
            }
            Opening::Play(path) => {
                let file = path.clone();
                let open =
                    move |choices: &_, budget: &_| Document::open_play(&file, choices, budget);
                app.load(path.to_string_lossy().into_owned(), open);
            }
        }
        app
    }

    pub(super) fn theme(&self) -> Theme {
        match self.visible_explorer() {
            Some(explorer) if explorer.view == View::Present => {
                self.options.theme.for_an_audience()
            }
            _ => self.options.theme,
        }
    }

    pub(super) fn wants_mouse(&self) -> bool {
        self.options.mouse
    }

    pub(super) fn has_quit(&self) -> bool {
        self.has_quit || self.failure.is_some()
    }

    pub(super) fn is_busy(&self) -> bool {
        self.background.is_busy() && !self.has_quit
    }

    pub(super) fn files(&self) -> Vec<PathBuf> {
        self.explorer.as_ref().map_or(Vec::new(), |explorer| explorer.session.origin().watched())
    }

    /// What the user is waiting for, and since how long.
    pub(super) fn work(&self) -> Option<(String, Duration)> {
        if let Some(Loading { name, errand }) = &self.loading {
            return Some((format!("Opening {name}"), errand.elapsed()));
        }
        let (change, elapsed) = self.explorer.as_ref()?.session.revising()?;
        Some((if *change == Change::Reload { "Reloading" } else { "Editing" }.to_owned(), elapsed))
    }

    pub(super) fn tell(&mut self, notice: Notice) {
        self.notice = Some(notice);
    }

    /// The explorer, unless the gallery hides it.
    pub(super) fn visible_explorer(&self) -> Option<&Explorer> {
        self.explorer.as_ref().filter(|_| self.gallery.is_none())
    }

    pub(super) fn alarm(&self) -> Option<Instant> {
        let step = self.explorer.as_ref().and_then(|explorer| explorer.autoplay.alarm());
        step.into_iter().chain(self.work().map(|_| Instant::now() + TICK)).min()
    }

    /// Lets time pass, and takes in what the analysis has found.
    pub(super) fn update(&mut self, now: Instant) {
        self.await_game(Duration::ZERO);
        if self.work().is_none() {
            self.options.choices.progress.store(0, Relaxed);
        }
        let is_watched = self.gallery.is_none() && self.dialog.is_none();
        if let Some(news) = self.explorer.as_mut().and_then(|it| it.update(now, is_watched)) {
            self.dialog.take_if(|dialog| dialog.study().is_some());
            self.tell(news);
        }
        self.ask();
    }

    /// Sets the analysis to work on what is on the screen.
    pub(super) fn ask(&mut self) {
        if let Some(gallery) = &mut self.gallery {
            gallery.ask(&self.options.choices, &self.background);
        }
        if let Some(explorer) = &mut self.explorer {
            explorer.ask(self.dialog.as_ref().and_then(Dialog::study));
        }
    }

    pub(super) fn reload(&mut self) {
        self.explorer.iter_mut().for_each(|explorer| explorer.session.change(Change::Reload));
    }

    /// The scopes of keys that are open, innermost first.
    pub(super) fn scopes(&self) -> Vec<Scope> {
        match (&self.dialog, self.visible_explorer()) {
            (Some(dialog), _) => dialog.scopes(),
            _ if self.loading.is_some() => vec![Scope::Loading, Scope::General],
            (None, Some(explorer)) => explorer.scopes(),
            (None, None) => vec![Scope::Gallery, Scope::Lists, Scope::General],
        }
    }

    pub(super) fn handle(&mut self, input: Input, now: Instant) -> Option<Effect> {
        let command = match &input {
            Input::Key(key) => {
                keymap::name(*key).and_then(|key| keymap::lookup(&self.scopes(), &key))
            }
            Input::Mouse(mouse) => self.command_at(*mouse),
            _ => None,
        };
        let Some(command) = command else {
            self.type_in(&input);
            return None;
        };
        self.notice.take_if(|_| command != Command::General(General::Photograph));
        let effect = self.run(command).unwrap_or_else(|notice| {
            self.tell(notice);
            None
        });
        self.update(now);
        effect
    }

    fn command_at(&self, mouse: MouseEvent) -> Option<Command> {
        let at = Position::new(mouse.column, mouse.row);
        let mut under =
            self.targets.iter().rev().filter(|(area, _)| area.contains(at)).map(|target| target.1);
        let motion = match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) => return under.next(),
            MouseEventKind::ScrollUp => Motion::Up,
            MouseEventKind::ScrollDown => Motion::Down,
            _ => return None,
        };
        let wheel = under.find_map(|command| match command {
            Command::Look(Navigate::Focus(pane, _)) => {
                Some(Command::Look(Navigate::Wheel(pane, motion)))
            }
            _ => None,
        });
        wheel.or(Some(Command::Go(motion)))
    }

    fn run(&mut self, command: Command) -> Result<Option<Effect>, Notice> {
        if let Some(refusal) = self.refusal(command) {
            return Err(refusal);
        }
        match command {
            Command::General(general) => return self.run_general(general),
            Command::Ask(question) => self.open_dialog(question),
            _ if self.dialog.is_some() => self.answer(command)?,
            Command::Escape if self.loading.take().is_some() => self.show_gallery(),
            _ if self.gallery.is_some() => self.browse(command)?,
            _ => self.explore(command)?,
        }
        Ok(None)
    }

    fn explore(&mut self, command: Command) -> Result<(), Notice> {
        let Some(explorer) = &mut self.explorer else { return Ok(()) };
        let is_idle = !explorer.session.is_waiting() && !explorer.is_zoomed();
        if command == Command::Escape && explorer.tour.is_some() && is_idle {
            self.show_gallery();
        } else {
            explorer.run(command)?;
        }
        Ok(())
    }

    /// Why `command` cannot be given now.
    pub(super) fn refusal(&self, command: Command) -> Option<Notice> {
        let explorer = self.visible_explorer().filter(|_| self.dialog.is_none())?;
        explorer.refusal(command).map(Notice::Hint)
    }

    fn run_general(&mut self, general: General) -> Result<Option<Effect>, Notice> {
        match general {
            General::Repaint => return Ok(Some(Effect::Repaint)),
            General::Photograph => self.photograph().map_err(|error| Notice::error(&error))?,
            General::Suspend => return Ok(Some(Effect::Suspend)),
            General::Editor => return Ok(self.explorer.as_ref().and_then(Explorer::edit)),
            General::Gallery => self.show_gallery(),
            General::Tour => self.leave_for(Destination::Lesson(0)),
            General::NextLesson => {
                let lesson = self.explorer.as_ref().and_then(|explorer| explorer.tour.as_ref());
                self.leave_for(lesson.map_or(Destination::Gallery, tour::Progress::next));
            }
            General::Quit => self.leave_for(Destination::Exit),
            General::Save | General::Discard => self.answer(Command::General(general))?,
            General::NextLook => {
                self.options.theme = self.options.theme.next();
                self.tell(Notice::Done(format!("The look is now {}.", self.options.theme)));
            }
            General::Mouse => {
                self.options.mouse ^= true;
                let state =
                    if self.options.mouse { "on" } else { "off, so you can select and copy text" };
                self.tell(Notice::Done(format!("The mouse is {state}.")));
            }
        }
        Ok(None)
    }

    fn photograph(&mut self) -> anyhow::Result<()> {
        let mut buffer = Buffer::empty(self.size);
        screen::draw(self, &mut buffer);
        let name = self.visible_explorer().map_or("cfgame", |it| &it.session.origin().name);
        let file = unused_name(name, "svg");
        format::write_new(Path::new(&file), recording::svg(&buffer, self.options.theme.look))?;
        self.tell(Notice::Done(format!("Saved the screen as {file}.")));
        Ok(())
    }

    fn show_gallery(&mut self) {
        self.gallery.get_or_insert_with(|| Gallery::new(Path::new(".")));
        let names = self.options.refuge.as_deref().map(refuge::games_left_behind);
        if let Some(names) = names.filter(|names| !names.is_empty()) {
            let names = names.join(", ");
            self.tell(Notice::Done(format!("Unsaved comments come back when you open {names}.")));
        }
    }

    fn browse(&mut self, command: Command) -> Result<(), Notice> {
        let Some(gallery) = &mut self.gallery else { return Ok(()) };
        match command {
            Command::Go(motion) => gallery.go(motion),
            Command::Pick(index) if index != gallery.cursor.selected => {
                gallery.cursor.selected = index
            }
            Command::Choose | Command::Pick(_) => {
                let nothing = Notice::hint("No game matches. `Esc` clears the search.");
                let destination = gallery.destination().ok_or(nothing)?;
                self.leave_for(destination);
            }
            Command::Escape if !gallery.search().is_empty() => gallery.set_search(""),
            Command::Escape if self.explorer.is_some() => self.gallery = None,
            _ => {}
        }
        Ok(())
    }

    /// Goes there at once, unless that would lose comments or edits.
    pub(super) fn leave_for(&mut self, destination: Destination) {
        // An edit in the tour is an exercise.
        let has_work = |Explorer { session, tour, .. }: &Explorer| {
            session.has_unsaved_comments() || (session.has_unsaved_edits() && tour.is_none())
        };
        if self.explorer.as_ref().is_some_and(has_work) {
            self.dialog = Some(Dialog::Unsaved(destination));
        } else {
            self.arrive(destination);
        }
    }

    pub(super) fn arrive(&mut self, destination: Destination) {
        self.dialog = None;
        self.explorer.iter_mut().for_each(|explorer| explorer.session.discard_comments());
        match destination {
            Destination::Exit => self.has_quit = true,
            Destination::Lesson(number) => self.start_lesson(number),
            Destination::Gallery => {
                let was_on_tour = self.explorer.as_ref().is_some_and(|it| it.tour.is_some());
                self.enter(None);
                self.show_gallery();
                // One more Enter should not start the tour again.
                if let Some(gallery) = self.gallery.as_mut().filter(|_| was_on_tour) {
                    gallery.cursor.selected = 1;
                }
            }
            Destination::Game(entry) => {
                self.load(entry.name(), move |choices, budget| entry.open(choices, budget));
            }
        }
    }

    fn start_lesson(&mut self, number: usize) {
        self.enter(Some(tour::lesson(number, &self.background)));
    }
}
