//! What takes the keys for a moment: a page to read, a menu, a line to type, a question.

use std::path::{Path, PathBuf};

use crossterm::event::Event as Input;
use tui_input::InputRequest;
use tui_input::backend::crossterm::EventHandler;

use super::command::Question;
use super::editing;
use super::explorer::Explorer;
use super::gallery::Entry;
use super::keymap::Scope;
use super::notice::Notice;
use super::sheet::{Cursor, Room};
use crate::format;
use crate::game::{Player, Position};
use crate::session::{Change, Controller, Players, Session};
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
    Expression,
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
            Field::Expression => "Fill the hole with",
            Field::Constant => "Set NAME=VALUE",
        }
    }

    /// Does what the user has typed.
    pub(super) fn submit(
        self,
        text: &str,
        explorer: &mut Explorer,
    ) -> anyhow::Result<Option<Notice>> {
        let session = &mut explorer.session;
        let saved = Some(Notice::Done(format!("Saved as {}.", text.trim())));
        match self {
            Field::Form if text.trim().is_empty() => {}
            Field::Form => {
                let form = format::parse_form(session.game(), text)?;
                session.start_from(Position::new(session.game(), &form));
            }
            Field::Comment => session.comment(text.trim().to_owned()),
            Field::Search => explorer.search(text),
            Field::PlayFile => return session.save_play(&typed_path(text)?).map(|()| saved),
            Field::FilledFile => return session.save_filled(&typed_path(text)?).map(|()| saved),
            Field::Expression => {
                let edit = editing::filling(text, session, &explorer.state)?;
                session.change(Change::Toggle(edit));
            }
            Field::Constant => session.set_constant(text)?,
            Field::GameFile => return session.save_game(&typed_path(text)?).map(|()| saved),
        }
        Ok(None)
    }

    fn suggestion(self, session: &Session) -> String {
        let (origin, history) = (session.origin(), session.history());
        match (self, &origin.play) {
            (Field::Form | Field::Search | Field::Constant | Field::Expression, _) => String::new(),
            (Field::Comment, _) => history.comment(history.current()).to_owned(),
            (Field::PlayFile, Some(path)) => path.to_string_lossy().into_owned(),
            (Field::PlayFile, None) => unused_name(&origin.name, "play.ron"),
            (Field::GameFile, _) => {
                let extension = if session.board().program().is_some() { "cfp" } else { "ron" };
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
    pub(super) fn new(question: Question, session: Option<&Session>) -> Dialog {
        let room = Room { width: 60, height: 10 };
        let page = |page| Dialog::Page { page, cursor: Cursor::default(), room };
        let prompt = |field| Dialog::prompt(field, session, None);
        match question {
            Question::Help => page(Page::Help),
            Question::About => page(Page::About),
            Question::Players => page(Page::Players),
            Question::Form => prompt(Field::Form),
            Question::Comment => prompt(Field::Comment),
            Question::Search => prompt(Field::Search),
            Question::SavePlay => prompt(Field::PlayFile),
            Question::SaveFilled => prompt(Field::FilledFile),
            Question::Expression => prompt(Field::Expression),
            Question::Constant => prompt(Field::Constant),
            Question::SaveGame => prompt(Field::GameFile),
        }
    }

    pub(super) fn prompt(
        field: Field,
        session: Option<&Session>,
        then: Option<Destination>,
    ) -> Dialog {
        let text = session.map(|session| field.suggestion(session));
        Dialog::Prompt { field, text: tui_input::Input::new(text.unwrap_or_default()), then }
    }

    /// Passes input to a prompt. Returns its field and its text if they took it.
    pub(super) fn type_in(&mut self, input: &Input) -> Option<(Field, &str)> {
        let Dialog::Prompt { field, text, .. } = self else { return None };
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
        } else {
            text.handle_event(input)?;
        }
        Some((*field, text.value()))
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
}

/// The rows of the players' menu; `None` is refuter's strategy.
pub(super) const SETTINGS: [Option<Player>; 3] =
    [Some(Player::Refuter), Some(Player::Prover), None];

pub(super) fn change_setting(session: &mut Session, row: usize, by: isize) {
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
