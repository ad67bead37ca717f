//! The first screen: the tour, what is bundled, and the files of a folder that can be opened.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::canvas::Canvas;
use super::command::{Command, Motion};
use super::listing::Listing;
use super::notice::Notice;
use super::panes::parts;
use super::pictures;
use super::row::Row;
use super::sheet::{Cursor, Frame, Room, Sheet};
use super::theme::{Ink, Theme};
use crate::board::Board;
use crate::budget::Budget;
use crate::format::source::Source;
use crate::open::{self, Choices, FileKind, bundled};
use crate::program::Heading;
use crate::session::{Background, Document, Query};

const PAGE: usize = 10;
const TOUR: &str = "New to context-free games? In a quarter of an hour you meet the panes one by one, and learn \
    the rules, how the winner is found, and the strategies of both players. You make the moves.";

#[derive(Clone)]
pub(super) enum Entry {
    /// Its name and its text.
    Bundled(&'static str, &'static str),
    File(PathBuf),
}

impl Entry {
    pub(super) fn name(&self) -> String {
        match self {
            Entry::Bundled(name, _) => (*name).to_owned(),
            Entry::File(path) => {
                path.file_name().unwrap_or_default().to_string_lossy().into_owned()
            }
        }
    }

    pub(super) fn open(&self, choices: &Choices, budget: &Budget) -> anyhow::Result<Document> {
        match self {
            Entry::File(path) => Document::open(path.as_os_str(), choices, budget),
            Entry::Bundled(name, text) => {
                let opened = open::read_board(Source::new(name, text), choices, budget)?;
                Document::of(name, opened, budget)
            }
        }
    }
}

pub(super) enum Choice {
    Tour,
    Game(Entry),
}

struct Item {
    /// The argument that opens it from the command line.
    name: String,
    title: String,
    description: String,
    /// `None` is the tour.
    entry: Option<Entry>,
}

impl Item {
    fn matches(&self, lower_case: &str) -> bool {
        let texts = [self.name.as_str(), &self.title, &self.description].into_iter();
        texts.map(str::to_lowercase).any(|text| text.contains(lower_case))
    }
}

pub(super) struct Gallery {
    items: Vec<Item>,
    search: String,
    /// The items that match the search.
    shown: Vec<usize>,
    pub(super) cursor: Cursor,
    /// A file may be large, so it is read in the background.
    preview: Query<usize, Result<Arc<dyn Board>, String>>,
}

impl Gallery {
    pub(super) fn new(folder: &Path) -> Gallery {
        let tour = Item {
            name: "--tour".to_owned(),
            title: "Start here: a guided tour".to_owned(),
            description: String::new(),
            entry: None,
        };
        let games = bundled::names().filter_map(|name| {
            let Heading { title, description } = bundled::about(name)?;
            Some(Item {
                name: name.to_owned(),
                title: title.unwrap_or(name.to_owned()),
                description: description.unwrap_or_default(),
                entry: Some(Entry::Bundled(name, bundled::source(name)?)),
            })
        });
        let files = openable_files(folder).into_iter().map(|path| {
            let entry = Entry::File(path);
            Item {
                title: entry.name(),
                name: entry.name(),
                description: String::new(),
                entry: Some(entry),
            }
        });
        let items: Vec<_> = [tour].into_iter().chain(games).chain(files).collect();
        let (search, cursor, preview) = Default::default();
        Gallery { shown: (0..items.len()).collect(), items, search, cursor, preview }
    }

    pub(super) fn search(&self) -> &str {
        &self.search
    }

    /// Games that have the text in their name come first.
    pub(super) fn set_search(&mut self, search: &str) {
        let wanted = search.to_lowercase();
        self.shown =
            (0..self.items.len()).filter(|&index| self.items[index].matches(&wanted)).collect();
        self.shown.sort_by_key(|&index| !self.items[index].name.to_lowercase().contains(&wanted));
        (self.search, self.cursor) = (search.to_owned(), Cursor::default());
    }

    pub(super) fn go(&mut self, motion: Motion) {
        self.cursor.selected = motion.apply(self.cursor.selected, self.shown.len(), PAGE);
    }

    fn selected(&self) -> Option<(usize, &Item)> {
        self.shown.get(self.cursor.selected).map(|&index| (index, &self.items[index]))
    }

    /// Returns what the user has opened.
    pub(super) fn run(&mut self, command: Command) -> Result<Option<Choice>, Notice> {
        match command {
            Command::Go(motion) => self.go(motion),
            Command::Pick(index) if index != self.cursor.selected => self.cursor.selected = index,
            Command::Choose | Command::Pick(_) => {
                let nothing = Notice::hint("No game matches. `Esc` clears the search.");
                let (_, item) = self.selected().ok_or(nothing)?;
                return Ok(Some(item.entry.clone().map_or(Choice::Tour, Choice::Game)));
            }
            Command::Escape if !self.search.is_empty() => self.set_search(""),
            _ => {}
        }
        Ok(None)
    }

    pub(super) fn ask(&mut self, choices: &Choices, background: &Background) {
        if let Some((index, Item { entry: Some(entry), .. })) = self.selected() {
            let (entry, choices) =
                (entry.clone(), Choices { progress: Arc::default(), ..choices.clone() });
            self.preview.ask(index, background, move |budget| {
                Ok(entry
                    .open(&choices, budget)
                    .map(|opened| Arc::clone(opened.board()))
                    .map_err(|error| format!("{error:#}")))
            });
        }
    }

    pub(super) fn draw(&mut self, canvas: &mut Canvas, area: Rect) {
        let [list, preview] = match area.width {
            110.. => Layout::horizontal([Length(52), Fill(1)]).areas(area),
            70.. => Layout::horizontal([Length(38), Fill(1)]).areas(area),
            _ => Layout::vertical([Fill(1), Fill(1)]).areas(area),
        };
        let theme = canvas.theme;
        let frame = Frame { theme, title: "Games", focused: true, click: &Command::Pick };
        self.cursor = canvas.sheet(self.list(theme, Room::inside(list)), &frame, self.cursor, list);
        let command = self.selected().map(|(_, item)| format!("cfgame {}", item.name));
        let sheet = Sheet::text(self.preview(theme, Room::inside(preview)));
        canvas.panel(
            "Preview",
            sheet.note(theme.row().faint(command.unwrap_or_default())),
            preview,
        );
    }

    fn list(&self, theme: Theme, room: Room) -> Sheet<'_> {
        let row = move |index: usize| {
            let Item { name, title, entry, .. } = &self.items[self.shown[index]];
            let (ink, remark) = match entry {
                None => (Ink::Lit, String::new()),
                Some(Entry::File(_)) => (Ink::Plain, "this folder".to_owned()),
                Some(Entry::Bundled(..)) => {
                    let kind = bundled::kind(name).filter(|&kind| kind != FileKind::Game);
                    (Ink::Plain, kind.map(|kind| kind.to_string()).unwrap_or_default())
                }
            };
            theme.row().with(title, ink).against(theme.row().faint(remark), room.width)
        };
        let note = match self.search.as_str() {
            "" => theme.row().faint("from easy to hard"),
            search => {
                theme.row().faint(format!("{} with ", self.shown.len())).with(search, Ink::Lit)
            }
        };
        Sheet::list(self.shown.len(), row).note(note)
    }

    fn preview(&self, theme: Theme, room: Room) -> Vec<Row> {
        let Some((_, item)) = self.selected() else {
            return vec![theme.row().faint("No game matches.")];
        };
        if item.entry.is_none() {
            let heading = [theme.row().with("A guided tour", Ink::Strong), theme.row()];
            return heading
                .into_iter()
                .chain(theme.row().plain(TOUR).wrap(room.width, 0))
                .collect();
        }
        match parts::known(theme, self.preview.get()) {
            Err(unknown) => vec![unknown],
            Ok(Err(error)) => parts::diagnostic(theme, error, room.width),
            Ok(Ok(board)) => {
                let mut rows = parts::described(
                    theme,
                    board.title().unwrap_or(&item.name),
                    &**board,
                    true,
                    room.width,
                );
                rows.push(theme.row());
                if let Some(program) = board.program() {
                    let listing = Listing::of(program.text());
                    let line =
                        |it| listing.rows(theme, it, (theme.row(), false), &(0..0), room.width);
                    rows.pop();
                    rows.extend((0..listing.len().min(room.height)).flat_map(line));
                    return rows;
                }
                let Some(game) = board.rules() else { return rows };
                let definitions =
                    game.grammar.non_terminals().filter(|&x| !game.is_helper(x)).take(room.height);
                rows.extend(
                    definitions.flat_map(|x| parts::definition(theme, game, x, room.width, 3)),
                );
                let left = room.height.saturating_sub(rows.len() + 1);
                let diagram =
                    pictures::automaton::draw(game, game.automaton.start(), room.width, left);
                rows.push(theme.row());
                rows.extend(parts::picture(theme, diagram.unwrap_or_default()));
                rows
            }
        }
    }
}

fn openable_files(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let is_openable = |path: &PathBuf| FileKind::by_extension(path).is_some() && path.is_file();
    let mut files: Vec<_> = paths.filter(is_openable).collect();
    files.sort();
    files
}
