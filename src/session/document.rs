//! A game as it was opened: bundled, from a file, or as part of a saved play.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::evaluation::Evaluator;
use super::history::{History, Script};
use super::recovery::Recovery;
use super::saved_play::{self, Played, SavedPlay};
use super::what_if::WhatIf;
use crate::board::{Board, RulesBoard};
use crate::budget::Budget;
use crate::format::source::Source;
use crate::format::{self, ReadError};
use crate::game::Game;
use crate::game::spelling::printable;
use crate::open::{self, Choices, FileKind, Opened, OpenedBoard};

/// All that takes long to make of a large game, so that it can be made in the background.
pub(crate) struct Document {
    pub(crate) origin: Origin,
    pub(super) what_if: WhatIf,
    pub(super) evaluator: Arc<Evaluator>,
    pub(super) history: History,
    pub(super) is_replay: bool,
    pub(super) recovery: Option<Recovery>,
    /// Whether the history and the edits are those that an earlier run left unsaved.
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
    /// What that file held when it was last read or written, or when the user was last warned.
    play_text: Option<String>,
}

/// What the game was read from, and how.
#[derive(Clone)]
pub(crate) struct GameFile {
    /// `None` if it cannot be read a second time.
    path: Option<PathBuf>,
    source: Arc<Source>,
    kind: FileKind,
    /// With the text of a grammar's language, as it was read.
    choices: Choices,
    warnings: Vec<String>,
}

impl Document {
    /// A game that has no file.
    pub(crate) fn new(
        name: &str,
        board: Arc<dyn Board>,
        budget: &Budget,
    ) -> anyhow::Result<Document> {
        Self::playing(name, WhatIf::new(board), Script::default(), budget)
    }

    fn playing(
        name: &str,
        what_if: WhatIf,
        script: Script,
        budget: &Budget,
    ) -> anyhow::Result<Self> {
        let (board, (file, error, play, play_text)) = (what_if.edited()?, Default::default());
        Ok(Document {
            origin: Origin { name: name.to_owned(), file, error, play, play_text },
            what_if,
            history: History::replay(&*board, script, budget)?,
            evaluator: Evaluator::new(&board),
            is_replay: false,
            recovery: None,
            is_recovered: false,
        })
    }

    /// A game by its path or bundled name, or a saved play.
    pub(crate) fn open(spec: &OsStr, choices: &Choices, budget: &Budget) -> anyhow::Result<Self> {
        let (path, choices) = (Path::new(spec), with_language(choices)?);
        let is_play = || {
            path.is_file() && format::read_text(path).is_ok_and(|text| saved_play::is_play(&text))
        };
        match open::open_board(spec, &choices, budget) {
            Err(_) if is_play() => Self::open_play(path, &choices, budget),
            opened => Self::of(&stem(path), opened?, budget),
        }
    }

    pub(crate) fn of(name: &str, opened: OpenedBoard, budget: &Budget) -> anyhow::Result<Self> {
        let (board, file) = GameFile::split(opened);
        let mut document = Document::new(name, board, budget)?;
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
        document.origin.play_text = Some(source.text);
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
        let (board, file, edits) = match played {
            Played::Game(mut game) => {
                choices.apply(&mut game)?;
                (RulesBoard::of(*game), None, Vec::new())
            }
            Played::Source { source, choices: mut own, edits } => {
                own.settings.extend(choices.settings.iter().cloned());
                own.ensure.extend(choices.ensure.iter().cloned());
                (own.from, own.goal) =
                    (choices.from.clone().or(own.from), choices.goal.or(own.goal));
                let (board, file) = GameFile::split(open::read_board(source, &own, budget)?);
                (board, Some(file), edits)
            }
        };
        let mut what_if = WhatIf::new(board);
        what_if.replace_edits(&edits);
        what_if.mark_saved();
        let mut document = Document::playing(name, what_if, script, budget)?;
        if choices.from.is_none() && choices.settings.is_empty() {
            let lapsed = edits.len() - document.what_if.edits().len();
            saved_play::check(&document.history, &shelved, lapsed).map_err(in_play)?;
        }
        (document.origin.file, document.is_replay) = (file, true);
        Ok(document)
    }

    pub(crate) fn board(&self) -> &Arc<dyn Board> {
        self.evaluator.board()
    }

    /// Has unsaved work kept in `folder`, and takes up what an earlier run left there.
    pub(crate) fn with_recovery(mut self, folder: &Path, budget: &Budget) -> anyhow::Result<Self> {
        let file = self.origin.path().or(self.origin.play.as_deref());
        let recovery = Recovery::new(folder, &self.origin.name, file);
        if let Some(left) = recovery.recover(|text| saved_play::read("", text).ok()) {
            if let Played::Source { edits, .. } = &left.played {
                let unedited = self.what_if.clone();
                self.what_if.replace_edits(edits);
                // The file may have changed, so that the edits leave no program.
                match self.what_if.edited() {
                    Ok(board) => self.evaluator = Evaluator::new(&board),
                    Err(_) => self.what_if = unedited,
                }
            }
            let has_comments = left.script.records.iter().any(|it| !it.comment.is_empty());
            self.history = History::replay(&**self.evaluator.board(), left.script, budget)?;
            (self.history.has_unsaved_comments, self.is_recovered) = (has_comments, true);
        }
        Ok(Document { recovery: Some(recovery), ..self })
    }
}

fn stem(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let stem = stem.trim_end_matches(".play");
    if matches!(stem, "" | "-") { "game" } else { stem }.to_owned()
}

/// `choices` with the text that the language's file has now, and with none of the files that a
/// grammar includes, so that they are read anew. A pipe is read only once.
fn with_language(choices: &Choices) -> Result<Choices, ReadError> {
    let mut choices = choices.clone();
    choices.grammar.included = None;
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

    /// A grammar file or a program is saved as it was written, and a game with its edits made.
    pub(super) fn played(&self, what_if: &WhatIf, edited: &Game) -> Played {
        match self.file.as_ref().filter(|file| file.kind != FileKind::Game) {
            Some(_) => self.with_edits(what_if)(),
            None => Played::Game(edited.clone().into()),
        }
    }

    /// The source with the edits beside it, made when it is called, on whichever thread.
    pub(super) fn with_edits(&self, what_if: &WhatIf) -> impl FnOnce() -> Played + use<> {
        let (file, what_if) = (self.file.clone(), what_if.clone());
        move || {
            let source = match &file {
                // The folder is nobody else's business, and the name tells the kind of file.
                Some(GameFile { source, .. }) => {
                    let name = Path::new(&source.name).file_name().unwrap_or_default();
                    Source::new(&name.to_string_lossy(), &source.text)
                }
                None => Source::new("game.ron", &what_if.board().text()),
            };
            let choices = file.map(|file| file.choices).unwrap_or_default().into();
            Played::Source { source, choices, edits: what_if.named_edits() }
        }
    }

    /// Replaces no file but the one that this play came from or was last saved to. If something else
    /// has changed that file since, the first attempt fails and says so.
    pub(super) fn write_play(&mut self, path: &Path, text: String) -> anyhow::Result<()> {
        if self.play.as_deref() == Some(path) && path.exists() {
            let stored = Source::read(path).ok().map(|source| source.text);
            anyhow::ensure!(
                std::mem::replace(&mut self.play_text, stored) == self.play_text,
                "{} was changed outside cfgame: Enter again replaces it, and another name keeps both",
                printable(&path.to_string_lossy())
            );
            format::write_atomically(path, &text)?;
        } else {
            format::write_new(path, &text)?;
        }
        (self.play, self.play_text) = (Some(path.to_owned()), Some(text));
        Ok(())
    }

    /// The files whose change changes the game.
    pub(crate) fn watched(&self) -> Vec<PathBuf> {
        let language = self.file.as_ref().and_then(|file| file.choices.grammar.language_file());
        let language = language.filter(|_| self.path().is_some());
        let included =
            self.file.iter().flat_map(|file| file.choices.grammar.included.iter().flatten());
        let included = included.filter_map(|(name, _)| Some(self.path()?.with_file_name(name)));
        self.path().into_iter().chain(language).map(Path::to_owned).chain(included).collect()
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
    fn split(opened: OpenedBoard) -> (Arc<dyn Board>, GameFile) {
        let Opened { game, warnings, source, choices, path } = opened;
        let warnings = warnings.iter().map(ToString::to_string).collect();
        // A pipe cannot be read a second time.
        let (path, kind) = (path.filter(|path| path.is_file()), open::kind_of(&source));
        (game, GameFile { path, source, kind, choices, warnings })
    }

    /// The game that the file holds now, or `None` if the file is as it was.
    pub(super) fn reread(&mut self, budget: &Budget) -> anyhow::Result<Option<Arc<dyn Board>>> {
        let Some(path) = self.path.clone() else { return Ok(None) };
        anyhow::ensure!(path.is_file(), "error: {} is gone", path.display());
        let (source, choices) = (Source::read(&path)?, with_language(&self.choices)?);
        if source.text == self.source.text && choices.grammar == self.choices.grammar {
            return Ok(None);
        }
        let opened = Opened { path: Some(path), ..open::read_board(source, &choices, budget)? };
        let game;
        (game, *self) = Self::split(opened);
        Ok(Some(game))
    }
}
