//! From a path or a name to a game, whatever kind of file it is.

pub(crate) mod bundled;
mod choices;
mod vacuity;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use self::choices::{Choices, FileKind};
use crate::board::{Board, ProgramBoard, RulesBoard};
use crate::budget::Budget;
use crate::format::diagnostic::{Diagnostic, Problem};
use crate::format::source::Source;
use crate::format::{self, ReadError, ensure, suggest};
use crate::game::{Game, Goal};
use crate::import::{self, Imported};
use crate::program::{self, Program};

/// A game, and what is known of its file.
#[derive(Clone, Debug)]
pub(crate) struct Opened<G = Game> {
    pub(crate) game: G,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) source: Arc<Source>,
    /// As they were applied: a bundled grammar brings some of its own.
    pub(crate) choices: Choices,
    /// `None` for standard input and for a bundled game.
    pub(crate) path: Option<PathBuf>,
}

pub(crate) type OpenedBoard = Opened<Arc<dyn Board>>;

impl OpenedBoard {
    /// Compiles a program whole, which can find more to warn of.
    pub(crate) fn whole(self, budget: &Budget) -> anyhow::Result<Opened> {
        let Opened { game: board, mut warnings, source, choices, path } = self;
        let (game, more) = board.whole(budget, &choices.progress)?;
        drop(board);
        let more = Vec::from_iter(more.into_iter().filter(|it| !warnings.contains(it)));
        warnings.extend(more);
        Ok(Opened { game: Arc::unwrap_or_clone(game), warnings, source, choices, path })
    }
}

pub(crate) fn open(spec: &OsStr, choices: &Choices, budget: &Budget) -> anyhow::Result<Opened> {
    open_board(spec, choices, budget)?.whole(budget)
}

pub(crate) fn read(source: Source, choices: &Choices, budget: &Budget) -> anyhow::Result<Opened> {
    read_board(source, choices, budget)?.whole(budget)
}

/// Reads a file, standard input for `-`, or a bundled game. A file hides a game of its name.
pub(crate) fn open_board(
    spec: &OsStr,
    choices: &Choices,
    budget: &Budget,
) -> anyhow::Result<OpenedBoard> {
    let (path, name) = (Path::new(spec), spec.to_string_lossy());
    let read = |source| read_board(source, choices, budget);
    match bundled::source(&name) {
        Some(text) if !path.is_file() => read(Source::new(&name, text)),
        _ if spec == "-" => read(Source::open(path)?),
        _ if path.try_exists().is_ok_and(|exists| !exists) => Err(missing(&name).into()),
        _ => Ok(Opened { path: Some(path.into()), ..read(Source::read(path)?)? }),
    }
}

/// The error is a [`ReadError`] for a faulty file, and holds an `Exhausted` for a spent budget.
pub(crate) fn read_board(
    source: Source,
    choices: &Choices,
    budget: &Budget,
) -> anyhow::Result<OpenedBoard> {
    let mut opened = read_file(source, choices, budget)?;
    opened.warnings.extend(vacuity::warnings(&*opened.game, budget));
    Ok(opened)
}

fn read_file(source: Source, choices: &Choices, budget: &Budget) -> anyhow::Result<OpenedBoard> {
    let (kind, mut choices) = (kind_of(&source), choices.clone());
    choices.fit(kind, &source.name)?;
    let (mut game, warnings) = match kind {
        FileKind::Game => format::read_ron(source.clone())?,
        FileKind::Grammar => {
            choices.grammar.characters =
                choices.ensure.iter().flat_map(|it| it.characters()).collect();
            let Imported { mut game, warnings, included } = match bundled::Grammar::of(&source) {
                Some(grammar) => grammar.import(&mut choices.grammar)?,
                None => import::import(&source, &choices.grammar, budget)?,
            };
            // Asked nothing else, a grammar is judged by `ensure` alone.
            if choices.grammar.question.is_none() && !choices.ensure.is_empty() {
                game.goal = Goal::Reject;
            }
            choices.grammar.included = included;
            (game, warnings)
        }
        FileKind::Program => {
            let (program, warnings) = read_program(&source, &choices, budget)?;
            let game = ProgramBoard::of(program);
            return Ok(Opened { game, warnings, source: source.into(), choices, path: None });
        }
    };
    choices.apply(&mut game)?;
    Ok(Opened { game: RulesBoard::of(game), warnings, source: source.into(), choices, path: None })
}

fn read_program(
    source: &Source,
    choices: &Choices,
    budget: &Budget,
) -> anyhow::Result<(Program, Vec<Diagnostic>)> {
    let read = |source| anyhow::Ok(program::read_within(source, &choices.settings, budget)??);
    // A fault of the file itself, such as an unclosed block, would be blamed on the goals after it.
    read(ensure::add_to_program(source.clone(), &choices.ensure)).or_else(|error| {
        if !choices.ensure.is_empty() {
            read(source.clone())?;
        }
        Err(error)
    })
}

/// Tells the kind of file by its content, or for a faulty one by its name.
pub(crate) fn kind_of(source: &Source) -> FileKind {
    match source {
        _ if FileKind::by_extension(Path::new(&source.name)) == Some(FileKind::Program) => {
            FileKind::Program
        }
        _ if program::syntax::begins_like_a_program(&source.text) => FileKind::Program,
        _ if format::is_ron(source) => FileKind::Game,
        _ => FileKind::Grammar,
    }
}

fn missing(name: &str) -> ReadError {
    let mut paths = ["ron", "cfp"].map(|extension| format!("{name}.{extension}")).into_iter();
    let help = if let Some(with_extension) = paths.find(|path| Path::new(path).is_file()) {
        format!("did you mean {with_extension}?")
    } else {
        suggest::did_you_mean(
            name.trim_end_matches(".ron").trim_end_matches(".cfp"),
            bundled::names(),
        )
        .unwrap_or_else(|| "`cfgame list` names the bundled games".to_owned())
    };
    Problem::new(format!("there is no file or bundled game called {name}")).help(help).into()
}
