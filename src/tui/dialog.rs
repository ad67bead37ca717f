//! What takes the keys for a moment: a page to read, a menu, a line to type, a question.

use std::path::{Path, PathBuf};

use crossterm::event::Event as Input;
use tui_input::InputRequest;
use tui_input::backend::crossterm::EventHandler;

use super::app::App;
use super::command::{Command, General, Motion, Question};
use super::gallery::Entry;
use super::keymap::Scope;
use super::notice::Notice;
use super::pages;
use super::sheet::{Cursor, Room};
use crate::format;
use crate::game::{Player, Position};
use crate::session::{Controller, Players, Session, Study};
use crate::strategy::StrategyKind;

pub(super) enum Dialog {
    Page { page: Page, cursor: Cursor, room: Room },
    Prompt { field: Field, text: tui_input::Input, then: Option<Destination> },
    Unsaved(Destination),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Page {
    Help,
    About,
    WhyNot(usize),
    Players,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    Form,
    Comment,
    Search,
    PlayFile,
    GameFile,
    FilledFile,
    Constant,
}

/// Where the user is going when they leave a game.
#[derive(Clone)]
pub(super) enum Destination {
    Exit,
    Gallery,
    Lesson(usize),
    Game(Entry),
}

impl Field {
    pub(super) fn label(self) -> &'static str {
        match self {
            Field::Form => "Start from the form",
            Field::Comment => "Comment",
            Field::Search => "Search",
            Field::PlayFile => "Save the play as",
            Field::GameFile => "Save the game as",
            Field::FilledFile => "Save the filled program as",
            Field::Constant => "Set NAME=VALUE",
        }
    }

    fn suggestion(self, session: &Session) -> String {
        let (origin, history) = (session.origin(), session.history());
        match (self, &origin.play) {
            (Field::Form | Field::Search | Field::Constant, _) => String::new(),
            (Field::Comment, _) => history.comment(history.current()).to_owned(),
            (Field::PlayFile, Some(path)) => path.to_string_lossy().into_owned(),
            (Field::PlayFile, None) => unused_name(&origin.name, "play.ron"),
            (Field::GameFile, _) => {
                let extension = if session.game().program().is_some() { "cfp" } else { "ron" };
                unused_name(&format!("{}-edited", origin.name), extension)
            }
            (Field::FilledFile, _) => unused_name(&format!("{}-filled", origin.name), "cfp"),
        }
    }
}

fn typed_path(text: &str) -> anyhow::Result<PathBuf> {
    anyhow::ensure!(!text.trim().is_empty(), "the file needs a name");
    let in_home =
        text.trim().strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    Ok(in_home.unwrap_or_else(|| text.trim().into()))
}

pub(super) fn unused_name(stem: &str, extension: &str) -> String {
    let mut name = format!("{stem}.{extension}");
    for number in 2.. {
        if !Path::new(&name).exists() {
            break;
        }
        name = format!("{stem}-{number}.{extension}");
    }
    name
}

impl Dialog {
    fn page(page: Page) -> Dialog {
        Dialog::Page { page, cursor: Cursor::default(), room: Room { width: 60, height: 10 } }
    }

    pub(super) fn scopes(&self) -> Vec<Scope> {
        match self {
            Dialog::Page { page: Page::Players, .. } => {
                vec![Scope::Menu, Scope::Dialog, Scope::Lists]
            }
            Dialog::Page { .. } => vec![Scope::Dialog, Scope::Lists],
            Dialog::Prompt { .. } => vec![Scope::Prompt],
            Dialog::Unsaved(_) => vec![Scope::Unsaved],
        }
    }

    /// What the dialog needs from the analysis.
    pub(super) fn study(&self) -> Option<Study> {
        match self {
            Dialog::Page { page: Page::WhyNot(rule), .. } => Some(Study::WhyNot(*rule)),
            _ => None,
        }
    }
}

impl App {
    pub(super) fn open_dialog(&mut self, question: Question) {
        // A comment or a question is about the position on the screen, which must stay.
        self.explorer.iter_mut().for_each(|explorer| explorer.session.stop_waiting());
        let selected_move = self.explorer.as_ref().map_or(0, |explorer| explorer.selected_move());
        self.dialog = Some(match question {
            Question::Help => Dialog::page(Page::Help),
            Question::About => Dialog::page(Page::About),
            Question::WhyNot => Dialog::page(Page::WhyNot(selected_move)),
            Question::Players => Dialog::page(Page::Players),
            Question::Form => self.prompt(Field::Form, None),
            Question::Comment => self.prompt(Field::Comment, None),
            Question::Search => self.prompt(Field::Search, None),
            Question::SavePlay => self.prompt(Field::PlayFile, None),
            Question::SaveFilled => self.prompt(Field::FilledFile, None),
            Question::Constant => self.prompt(Field::Constant, None),
            Question::SaveGame => self.prompt(Field::GameFile, None),
        });
    }

    fn prompt(&self, field: Field, then: Option<Destination>) -> Dialog {
        let text = self.explorer.as_ref().map(|explorer| field.suggestion(&explorer.session));
        Dialog::Prompt { field, text: tui_input::Input::new(text.unwrap_or_default()), then }
    }

    /// Passes input that is no command to the prompt, if one is open.
    pub(super) fn type_in(&mut self, input: &Input) {
        let Some(Dialog::Prompt { field, text, .. }) = &mut self.dialog else { return };
        if let Input::Paste(pasted) = input {
            let (before, after): (String, String) = {
                let characters = text.value().chars();
                (
                    characters.clone().take(text.cursor()).collect(),
                    characters.skip(text.cursor()).collect(),
                )
            };
            let before =
                before + &pasted.trim_end_matches(['\r', '\n']).replace(char::is_control, " ");
            *text = tui_input::Input::new(before.clone() + &after);
            text.handle(InputRequest::SetCursor(before.chars().count()));
        } else if text.handle_event(input).is_none() {
            return;
        }
        self.notice = None;
        if let (Field::Search, Some(gallery)) = (field, &mut self.gallery) {
            gallery.set_search(text.value());
        }
    }

    /// Runs `command` in the open dialog.
    pub(super) fn answer(&mut self, command: Command) -> Result<(), Notice> {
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
                let has_comments =
                    self.explorer.as_ref().is_some_and(|e| e.session.has_unsaved_comments());
                let field = if has_comments { Field::PlayFile } else { Field::GameFile };
                self.dialog = Some(self.prompt(field, Some(destination)));
            }
            (Dialog::Prompt { field, text, then }, Command::Choose) => {
                match self.submit(field, text.value()) {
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
            (Dialog::Page { page, cursor, room }, _) => {
                let cursor = self.turn_page(page, cursor, room, command);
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

    fn turn_page(
        &mut self,
        page: Page,
        mut cursor: Cursor,
        room: Room,
        command: Command,
    ) -> Cursor {
        let by = match command {
            Command::Go(Motion::Left) => -1,
            Command::Go(Motion::Right) => 1,
            Command::Go(motion) => {
                return pages::sheet(self, page, room.width).moved(cursor, motion, room);
            }
            Command::Pick(index) => {
                cursor.selected = index;
                1
            }
            _ => return cursor,
        };
        if let (Page::Players, Some(explorer)) = (page, &mut self.explorer) {
            change_setting(&mut explorer.session, cursor.selected, by);
        }
        cursor
    }

    fn submit(&mut self, field: Field, text: &str) -> anyhow::Result<Option<Notice>> {
        let is_for_gallery = field == Field::Search && self.gallery.is_some();
        let Some(explorer) = self.explorer.as_mut().filter(|_| !is_for_gallery) else {
            return Ok(None);
        };
        let session = &mut explorer.session;
        let saved = Some(Notice::Done(format!("Saved as {}.", text.trim())));
        match field {
            Field::Form if text.trim().is_empty() => {}
            Field::Form => {
                let form = format::parse_form(session.game(), text)?;
                session.start_from(Position::new(session.game(), &form));
            }
            Field::Comment => session.comment(text.trim().to_owned()),
            Field::Search => explorer.search(text),
            Field::PlayFile => return session.save_play(&typed_path(text)?).map(|()| saved),
            Field::FilledFile => return session.save_filled(&typed_path(text)?).map(|()| saved),
            Field::Constant => session.set_constant(text)?,
            Field::GameFile => return session.save_game(&typed_path(text)?).map(|()| saved),
        }
        Ok(None)
    }
}

/// The rows of the players' menu; `None` is refuter's strategy.
pub(super) const SETTINGS: [Option<Player>; 3] =
    [Some(Player::Refuter), Some(Player::Prover), None];

fn change_setting(session: &mut Session, row: usize, by: isize) {
    fn turned<T: Copy + PartialEq>(all: &[T], now: T, by: isize) -> T {
        let at = all.iter().position(|&choice| choice == now).unwrap_or(0);
        all[(at + all.len()).saturating_add_signed(by) % all.len()]
    }
    let players = session.players().unwrap_or(Players::both(Controller::User));
    match SETTINGS.get(row).copied().flatten() {
        Some(player) => session
            .set_players(players.with(player, turned(&Controller::ALL, players.of(player), by))),
        None => session.set_strategy(turned(&StrategyKind::ALL, session.strategy(), by)),
    }
}
