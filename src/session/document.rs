//! A game as it was opened: bundled, from a file, or as part of a saved play.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::history::History;
use super::saved_play;
use crate::budget::Budget;
use crate::format::{self, ReadError};
use crate::game::{Game, NonTerminal};
use crate::open::{self, Choices, Opened};

pub(crate) struct Document {
    pub(crate) game: Arc<Game>,
    pub(crate) origin: Origin,
    /// The moves of a saved play.
    pub(super) history: Option<History>,
}

pub(crate) struct Origin {
    /// A bundled game's name, or a file's without its extensions.
    pub(crate) name: String,
    pub(crate) warnings: Vec<String>,
    pub(crate) file: Option<GameFile>,
    /// The file that saving the play may replace.
    pub(crate) play: Option<PathBuf>,
}

pub(crate) struct GameFile {
    pub(crate) path: PathBuf,
    loaded: Opened,
    choices: Choices,
    /// Why the file, as it was last saved, is not the game on the screen.
    pub(crate) error: Option<anyhow::Error>,
}

impl Document {
    /// A game that has no file.
    pub(crate) fn new(name: &str, game: Arc<Game>) -> Document {
        Document { game, origin: Origin::named(name), history: None }
    }

    /// A game by its path or bundled name, or a saved play.
    pub(crate) fn open(spec: &OsStr, choices: &Choices) -> anyhow::Result<Document> {
        let path = Path::new(spec);
        let is_play = || {
            path.is_file() && format::read_text(path).is_ok_and(|text| saved_play::is_play(&text))
        };
        let loaded = match open::open(spec, choices, &Budget::new()) {
            Err(_) if is_play() => return Self::open_play(path, choices),
            loaded => loaded?,
        };
        let game = loaded.game.clone();
        let mut origin = Origin { warnings: warnings(&loaded), ..Origin::named(&stem(path)) };
        // A pipe cannot be read a second time.
        let path = loaded.path.clone().filter(|path| path.is_file());
        origin.file =
            path.map(|path| GameFile { path, loaded, choices: choices.clone(), error: None });
        Ok(Document { game: Arc::new(game), origin, history: None })
    }

    pub(crate) fn open_play(path: &Path, choices: &Choices) -> anyhow::Result<Document> {
        let (mut game, mut history) =
            saved_play::read(&path.to_string_lossy(), &format::read_text(path)?)?;
        choices.apply(&mut game)?;
        history.carry_over(&game);
        let play = path.is_file().then(|| path.to_owned());
        let origin = Origin { play, ..Origin::named(&stem(path)) };
        Ok(Document { game: Arc::new(game), origin, history: Some(history) })
    }
}

fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let stem = name.trim_end_matches(".ron").trim_end_matches(".play");
    if matches!(stem, "" | "-") { "game" } else { stem }.to_owned()
}

fn warnings(loaded: &Opened) -> Vec<String> {
    loaded.warnings.iter().map(ToString::to_string).collect()
}

impl Origin {
    fn named(name: &str) -> Origin {
        Origin { name: name.to_owned(), warnings: Vec::new(), file: None, play: None }
    }

    /// Reads the game's file again. If it is broken, [`GameFile::error`] says how.
    pub(super) fn reread(&mut self) -> Option<Game> {
        let file = self.file.as_mut()?;
        let read = file.read();
        self.warnings = warnings(&file.loaded);
        file.error = None;
        read.map_err(|error| file.error = Some(error)).ok()
    }
}

impl GameFile {
    fn read(&mut self) -> anyhow::Result<Game> {
        // If the file is gone, a bundled game of the same name must not take its place.
        anyhow::ensure!(self.path.is_file(), "error: {} is gone", self.path.display());
        self.loaded = open::open(self.path.as_os_str(), &self.choices, &Budget::new())?;
        Ok(self.loaded.game.clone())
    }

    /// Where an editor should open: at the error if there is one, and otherwise at the rule.
    pub(crate) fn line(&self, rule: Option<(NonTerminal, usize)>) -> usize {
        let error = self.error.as_ref().and_then(|error| error.downcast_ref::<ReadError>()?.line());
        error.or_else(|| self.loaded.game.line(rule?.0, Some(rule?.1))).unwrap_or(1)
    }
}
