//! `cfgame import`.

use std::path::PathBuf;

use anyhow::ensure;

use super::input::GoalArg;
use super::{Status, note};
use crate::format::import::{self, Choices, LanguageInput};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("words").required(true).args(["language", "regex"]))]
pub(super) struct Args {
    /// A JFLAP grammar, BNF, or an automaton to read as a right-linear grammar
    #[arg(long, value_name = "FILE")]
    grammar: PathBuf,
    /// The words that prover wins: a JFLAP automaton or expression, or a .mata file
    #[arg(long, value_name = "FILE")]
    language: Option<PathBuf>,
    /// The words that prover wins, as a regex such as "(a b)*"
    #[arg(long, allow_hyphen_values = true)]
    regex: Option<String>,
    /// The non-terminals that prover owns; refuter owns the others
    #[arg(long, value_name = "X,Y")]
    prover: Vec<String>,
    /// The non-terminal to start from, in place of the first one
    #[arg(long, value_name = "X")]
    start: Option<String>,
    /// What refuter must force
    #[arg(long, ignore_case = true, default_value = "reject")]
    goal: GoalArg,
    #[command(flatten)]
    output: super::output::Output,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let is_stdin = |path: &PathBuf| path.as_os_str() == "-";
    let both_are_stdin = is_stdin(&args.grammar) && args.language.as_ref().is_some_and(is_stdin);
    ensure!(!both_are_stdin, "only one of --grammar and --language can read standard input");
    args.output.spare([&args.grammar].into_iter().chain(&args.language))?;
    let language = match args.language {
        Some(path) => LanguageInput::File(path),
        None => LanguageInput::Regex(args.regex.unwrap_or_default()),
    };
    let choices = Choices { prover: args.prover, start: args.start, goal: args.goal.into() };
    let imported = import::import(&args.grammar, &language, &choices)?;
    imported.warnings.iter().for_each(|warning| note(format_args!("{warning}\n")));
    args.output.write(&imported.game.to_ron())
}
