//! What a grammar file does not say.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::included::IncludedTexts;
use super::syntax::Syntax;

/// What is asked of a grammar.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Question {
    /// Refuter wins with a word that the automaton in this file rejects.
    Language(PathBuf),
    /// Refuter wins with a sequence of tokens that does not match this regex of a game file.
    Regex(String),
    /// Refuter wins with a sequence of tokens that matches it.
    Avoid(String),
    /// Refuter wins with a text that contains a match of this regex, in the `regex` crate's syntax.
    Never(String),
    /// Refuter wins with a text that does not match it as a whole.
    Always(String),
}

impl Question {
    pub(super) fn option(&self) -> &'static str {
        match self {
            Question::Language(_) => "--language",
            Question::Regex(_) => "--regex",
            Question::Avoid(_) => "--avoid",
            Question::Never(_) => "--never",
            Question::Always(_) => "--always",
        }
    }
}

/// How to make a game of a grammar file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Choices {
    /// The non-terminals that prover owns. Each entry may list several, with commas.
    pub(crate) prover: Vec<String>,
    pub(crate) start: Option<String>,
    /// Without one, refuter wins with any word.
    pub(crate) question: Option<Question>,
    /// Without one, the content tells.
    pub(crate) syntax: Option<Syntax>,
    /// The text of the `--language` file, to be read in its place.
    pub(crate) language_text: Option<String>,
    /// The texts of the files that the grammar includes, to be read in their place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) included: Option<IncludedTexts>,
    /// Those that a goal names. Each gets a letter of its own, also if it only stands in a class.
    #[serde(skip)]
    pub(crate) characters: Vec<char>,
}

impl Choices {
    /// An option that was given, for the message that refuses it on another kind of file.
    pub(crate) fn first_given(&self) -> Option<&'static str> {
        (self.question.as_ref().map(Question::option))
            .or(self.start.as_ref().map(|_| "--start"))
            .or(self.prover.first().map(|_| "--prover"))
            .or(self.syntax.map(|_| "--syntax"))
    }

    /// Refuses `--goal` beside a question that says itself what refuter wins with.
    pub(crate) fn allow_goal(&self) -> anyhow::Result<()> {
        match &self.question {
            None | Some(Question::Language(_) | Question::Regex(_)) => Ok(()),
            Some(question @ (Question::Avoid(_) | Question::Never(_) | Question::Always(_))) => {
                let option = question.option();
                anyhow::bail!("--goal does not go with {option}, which says what refuter wins with")
            }
        }
    }

    /// The file that is read beside the grammar.
    pub(crate) fn language_file(&self) -> Option<&Path> {
        if let Some(Question::Language(path)) = &self.question { Some(path) } else { None }
    }
}
