//! From a path or a name to a game.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::diagnostic::{Diagnostic, Problem, ReadError, Report};
use super::draft::{Draft, Text};
use super::source::Source;
use super::{bundled, parse, resolve, suggest};
use crate::game::{Game, NonTerminal};

/// A game, and what is known of its file.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub(crate) game: Game,
    pub(crate) warnings: Vec<Diagnostic>,
    /// `None` for standard input and for a bundled game.
    pub(crate) path: Option<PathBuf>,
    /// For each non-terminal, the line of its name and then those of its rules.
    lines: Vec<Vec<usize>>,
}

/// Reads a file, standard input for `-`, or a bundled game. A file hides a game of its name.
pub(crate) fn load(spec: &OsStr) -> Result<Loaded, ReadError> {
    let path = Path::new(spec);
    let name = spec.to_string_lossy();
    match bundled::source(&name) {
        Some(text) if !path.is_file() => Loaded::read(Source::new(&name, text)),
        _ if spec == "-" => Loaded::read(Source::open(path)?),
        _ if path.try_exists().is_ok_and(|exists| !exists) => Err(missing(&name).into()),
        _ => Ok(Loaded { path: Some(path.to_owned()), ..Loaded::read(Source::read(path)?)? }),
    }
}

/// Reads a game that another file holds; `name` is for messages.
pub(crate) fn read_game(name: &str, text: &str) -> Result<Game, ReadError> {
    Ok(Loaded::read(Source::new(name, text))?.game)
}

fn missing(name: &str) -> Problem<'static> {
    let with_extension = format!("{name}.ron");
    let help = if Path::new(&with_extension).is_file() {
        format!("did you mean {with_extension}?")
    } else {
        suggest::did_you_mean(name.trim_end_matches(".ron"), bundled::names())
            .unwrap_or_else(|| "`cfgame list` names the bundled games".to_owned())
    };
    Problem::new(format!("there is no file or bundled game called {name}")).help(help)
}

impl Loaded {
    pub(super) fn read(source: Source) -> Result<Self, ReadError> {
        let source = parse::tidied(source);
        let mut report = Report::new(&source);
        let read = parse::parse(&source, &mut report).and_then(|draft| {
            Some((resolve::resolve(&draft, &mut report)?, lines(&draft, &source)))
        });
        let ((game, lines), warnings) = report.finish(read)?;
        Ok(Loaded { game, warnings, path: None, lines })
    }

    /// The line, from 1, of a rule of `x`, or of its name.
    pub(crate) fn line(&self, x: NonTerminal, rule: Option<usize>) -> Option<usize> {
        self.lines.get(x.index())?.get(rule.map_or(0, |rule| rule + 1)).copied()
    }
}

fn lines(draft: &Draft, source: &Source) -> Vec<Vec<usize>> {
    let line_ends: Vec<_> = source.text.match_indices('\n').map(|(at, _)| at).collect();
    let line = |text: &Text| {
        let start = source.span(text.literal).map_or(0, |span| span.start);
        line_ends.partition_point(|&end| end < start) + 1
    };
    let entries = draft.entries.iter();
    entries.map(|entry| [&entry.name].into_iter().chain(&entry.rules).map(line).collect()).collect()
}

impl Game {
    /// Reads the text of a game file.
    ///
    /// ```
    /// let game = cfgame::Game::from_ron(
    ///     r#"Game(start: "X", refuter: { "X": ["a X b", ""] }, language: Regex("a* b*"))"#,
    /// )?;
    /// # Ok::<(), cfgame::ReadError>(())
    /// ```
    pub fn from_ron(text: &str) -> Result<Game, ReadError> {
        read_game("<text>", text)
    }

    /// Reads a game file in UTF-8, UTF-16 or Windows-1252.
    ///
    /// ```
    /// let game = cfgame::Game::from_file("assets/games/running.ron")?;
    /// # Ok::<(), cfgame::ReadError>(())
    /// ```
    pub fn from_file(path: impl AsRef<Path>) -> Result<Game, ReadError> {
        Ok(Loaded::read(Source::read(path.as_ref())?)?.game)
    }

    /// The game that `cfgame list` lists under this name.
    ///
    /// ```
    /// assert!(cfgame::Game::bundled("running").is_some());
    /// ```
    pub fn bundled(name: &str) -> Option<Game> {
        bundled::source(name).map(|text| Game::from_ron(text).expect("a test reads every one"))
    }
}
