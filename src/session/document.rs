//! A game as it was opened: bundled, from a file, or as part of a saved play.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::evaluation::Analysis;
use super::history::History;
use super::refuge::Refuge;
use super::saved_play;
use super::what_if::WhatIf;
use crate::budget::Budget;
use crate::format::{self, ReadError};
use crate::game::Game;
use crate::open::{self, Choices, Opened};

/// All that takes long to make of a large game, so that it can be made in the background.
pub(crate) struct Document {
    pub(crate) origin: Origin,
    pub(super) what_if: WhatIf,
    pub(super) analysis: Arc<Analysis>,
    /// The moves of a saved play.
    pub(super) history: Option<History>,
    pub(super) refuge: Option<Refuge>,
    /// Whether the history is one that an earlier run left unsaved.
    pub(crate) is_recovered: bool,
}

pub(crate) struct Origin {
    /// A bundled game's name, or a file's without its extensions.
    pub(crate) name: String,
    pub(crate) file: Option<GameFile>,
    /// Why the file, as it was last saved, is not the game on the screen.
    pub(crate) error: Option<anyhow::Error>,
    /// The file that saving the play may replace.
    pub(crate) play: Option<PathBuf>,
}

/// What the game was read from, and how.
#[derive(Clone)]
pub(crate) struct GameFile {
    /// `None` if it cannot be read a second time.
    path: Option<PathBuf>,
    choices: Choices,
    warnings: Vec<String>,
}

impl Document {
    /// A game that has no file.
    pub(crate) fn new(name: &str, game: Arc<Game>) -> Document {
        Document {
            origin: Origin { name: name.to_owned(), file: None, error: None, play: None },
            what_if: WhatIf::new(Arc::clone(&game)),
            analysis: Analysis::new(game),
            history: None,
            refuge: None,
            is_recovered: false,
        }
    }

    /// A game by its path or bundled name, or a saved play.
    pub(crate) fn open(spec: &OsStr, choices: &Choices, budget: &Budget) -> anyhow::Result<Self> {
        let path = Path::new(spec);
        let is_play = || {
            path.is_file() && format::read_text(path).is_ok_and(|text| saved_play::is_play(&text))
        };
        match open::open(spec, choices, budget) {
            Err(_) if is_play() => Self::open_play(path, choices, budget),
            opened => Ok(Self::of(&stem(path), opened?, choices)),
        }
    }

    pub(crate) fn of(name: &str, opened: Opened, choices: &Choices) -> Document {
        let (game, file) = GameFile::split(opened, choices);
        let mut document = Document::new(name, Arc::new(game));
        document.origin.file = Some(file);
        document
    }

    pub(crate) fn open_play(path: &Path, choices: &Choices, _: &Budget) -> anyhow::Result<Self> {
        let (mut game, history) =
            saved_play::read(&path.to_string_lossy(), &format::read_text(path)?)?;
        choices.apply(&mut game)?;
        let history = Some(History::replay(&game, history.script()));
        let mut document = Document { history, ..Document::new(&stem(path), Arc::new(game)) };
        document.origin.play = path.is_file().then(|| path.to_owned());
        Ok(document)
    }

    pub(crate) fn game(&self) -> &Arc<Game> {
        &self.analysis.game
    }

    /// Has unsaved comments kept in `folder`, and takes up those that an earlier run left there.
    pub(crate) fn sheltered_in(mut self, folder: &Path) -> Document {
        let file = self.origin.path().or(self.origin.play.as_deref());
        let refuge = Refuge::new(folder, &self.origin.name, file);
        let script = refuge.recover(|text| Some(saved_play::read("", text).ok()?.1.script()));
        self.is_recovered = script.is_some();
        self.history = script.map(|script| History::replay(self.game(), script)).or(self.history);
        Document { refuge: Some(refuge), ..self }
    }
}

fn stem(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let stem = stem.trim_end_matches(".play");
    if matches!(stem, "" | "-") { "game" } else { stem }.to_owned()
}

impl Origin {
    /// The game's file, if it can be edited.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.file.as_ref()?.path.as_deref()
    }

    /// The files whose change changes the game.
    pub(crate) fn watched(&self) -> Vec<PathBuf> {
        let language = self.file.as_ref().and_then(|file| file.choices.grammar.language_file());
        let language = language.filter(|_| self.path().is_some());
        self.path().into_iter().chain(language).map(Path::to_owned).collect()
    }

    pub(crate) fn warnings(&self) -> &[String] {
        self.file.as_ref().map_or(&[], |file| &file.warnings)
    }

    /// The line at which the saved file is broken.
    pub(crate) fn error_line(&self) -> Option<usize> {
        self.error.as_ref()?.downcast_ref::<ReadError>()?.line()
    }
}

impl GameFile {
    fn split(opened: Opened, choices: &Choices) -> (Game, GameFile) {
        let warnings = opened.warnings.iter().map(ToString::to_string).collect();
        // A pipe cannot be read a second time.
        let path = opened.path.filter(|path| path.is_file());
        (opened.game, GameFile { path, choices: choices.clone(), warnings })
    }

    /// The game that the file holds now, or `None` if the file is as it was.
    pub(super) fn reread(&mut self, _old: &Game, budget: &Budget) -> anyhow::Result<Option<Game>> {
        let Some(path) = &self.path else { return Ok(None) };
        // If the file is gone, a bundled game of the same name must not take its place.
        anyhow::ensure!(path.is_file(), "error: {} is gone", path.display());
        let game;
        (game, *self) =
            Self::split(open::open(path.as_os_str(), &self.choices, budget)?, &self.choices);
        Ok(Some(game))
    }
}
