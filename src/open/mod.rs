//! From a path or a name to a game, whatever kind of file it is.

pub(crate) mod bundled;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::Context;

use crate::budget::Budget;
use crate::format::diagnostic::{Diagnostic, Problem};
use crate::format::source::Source;
use crate::format::{self, ReadError, suggest};
use crate::game::{Game, Goal};
use crate::import::{self, Imported};

/// What the command line says of a file. It applies each time that the file is read.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    pub(crate) grammar: import::Choices,
    pub(crate) from: Option<String>,
    pub(crate) goal: Option<Goal>,
}

/// A game, and what is known of its file.
#[derive(Clone, Debug)]
pub(crate) struct Opened {
    pub(crate) game: Game,
    pub(crate) warnings: Vec<Diagnostic>,
    /// `None` for standard input and for a bundled game.
    pub(crate) path: Option<PathBuf>,
}

/// Reads a file, standard input for `-`, or a bundled game. A file hides a game of its name.
pub(crate) fn open(spec: &OsStr, choices: &Choices, budget: &Budget) -> anyhow::Result<Opened> {
    let path = Path::new(spec);
    let name = spec.to_string_lossy();
    match bundled::source(&name) {
        Some(text) if !path.is_file() => read(Source::new(&name, text), choices, budget),
        _ if spec == "-" => read(Source::open(path)?, choices, budget),
        _ if path.try_exists().is_ok_and(|exists| !exists) => Err(missing(&name).into()),
        _ => Ok(Opened { path: Some(path.into()), ..read(Source::read(path)?, choices, budget)? }),
    }
}

/// Tells the kind of file by its content.
pub(crate) fn read(source: Source, choices: &Choices, _budget: &Budget) -> anyhow::Result<Opened> {
    let (mut game, warnings) = if format::is_ron(&source) {
        if let Some(option) = choices.grammar.first_given() {
            anyhow::bail!("{option} is for grammar files, and {} is a game", source.name);
        }
        format::read_ron(source)?
    } else {
        let Imported { game, warnings } = import::import(&source, &choices.grammar)?;
        (game, warnings)
    };
    choices.apply(&mut game)?;
    Ok(Opened { game, warnings, path: None })
}

impl Choices {
    /// Applies the choices that hold for every kind of file.
    pub(crate) fn apply(&self, game: &mut Game) -> anyhow::Result<()> {
        if let Some(form) = &self.from {
            game.start = format::parse_form(game, form).context("in --from")?;
        }
        game.goal = self.goal.unwrap_or(game.goal);
        Ok(())
    }
}

fn missing(name: &str) -> ReadError {
    let with_extension = format!("{name}.ron");
    let help = if Path::new(&with_extension).is_file() {
        format!("did you mean {with_extension}?")
    } else {
        suggest::did_you_mean(name.trim_end_matches(".ron"), bundled::names())
            .unwrap_or_else(|| "`cfgame list` names the bundled games".to_owned())
    };
    Problem::new(format!("there is no file or bundled game called {name}")).help(help).into()
}
