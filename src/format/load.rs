//! From the text of a game file to a game.

use std::path::Path;
use std::sync::Arc;

use super::diagnostic::{Diagnostic, ReadError, Report};
use super::draft::{Draft, Text};
use super::source::Source;
use super::{parse, resolve, ron_text};
use crate::game::{Game, NonTerminal, Terms};

/// Whether a file sets out to be RON, however faulty it is.
pub(crate) fn is_ron(source: &Source) -> bool {
    let body = ron_text::body(&source.text);
    let after_name = body.trim_start_matches(|c: char| c.is_ascii_alphabetic()).trim_start();
    // `(*` opens a comment in ISO EBNF.
    let opens_a_struct = after_name.starts_with('(') && !after_name.starts_with("(*");
    let is_named_so = Path::new(&source.name).extension().is_some_and(|it| it == "ron");
    opens_a_struct || body.is_empty() || is_named_so
}

/// A game file's game, and its warnings.
pub(crate) fn read_ron(source: Source) -> Result<(Game, Vec<Diagnostic>), ReadError> {
    let source = parse::tidied(source);
    let mut report = Report::new(&source);
    let game = parse::parse(&source, &mut report).and_then(|draft| {
        let game = resolve::resolve(&draft, &mut report)?;
        Some(Game { terms: Some(Arc::new(Lines::new(&draft, &source))), ..game })
    });
    report.finish(game)
}

/// Reads a game that another file holds; `name` is for messages.
pub(crate) fn read_game(name: &str, text: &str) -> Result<Game, ReadError> {
    Ok(Game { terms: None, ..read_ron(Source::new(name, text))?.0 })
}

/// Where the rules of a game file stand.
#[derive(Debug)]
struct Lines {
    file: String,
    /// For each non-terminal, the line of its name and then those of its rules.
    lines: Vec<Vec<usize>>,
}

impl Lines {
    fn new(draft: &Draft, source: &Source) -> Self {
        let line_ends: Vec<_> = source.text.match_indices('\n').map(|(at, _)| at).collect();
        let line = |text: &Text| {
            let start = source.span(text.literal).map_or(0, |span| span.start);
            line_ends.partition_point(|&end| end < start) + 1
        };
        let entries = draft.entries.iter();
        let lines = entries.map(|it| [&it.name].into_iter().chain(&it.rules).map(line).collect());
        Lines { file: source.name.clone(), lines: lines.collect() }
    }
}

impl Terms for Lines {
    fn file(&self) -> &str {
        &self.file
    }

    fn line(&self, x: NonTerminal, rule: Option<usize>) -> Option<usize> {
        self.lines.get(x.index())?.get(rule.map_or(0, |rule| rule + 1)).copied()
    }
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
        Ok(read_ron(Source::read(path.as_ref())?)?.0)
    }
}
