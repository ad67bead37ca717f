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

use self::assemble::Sides;
use self::document::Document;
use super::diagnostic::{Diagnostic, Problem, ReadError, Report};
use super::ron_text;
use super::source::Source;
use crate::game::{Game, Goal};

pub(crate) enum LanguageInput {
    File(PathBuf),
    Regex(String),
}

/// What the files do not say.
#[derive(Default)]
pub(crate) struct Choices {
    pub(crate) prover: Vec<String>,
    pub(crate) start: Option<String>,
    pub(crate) goal: Goal,
}

pub(crate) struct Imported {
    pub(crate) game: Game,
    pub(crate) warnings: Vec<Diagnostic>,
}

pub(crate) fn import(
    grammar: &Path,
    language: &LanguageInput,
    choices: &Choices,
) -> Result<Imported, ReadError> {
    let grammar = Source::open(grammar)?;
    match language {
        LanguageInput::File(path) => from_files(&grammar, &Source::open(path)?, choices),
        LanguageInput::Regex(regex) => {
            with_regex(&grammar, &Source::new("--regex", regex), choices)
        }
    }
}

pub(super) fn from_files(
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

pub(super) fn with_regex(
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
