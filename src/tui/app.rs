//! The state of the whole interface, and the commands that concern no single game.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crossterm::event::Event as Input;
use ratatui::layout::Rect;

use super::command::{Command, General, Motion, Navigate, Question};
use super::dialog::{Destination, Dialog, Field, Page, change_setting};
use super::explorer::Explorer;
use super::gallery::{Choice, Gallery};
use super::keymap::{self, Scope};
use super::loading::Loading;
use super::notice::Notice;
use super::options::{Opening, Options};
use super::row::Targets;
use super::theme::Theme;
use super::views::View;
use super::{editing, mouse, pages, tour};
use crate::session::{Background, Change, Document, Session, recovery};

/// How often the time that some work has taken is drawn anew.
const TICK: Duration = Duration::from_millis(100);

/// What only the owner of the terminal can do.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Effect {
    Repaint,
    Photograph,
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
                app.loading = Some(Loading::game(name.clone(), &app.options, &app.background))
            }
            Opening::Play(path) => {
                app.loading = Some(Loading::play(path.clone(), &app.options, &app.background))
            }
        }
        app
    }

    pub(super) fn theme(&self) -> Theme {
        match self.visible_explorer() {
            Some(explorer) if explorer.state.view == View::Present => {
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
        if let Some(Loading { name, task }) = &self.loading {
            return Some((format!("Opening {name}"), task.elapsed()));
        }
        let (change, elapsed) = self.explorer.as_ref()?.session.revising()?;
        Some((if *change == Change::Reload { "Reloading" } else { "Editing" }.to_owned(), elapsed))
    }

    pub(super) fn tell(&mut self, notice: Notice) {
        self.notice = Some(notice);
    }

    fn session(&self) -> Option<&Session> {
        self.explorer.as_ref().map(|explorer| &explorer.session)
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
            self.tell(news);
        }
        if let Some(explorer) = &mut self.explorer {
            tour::check(explorer);
        }
        self.ask();
    }

    /// Sets the analysis to work on what is on the screen.
    pub(super) fn ask(&mut self) {
        if let Some(gallery) = &mut self.gallery {
            gallery.ask(&self.options.choices, &self.background);
        }
        if let Some(explorer) = &mut self.explorer {
            explorer.ask();
        }
    }

    pub(super) fn reload(&mut self) {
        // What the last change did may no longer hold.
        self.notice.take_if(|notice| matches!(notice, Notice::Changed(_)));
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
            Input::Mouse(event) => mouse::command(&self.targets, *event),
            _ => None,
        };
        let Some(command) = command else {
            if let Some((field, text)) = self.dialog.as_mut().and_then(|it| it.type_in(&input)) {
                self.notice = None;
                self.gallery
                    .iter_mut()
                    .filter(|_| field == Field::Search)
                    .for_each(|it| it.set_search(text));
            }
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

    fn run(&mut self, command: Command) -> Result<Option<Effect>, Notice> {
        if let Some(refusal) = self.refusal(command) {
            return Err(refusal);
        }
        match command {
            Command::General(general) => return self.run_general(general),
            Command::Ask(question) => {
                // A comment is about the position on the screen, which must stay.
                self.explorer.iter_mut().for_each(|explorer| explorer.session.stop_waiting());
                self.dialog = Some(Dialog::new(question, self.session()));
            }
            _ if self.dialog.is_some() => self.answer(command)?,
            Command::Escape if self.loading.take().is_some() => self.show_gallery(),
            _ if let Some(gallery) = &mut self.gallery => match command {
                Command::Escape if gallery.search().is_empty() && self.explorer.is_some() => {
                    self.gallery = None
                }
                _ => match gallery.run(command)? {
                    Some(Choice::Game(entry)) => self.leave_for(Destination::Game(entry)),
                    Some(Choice::Tour) => self.leave_for(Destination::Lesson(0)),
                    None => {}
                },
            },
            _ => self.explore(command)?,
        }
        Ok(None)
    }

    fn explore(&mut self, command: Command) -> Result<(), Notice> {
        let Some(Explorer { session, state, .. }) = &self.explorer else { return Ok(()) };
        let is_idle = !session.is_waiting() && !state.is_zoomed;
        if command == Command::Escape && state.lesson.is_some() && is_idle {
            self.show_gallery();
            return Ok(());
        }
        let opens_present =
            command == Command::Look(Navigate::Show(View::Present)) && state.view != View::Present;
        if opens_present {
            self.tell(Notice::hint("`PageDown` goes on, `PageUp` goes back, and `Esc` leaves."));
        }
        self.explorer.as_mut().map_or(Ok(()), |explorer| explorer.run(command))
    }

    /// Runs `command` in the open dialog.
    fn answer(&mut self, command: Command) -> Result<(), Notice> {
        let Some(dialog) = self.dialog.take() else { return Ok(()) };
        match (dialog, command) {
            (Dialog::Prompt { field: Field::Search, .. }, Command::Escape) => {
                self.gallery.iter_mut().for_each(|gallery| gallery.set_search(""));
            }
            (_, Command::Escape) => {}
            (Dialog::Unsaved(destination), Command::General(General::Discard)) => {
                self.arrive(destination)
            }
            (Dialog::Unsaved(destination), Command::General(General::Save)) => {
                let has_comments = self.session().is_some_and(Session::has_unsaved_comments);
                let field = if has_comments { Field::PlayFile } else { Field::GameFile };
                self.dialog = Some(Dialog::prompt(field, self.session(), Some(destination)));
            }
            (Dialog::Prompt { field, text, then }, Command::Choose) => {
                let is_for_gallery = field == Field::Search && self.gallery.is_some();
                let explorer = self.explorer.as_mut().filter(|_| !is_for_gallery);
                match explorer.map_or(Ok(None), |it| field.submit(text.value(), it)) {
                    Ok(notice) => {
                        self.notice = notice;
                        then.into_iter().for_each(|destination| self.arrive(destination));
                    }
                    Err(error) => {
                        self.dialog = Some(Dialog::Prompt { field, text, then });
                        return Err(Notice::error(&error));
                    }
                }
            }
            (Dialog::Page { page, mut cursor, room }, _) => {
                match command {
                    Command::Pick(index) => cursor.selected = index,
                    Command::Go(motion) => {
                        let sheet =
                            pages::sheet(self.theme(), self.visible_explorer(), page, room.width);
                        cursor = sheet.moved(cursor, motion, room);
                    }
                    _ => {}
                }
                if let (Page::Players, Some(explorer)) = (page, &mut self.explorer)
                    && matches!(
                        command,
                        Command::Pick(_) | Command::Go(Motion::Left | Motion::Right)
                    )
                {
                    let by = if command == Command::Go(Motion::Left) { -1 } else { 1 };
                    change_setting(&mut explorer.session, cursor.selected, by);
                }
                self.dialog = Some(Dialog::Page { page, cursor, room });
            }
            (dialog, _) => {
                if let (Command::Go(motion), Some(gallery)) = (command, &mut self.gallery) {
                    gallery.go(motion);
                }
                self.dialog = Some(dialog);
            }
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
            General::Photograph => return Ok(Some(Effect::Photograph)),
            General::Suspend => return Ok(Some(Effect::Suspend)),
            General::Editor => {
                let place = self
                    .explorer
                    .as_ref()
                    .and_then(|it| editing::place_in_file(&it.session, &it.state));
                return Ok(place.map(|(file, line)| Effect::Edit { file, line }));
            }
            General::Gallery => self.show_gallery(),
            General::Tour => self.leave_for(Destination::Lesson(0)),
            General::Lesson(by) => {
                let lesson =
                    self.explorer.as_ref().and_then(|explorer| explorer.state.lesson.as_ref());
                let next = lesson.and_then(|it| tour::beside(it, by));
                self.leave_for(next.map_or(Destination::Gallery, Destination::Lesson));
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

    fn show_gallery(&mut self) {
        self.gallery.get_or_insert_with(|| Gallery::new(Path::new(".")));
        let names = self.options.recovery.as_deref().map(recovery::games_left_behind);
        if let Some(names) = names.filter(|names| !names.is_empty()) {
            let names = names.join(", ");
            self.tell(Notice::Done(format!(
                "Unsaved comments and edits come back when you open {names}."
            )));
        }
    }

    /// Goes there at once, unless that would lose comments or edits.
    fn leave_for(&mut self, destination: Destination) {
        // An edit in the tour is an exercise.
        let has_work = |Explorer { session, state, .. }: &Explorer| {
            session.has_unsaved_comments()
                || (session.has_unsaved_edits() && state.lesson.is_none())
        };
        if self.explorer.as_ref().is_some_and(has_work) {
            self.dialog = Some(Dialog::Unsaved(destination));
        } else {
            self.arrive(destination);
        }
    }

    fn arrive(&mut self, destination: Destination) {
        self.dialog = None;
        self.explorer.iter_mut().for_each(|explorer| explorer.session.discard_unsaved());
        match destination {
            Destination::Exit => self.has_quit = true,
            Destination::Lesson(number) => self.start_lesson(number),
            Destination::Gallery => {
                let was_on_tour =
                    self.explorer.as_ref().is_some_and(|it| it.state.lesson.is_some());
                self.enter(None);
                self.show_gallery();
                // One more Enter should not start the tour again.
                if let Some(gallery) = self.gallery.as_mut().filter(|_| was_on_tour) {
                    gallery.cursor.selected = 1;
                }
            }
            Destination::Game(entry) => {
                self.loading = Some(Loading::entry(entry, &self.options, &self.background));
            }
        }
    }

    fn start_lesson(&mut self, number: usize) {
        self.enter(Some(tour::lesson(number, &self.background)));
    }

    /// Opens the game that is being loaded, if it is ready within `patience`.
    pub(super) fn await_game(&mut self, patience: Duration) {
        let Some(loaded) = self.loading.as_ref().and_then(|it| it.task.wait(patience)) else {
            return;
        };
        self.loading = None;
        match loaded {
            Ok(document) => self.open(document),
            Err(error) if self.gallery.is_some() => self.tell(Notice::error(&error)),
            Err(error) => self.failure = Some(error),
        }
    }

    /// Why the game of the command line could not be opened.
    pub(super) fn take_failure(&mut self) -> anyhow::Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    pub(super) fn open(&mut self, document: Document) {
        let about = keymap::key_for(Command::Ask(Question::About));
        self.notice = match document.origin.warnings() {
            _ if document.is_recovered => Some(Notice::hint(
                "Your unsaved comments and edits from last time are back; `Ctrl-s` saves them.",
            )),
            [] => None,
            _ => Some(Notice::Hint(format!("The file has warnings; `{about}` shows them."))),
        };
        let session = Session::new(document, self.options.settings, self.background.clone());
        let is_fresh = session.history().len() == 1;
        let view = match self.options.presenter {
            true => View::Present,
            // Tables are written before the play.
            false if is_fresh && View::Holes.main_pane(&**session.board()).is_some() => View::Holes,
            false => View::Play,
        };
        self.enter(Some(Explorer::new(session, view)));
    }

    fn enter(&mut self, explorer: Option<Explorer>) {
        if let Some(left) = std::mem::replace(&mut self.explorer, explorer) {
            self.background.discard(left.session);
        }
        (self.gallery, self.loading, self.dialog) = (None, None, None);
    }
}
