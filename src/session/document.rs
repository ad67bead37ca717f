//! A game as it was opened: bundled, from a file, or as part of a saved play.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::evaluation::Analysis;
use super::history::{History, Script};
use super::refuge::Refuge;
use super::saved_play::{self, Played, SavedPlay};
use super::what_if::WhatIf;
use crate::budget::Budget;
use crate::format::source::Source;
use crate::format::{self, ReadError};
use crate::game::Game;
use crate::game::spelling::printable;
use crate::open::{self, Choices, FileKind, Opened};

/// All that takes long to make of a large game, so that it can be made in the background.
pub(crate) struct Document {
    pub(crate) origin: Origin,
    pub(super) what_if: WhatIf,
    pub(super) analysis: Arc<Analysis>,
    pub(super) history: History,
    pub(super) is_replay: bool,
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
    pub(super) source: Arc<Source>,
    pub(super) kind: FileKind,
    /// With the text of a grammar's language, as it was read.
    pub(super) choices: Choices,
    warnings: Vec<String>,
}

impl Document {
    /// A game that has no file.
    pub(crate) fn new(name: &str, game: Arc<Game>, budget: &Budget) -> anyhow::Result<Document> {
        Self::playing(name, WhatIf::new(game), Script::default(), budget)
    }

    fn playing(
        name: &str,
        what_if: WhatIf,
        script: Script,
        budget: &Budget,
    ) -> anyhow::Result<Self> {
        let game = what_if.game(budget)?;
        Ok(Document {
            origin: Origin { name: name.to_owned(), file: None, error: None, play: None },
            what_if,
            history: History::replay(&game, script, budget)?,
            analysis: Analysis::new(game),
            is_replay: false,
            refuge: None,
            is_recovered: false,
        })
    }

    /// A game by its path or bundled name, or a saved play.
    pub(crate) fn open(spec: &OsStr, choices: &Choices, budget: &Budget) -> anyhow::Result<Self> {
        let (path, choices) = (Path::new(spec), with_language(choices)?);
        let is_play = || {
            path.is_file() && format::read_text(path).is_ok_and(|text| saved_play::is_play(&text))
        };
        match open::open(spec, &choices, budget) {
            Err(_) if is_play() => Self::open_play(path, &choices, budget),
            opened => Self::of(&stem(path), opened?, budget),
        }
    }

    pub(crate) fn of(name: &str, opened: Opened, budget: &Budget) -> anyhow::Result<Self> {
        let (game, file) = GameFile::split(opened);
        let mut document = Document::new(name, Arc::new(game), budget)?;
        document.origin.file = Some(file);
        Ok(document)
    }

    pub(crate) fn open_play(
        path: &Path,
        choices: &Choices,
        budget: &Budget,
    ) -> anyhow::Result<Self> {
        let source = Source::open(path)?;
        let mut document = Self::read_play(&source, &stem(path), choices, budget)?;
        document.origin.play = path.is_file().then(|| path.to_owned());
        Ok(document)
    }

    /// `--from`, `--goal` and `--set` in `choices` take the place of the play's own.
    pub(super) fn read_play(
        source: &Source,
        name: &str,
        choices: &Choices,
        budget: &Budget,
    ) -> anyhow::Result<Self> {
        let SavedPlay { played, script, shelved } = saved_play::read(&source.name, &source.text)?;
        let in_play = |error: anyhow::Error| error.context(printable(&source.name).into_owned());
        let (game, file, edits) = match played {
            Played::Game(mut game) => {
                choices.apply(&mut game)?;
                (*game, None, Vec::new())
            }
            Played::Source { source, choices: mut own, edits } => {
                own.settings.extend(choices.settings.iter().cloned());
                (own.from, own.goal) =
                    (choices.from.clone().or(own.from), choices.goal.or(own.goal));
                own.progress = Arc::clone(&choices.progress);
                let (game, file) = GameFile::split(open::read(source, &own, budget)?);
                (game, Some(file), edits)
            }
        };
        let mut what_if = WhatIf::new(Arc::new(game));
        what_if.make(&edits);
        what_if.mark_saved();
        let mut document = Document::playing(name, what_if, script, budget)?;
        if choices.from.is_none() && choices.settings.is_empty() {
            let lapsed = edits.len() - document.what_if.edits().len();
            saved_play::check(&document.history, &shelved, lapsed).map_err(in_play)?;
        }
        (document.origin.file, document.is_replay) = (file, true);
        Ok(document)
    }

    pub(crate) fn game(&self) -> &Arc<Game> {
        &self.analysis.game
    }

    /// Has unsaved comments kept in `folder`, and takes up those that an earlier run left there.
    pub(crate) fn sheltered_in(mut self, folder: &Path, budget: &Budget) -> anyhow::Result<Self> {
        let file = self.origin.path().or(self.origin.play.as_deref());
        let refuge = Refuge::new(folder, &self.origin.name, file);
        if let Some(script) = refuge.recover(|text| Some(saved_play::read("", text).ok()?.script)) {
            self.history = History::replay(self.game(), script, budget)?;
            self.is_recovered = true;
        }
        Ok(Document { refuge: Some(refuge), ..self })
    }
}

fn stem(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let stem = stem.trim_end_matches(".play");
    if matches!(stem, "" | "-") { "game" } else { stem }.to_owned()
}

/// `choices` with the text that the language's file has now. A pipe is read only once.
fn with_language(choices: &Choices) -> Result<Choices, ReadError> {
    let mut choices = choices.clone();
    let is_unread = choices.grammar.language_text.is_none();
    if let Some(path) = choices.grammar.language_file().filter(|path| is_unread || path.is_file()) {
        choices.grammar.language_text = Some(Source::open(path)?.text);
    }
    Ok(choices)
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

    /// The file that is broken, and the line at which it is.
    pub(crate) fn error_place(&self) -> Option<(PathBuf, usize)> {
        let error = self.error.as_ref()?.downcast_ref::<ReadError>()?;
        let (message, line) = (error.to_string(), error.line()?);
        let is_named = |path: &PathBuf| message.contains(&format!("--> {}:", path.display()));
        Some((self.watched().into_iter().find(is_named).or(self.path().map(Path::to_owned))?, line))
    }
}

impl GameFile {
    fn split(opened: Opened) -> (Game, GameFile) {
        let Opened { game, warnings, source, choices, path } = opened;
        let warnings = warnings.iter().map(ToString::to_string).collect();
        // A pipe cannot be read a second time.
        let (path, kind) = (path.filter(|path| path.is_file()), open::kind_of(&source));
        (game, GameFile { path, source, kind, choices, warnings })
    }

    /// The game that the file holds now, or `None` if the file is as it was.
    pub(super) fn reread(&mut self, budget: &Budget) -> anyhow::Result<Option<Game>> {
        let Some(path) = self.path.clone() else { return Ok(None) };
        anyhow::ensure!(path.is_file(), "error: {} is gone", path.display());
        let (source, choices) = (Source::read(&path)?, with_language(&self.choices)?);
        if source.text == self.source.text && choices.grammar == self.choices.grammar {
            return Ok(None);
        }
        let opened = Opened { path: Some(path), ..open::read(source, &choices, budget)? };
        let game;
        (game, *self) = Self::split(opened);
        Ok(Some(game))
    }
}
