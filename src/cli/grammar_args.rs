//! The options that make a game of a grammar file.

use std::path::PathBuf;

use crate::import::{Choices, Question};

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Grammar files")]
pub(super) struct GrammarArgs {
    /// The words that prover wins: a JFLAP automaton or expression, or a .mata file
    #[arg(long, value_name = "FILE", group = "question")]
    language: Option<PathBuf>,
    /// The words that prover wins, as a regex such as "(a b)*"
    #[arg(long, allow_hyphen_values = true, group = "question")]
    regex: Option<String>,
    /// The non-terminals that prover owns; refuter owns the others
    #[arg(long, value_name = "X,Y")]
    prover: Vec<String>,
    /// The non-terminal to start from, in place of the first one
    #[arg(long, value_name = "X")]
    start: Option<String>,
}

impl From<GrammarArgs> for Choices {
    fn from(GrammarArgs { language, regex, prover, start }: GrammarArgs) -> Self {
        let question = language.map(Question::Language).or(regex.map(Question::Regex));
        Choices { prover, start, question, language_text: None }
    }
}
