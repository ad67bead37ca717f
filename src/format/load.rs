//! From the text of a game file to a game.

use std::path::Path;
use std::sync::Arc;

use smallvec::SmallVec;

use super::diagnostic::{Diagnostic, ReadError, Report};
use super::draft::Draft;
use super::source::Source;
use super::{parse, resolve, ron_text};
use crate::game::{Game, NonTerminal, Terms};

/// Whether a file sets out to be RON, however faulty it is.
pub(crate) fn is_ron(source: &Source) -> bool {
    let body = ron_text::body(&source.text);
    let after_name = body.trim_start_matches(|c: char| c.is_ascii_alphabetic()).trim_start();
    // `(*` opens a comment in ISO EBNF.
    let opens_a_struct = after_name.starts_with('(') && !after_name.starts_with("(*");
    let is_named_so =
        Path::new(&source.name).extension().is_some_and(|it| it.eq_ignore_ascii_case("ron"));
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
    /// For each non-terminal, the lines of its name and its rules: the place in that list at which
    /// each new line begins, and the line's number.
    lines: Vec<SmallVec<[(u32, u32); 2]>>,
}

impl Lines {
    fn new(draft: &Draft, source: &Source) -> Self {
        let mut line_ends = memchr::memchr_iter(b'\n', source.text.as_bytes()).peekable();
        let mut line = 1;
        // Entries and rules come in the order of the file.
        let lines = draft.entries.iter().map(|entry| {
            let mut lines = SmallVec::new();
            for (place, text) in (0..).zip([&entry.name].into_iter().chain(&entry.rules)) {
                let start = source.span(text.literal).map_or(0, |span| span.start);
                while line_ends.next_if(|&end| end < start).is_some() {
                    line += 1;
                }
                if lines.last().is_none_or(|&(_, last)| last < line) {
                    lines.push((place, line));
                }
            }
            lines
        });
        Lines { file: source.name.clone(), lines: lines.collect() }
    }
}

impl Terms for Lines {
    fn file(&self) -> &str {
        &self.file
    }

    fn line(&self, x: NonTerminal, rule: Option<usize>) -> Option<usize> {
        let (lines, place) = (self.lines.get(x.index())?, rule.map_or(0, |rule| rule + 1));
        let begun = lines.partition_point(|&(first, _)| first as usize <= place);
        Some(lines[begun - 1].1 as usize)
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
