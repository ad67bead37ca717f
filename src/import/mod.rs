//! Other tools' grammars and automata to a game.
//!
//! Each reader yields a [`Document`] of plain names, and [`assemble`] joins two of them.

mod assemble;
mod bits;
mod bnf;
mod document;
mod jflap;
mod mata;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use self::assemble::Sides;
use self::document::Document;
use crate::format::diagnostic::{Diagnostic, Problem, ReadError, Report};
use crate::format::ron_text;
use crate::format::source::Source;
use crate::game::{Game, Goal};

/// What is asked of a grammar.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Question {
    Language(PathBuf),
    Regex(String),
}

/// What a grammar file does not say.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Choices {
    pub(crate) prover: Vec<String>,
    pub(crate) start: Option<String>,
    pub(crate) question: Option<Question>,
    /// The text of the `--language` file, to be read in its place.
    pub(crate) language_text: Option<String>,
}

impl Choices {
    /// An option that was given, for the message that refuses it on another kind of file.
    pub(crate) fn first_given(&self) -> Option<&'static str> {
        match &self.question {
            Some(Question::Language(_)) => Some("--language"),
            Some(Question::Regex(_)) => Some("--regex"),
            None if self.start.is_some() => Some("--start"),
            None => (!self.prover.is_empty()).then_some("--prover"),
        }
    }

    /// The file that is read beside the grammar.
    pub(crate) fn language_file(&self) -> Option<&Path> {
        if let Some(Question::Language(path)) = &self.question { Some(path) } else { None }
    }
}

pub(crate) struct Imported {
    pub(crate) game: Game,
    pub(crate) warnings: Vec<Diagnostic>,
}

pub(crate) fn import(grammar: &Source, choices: &Choices) -> Result<Imported, ReadError> {
    let against = |regex| with_regex(grammar, &Source::new("--regex", regex), choices);
    match &choices.question {
        Some(Question::Language(path)) => {
            let kept = choices.language_text.as_ref();
            let kept = kept.map(|text| Source::new(&path.to_string_lossy(), text));
            from_files(grammar, &kept.map_or_else(|| Source::open(path), Ok)?, choices)
        }
        Some(Question::Regex(regex)) => against(regex),
        None => against(".*").map(|Imported { game, warnings }| Imported {
            game: Game { goal: Goal::Terminate, ..game },
            warnings,
        }),
    }
}

pub(crate) fn from_files(
    grammar: &Source,
    language: &Source,
    choices: &Choices,
) -> Result<Imported, ReadError> {
    let (grammar_document, mut warnings) = read(grammar)?;
    let (language_document, more) = read(language)?;
    if language.name != grammar.name {
        warnings.extend(more);
    }
    let sides = Sides::new((grammar, grammar_document), (language, language_document));
    sides.assemble(choices, warnings)
}

pub(crate) fn with_regex(
    grammar: &Source,
    regex: &Source,
    choices: &Choices,
) -> Result<Imported, ReadError> {
    let (document, warnings) = read(grammar)?;
    let pattern = Document::Regex(regex.text.as_str().into());
    Sides::new((grammar, document), (regex, pattern)).assemble(choices, warnings)
}

/// Tells the format by the content.
fn read(source: &Source) -> Result<(Document<'_>, Vec<Diagnostic>), ReadError> {
    let mut report = Report::new(source);
    let text = source.text.trim();
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let document = match first {
        None => Err(Problem::new(format!("{} is empty", source.name))),
        Some(_) if jflap::is_xml(text) => jflap::read(text, &mut report),
        Some(line) if line.starts_with('@') => mata::read(text, &mut report),
        Some(_) if ron_text::body(text).starts_with("Game(") => {
            Err(Problem::new(format!("{} is a game already, and needs no import", source.name)))
        }
        Some(_) => bnf::read(text, &mut report),
    };
    match document {
        Ok(document) => report.finish(Some(document)),
        Err(problem) => Err(report.fail(problem)),
    }
}
