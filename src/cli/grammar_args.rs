//! The options that make a game of a grammar file.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::import::{Choices, Question, Syntax};

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Grammar files")]
pub(super) struct GrammarArgs {
    /// Refuter wins with a text that contains a match of this regex, such as '[\x00-\x1f]'
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, group = "question")]
    never: Option<String>,
    /// Refuter wins with a text that does not match this regex as a whole
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, group = "question")]
    always: Option<String>,
    /// Refuter wins with a sequence of tokens that matches this regex, such as ".* else else .*"
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true, group = "question")]
    avoid: Option<String>,
    /// The sequences of tokens that prover wins, as a regex such as "(a b)*"
    #[arg(long, allow_hyphen_values = true, group = "question")]
    regex: Option<String>,
    /// The words that prover wins: a JFLAP automaton or expression, or a .mata file
    #[arg(long, value_name = "FILE", group = "question")]
    language: Option<PathBuf>,
    /// The non-terminals that prover owns; refuter owns the others
    #[arg(long, value_name = "X,Y")]
    prover: Vec<String>,
    /// The non-terminal to start from, in place of the grammar's own start
    #[arg(long, value_name = "X")]
    start: Option<String>,
    /// The grammar's notation, in place of the one that its content suggests
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = syntaxes())]
    syntax: Option<Syntax>,
}

fn syntaxes() -> impl TypedValueParser<Value = Syntax> {
    let values = Syntax::keywords().map(|words| PossibleValue::new(words[0]).aliases(&words[1..]));
    PossibleValuesParser::new(values).try_map(|word| word.parse())
}

impl From<GrammarArgs> for Choices {
    fn from(args: GrammarArgs) -> Self {
        let GrammarArgs { never, always, avoid, regex, language, prover, start, syntax } = args;
        let question = (never.map(Question::Never))
            .or(always.map(Question::Always))
            .or(avoid.map(Question::Avoid))
            .or(regex.map(Question::Regex))
            .or(language.map(Question::Language));
        Choices { prover, start, question, syntax, ..Choices::default() }
    }
}
