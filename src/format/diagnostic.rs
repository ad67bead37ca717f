//! Errors and warnings that quote the source.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use indexmap::IndexSet;

use super::source::Source;
use crate::budget::Budget;
use crate::game::listed;
use crate::game::spelling::{BadQuote, is_hidden, printable, spell};

/// Later errors are only counted, so that reading stays linear however many there are.
const MAX_ERRORS: usize = 50;
pub(crate) const MAX_WARNINGS: usize = 20;
const MOST_NAMED: usize = 6;
/// How many characters are quoted of a name, of a marked place, and on either side of it.
const CLIP: usize = 48;

/// Something wrong or suspect, before it is rendered.
#[derive(Debug)]
pub(crate) struct Problem<'a> {
    message: String,
    pub(crate) place: Option<&'a str>,
    help: Option<String>,
    note: Option<String>,
}

impl<'a> Problem<'a> {
    pub(crate) fn if_cancelled(budget: &Budget) -> Result<(), Self> {
        if budget.is_cancelled() { Err(Problem::new("reading was cancelled")) } else { Ok(()) }
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        Problem { message: message.into(), place: None, help: None, note: None }
    }

    /// Marks `place`, a slice of the source. A string from elsewhere marks nothing.
    pub(crate) fn at(self, place: &str) -> Problem<'_> {
        Problem { message: self.message, place: Some(place), help: self.help, note: self.note }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        self.maybe_help(Some(help.into()))
    }

    pub(crate) fn maybe_help(self, help: Option<String>) -> Self {
        Problem { help, ..self }
    }

    /// Adds what the user should know beside the help.
    pub(crate) fn note(self, note: impl Into<String>) -> Self {
        Problem { note: Some(note.into()), ..self }
    }

    pub(crate) fn in_one_line(&self) -> String {
        let parts: Vec<_> = [&self.message].into_iter().chain(&self.help).cloned().collect();
        printable(&parts.join("; ")).into_owned()
    }

    fn render(&self, level: Level<'static>, source: &Source) -> Diagnostic {
        const ORIGIN: &str = "--> ";
        let origin = self.place.and_then(|place| source.origin(place));
        let source = origin.as_ref().map_or(source, |&(source, _)| source);
        let excerpt = origin.map(|(_, span)| Excerpt::new(&source.text, span));
        let snippet = excerpt.as_ref().map(|Excerpt { line, text, mark, .. }| {
            let mark = AnnotationKind::Primary.span(mark.clone());
            Snippet::source(text).path("").line_start(*line).annotation(mark)
        });
        let group = Group::with_title(level.primary_title(printable(&self.message)))
            .elements(snippet)
            .elements(self.help.iter().map(|help| Level::HELP.message(printable(help))))
            .elements(self.note.iter().map(|note| Level::NOTE.message(printable(note))));
        let text = Renderer::plain().term_width(8 * CLIP).render(&[group]);
        let Some(Excerpt { line, column, .. }) = excerpt else {
            return Diagnostic { text, position: None };
        };
        // The renderer counts columns in the clipped line, so the origin is written here.
        let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
        let margin = lines[1].find(ORIGIN).unwrap_or_default();
        lines[1] = format!("{:margin$}{ORIGIN}{}:{line}:{column}", "", printable(&source.name));
        Diagnostic { text: lines.join("\n"), position: Some((line, column)) }
    }
}

impl<'a> From<BadQuote<'a>> for Problem<'a> {
    fn from(bad: BadQuote<'a>) -> Self {
        Problem::new(bad.cause).at(bad.written).help(bad.help)
    }
}

/// The problem with a character that shows as nothing, if `text` starts with one.
pub(crate) fn invisible(text: &str) -> Option<Problem<'_>> {
    let found = text.chars().next().filter(|&c| is_hidden(c))?;
    let problem = Problem::new(format!("an invisible character, U+{:04X}", u32::from(found)));
    Some(problem.at(first_character(text)).help("delete it"))
}

pub(crate) fn first_character(text: &str) -> &str {
    &text[..text.chars().next().map_or(0, char::len_utf8)]
}

/// One line of the source, clipped around a mark and safe to print.
struct Excerpt {
    line: usize,
    column: usize,
    text: String,
    mark: Range<usize>,
}

impl Excerpt {
    fn new(source: &str, span: Range<usize>) -> Self {
        let before = source[..span.start].rsplit('\n').next().unwrap_or_default();
        let rest = source[span.start..].split('\n').next().unwrap_or_default();
        let (marked, after) = rest.split_at(span.len().min(rest.len()));
        let start = match before.char_indices().nth_back(CLIP + CLIP / 2) {
            Some((cut, _)) => format!("…{}", &before[cut..]),
            None => before.to_owned(),
        };
        let [start, marked, after] = [start, clip(marked), clip(after)]
            .map(|part| part.replace('\t', "    ").replace(is_hidden, "\u{fffd}"));
        Excerpt {
            line: source[..span.start].matches('\n').count() + 1,
            column: before.chars().count() + 1,
            mark: start.len()..start.len() + marked.len(),
            text: start + &marked + &after,
        }
    }
}

pub(crate) fn clip(text: &str) -> String {
    match text.char_indices().nth(CLIP) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// A name as it stands in a message.
pub(crate) fn ticked(name: &str) -> String {
    format!("`{}`", spell(&clip(name)))
}

/// "`a`, `b` and 3 more".
pub(crate) fn some_of<'n>(names: impl IntoIterator<Item = &'n str>) -> String {
    listed(Vec::from_iter(names).into_iter().map(ticked), MOST_NAMED, "and", "more")
}

/// A name, and the place where it stands.
pub(crate) type Mention<'a> = (&'a str, &'a str);

/// A rendered error or warning: plain text that starts with "error" or "warning".
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    text: String,
    position: Option<(usize, usize)>,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Why a file could not be read. It displays as plain text that quotes each faulty line.
///
/// ```
/// let text = r#"Game(start: "aX", refuter: {"X": ["a"]}, language: Regex("a*"))"#;
/// let error = cfgame::Game::from_ron(text).unwrap_err();
/// assert!(error.to_string().contains("`a X`"));
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct ReadError {
    shown: Vec<Diagnostic>,
    count: usize,
    /// The warning that the encoding is a guess, since a wrong one causes puzzling errors.
    guess: Option<Diagnostic>,
}

impl ReadError {
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The line of the first error, from 1.
    pub(crate) fn line(&self) -> Option<usize> {
        self.shown.iter().find_map(|error| error.position).map(|(line, _)| line)
    }
}

impl From<Problem<'_>> for ReadError {
    fn from(problem: Problem<'_>) -> Self {
        Report::new(&Source::default()).fail(problem)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts: Vec<_> = self.shown.iter().map(Diagnostic::to_string).collect();
        if self.count > self.shown.len() {
            parts.push(format!("error: and {} more", self.count - self.shown.len()));
        }
        parts.extend(self.guess.as_ref().map(Diagnostic::to_string));
        f.write_str(&parts.join("\n\n"))
    }
}

/// As `Display`, so that `unwrap` and `?` in `main` show the marked lines too.
impl fmt::Debug for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for ReadError {}

/// Collects the problems of one source. Each comes as a closure, which is only called if the
/// problem will be shown, since a suggestion may search the whole file.
pub(crate) struct Report<'s> {
    source: &'s Source,
    /// The files that `source` includes, in which a problem may lie too.
    included: Vec<&'s Source>,
    errors: ReadError,
    warnings: Vec<Diagnostic>,
    said: IndexSet<String>,
}

impl<'s> Report<'s> {
    pub(crate) fn new(source: &'s Source) -> Self {
        let mut report = Self::without_warnings(source);
        if source.guessed {
            let place = source.text.matches(|c: char| !c.is_ascii()).next().unwrap_or_default();
            let problem = Problem::new("the file is not UTF-8, and is read as Windows-1252");
            report.warn(|| problem.at(place).help("if this looks wrong, save the file as UTF-8"));
            report.errors.guess = report.warnings.first().cloned();
        }
        report
    }

    /// For a second pass over a source, whose encoding has been warned of.
    pub(crate) fn without_warnings(source: &'s Source) -> Self {
        Report {
            source,
            included: Vec::new(),
            errors: ReadError { shown: Vec::new(), count: 0, guess: None },
            warnings: Vec::new(),
            said: IndexSet::new(),
        }
    }

    pub(crate) fn include(&mut self, sources: impl IntoIterator<Item = &'s Source>) {
        self.included.extend(sources);
    }

    fn render(&self, problem: &Problem, level: Level<'static>) -> Diagnostic {
        let holds_it = |source: &&&Source| problem.place.and_then(|it| source.span(it)).is_some();
        match self.included.iter().find(holds_it) {
            // A position is one in the file that was opened.
            Some(source) => Diagnostic { position: None, ..problem.render(level, source) },
            None => problem.render(level, self.source),
        }
    }

    pub(crate) fn error<'a>(&mut self, problem: impl FnOnce() -> Problem<'a>) {
        self.errors.count += 1;
        if self.errors.count <= MAX_ERRORS {
            self.errors.shown.push(self.render(&problem(), Level::ERROR));
        }
    }

    /// A message is given once, at the first place that it holds for.
    pub(crate) fn warn<'a>(&mut self, problem: impl FnOnce() -> Problem<'a>) {
        if self.warnings.len() < MAX_WARNINGS {
            let problem = problem();
            if self.said.insert(problem.message.clone()) {
                self.warnings.push(self.render(&problem, Level::WARNING));
            }
        }
    }

    /// One warning for all of `mentions`, since a generated file may have thousands. `message`
    /// gets their names, and `help` the first one.
    pub(crate) fn warn_of(
        &mut self,
        mentions: &[Mention],
        message: impl FnOnce(String) -> String,
        help: impl FnOnce(&str) -> Option<String>,
    ) {
        if let Some(&(first, place)) = mentions.first() {
            let names: IndexSet<_> = mentions.iter().map(|&(name, _)| name).collect();
            self.warn(|| Problem::new(message(some_of(names))).at(place).maybe_help(help(first)));
        }
    }

    /// As [`Self::error`], for a message that refers to a second line of the source.
    pub(crate) fn error_with_lines<'a>(&mut self, problem: impl FnOnce(&Source) -> Problem<'a>) {
        let source = self.source;
        self.error(|| problem(source));
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.errors.count > 0
    }

    /// Ends with an error that nothing can be checked beyond.
    pub(crate) fn fail(mut self, problem: Problem<'_>) -> ReadError {
        self.error(|| problem);
        self.into_error()
    }

    /// The value of a step, unless it failed or an error has been reported.
    pub(crate) fn check<T>(&mut self, step: Result<T, Problem<'_>>) -> Result<T, ReadError> {
        match step.map_err(|problem| self.error(|| problem)) {
            Ok(value) if !self.has_errors() => Ok(value),
            _ => Err(std::mem::replace(self, Report::without_warnings(self.source)).into_error()),
        }
    }

    /// `value` and the warnings if there was no error. Whoever gives `None` has reported why.
    pub(crate) fn finish<T>(self, value: Option<T>) -> Result<(T, Vec<Diagnostic>), ReadError> {
        match value {
            Some(value) if !self.has_errors() => Ok((value, self.warnings)),
            _ => Err(self.into_error()),
        }
    }

    fn into_error(mut self) -> ReadError {
        debug_assert!(self.has_errors());
        self.errors.shown.sort_by_key(|error| error.position);
        self.errors
    }
}
