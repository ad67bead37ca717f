//! `cfgame import`.

use std::path::PathBuf;

use anyhow::ensure;

use super::grammar_args::GrammarArgs;
use super::input::GoalArg;
use super::{Status, note};
use crate::budget::Budget;
use crate::format::source::Source;
use crate::import::{self, Choices, Imported};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A grammar in a notation that --syntax lists, or an automaton to read as one
    #[arg(long, value_name = "FILE")]
    grammar: PathBuf,
    /// What refuter must force
    #[arg(long, ignore_case = true)]
    goal: Option<GoalArg>,
    #[command(flatten)]
    output: super::output::Output,
    #[command(flatten)]
    choices: GrammarArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let choices = Choices::from(args.choices);
    let both_are_stdin =
        args.grammar == *"-" && choices.language_file().is_some_and(|it| it == "-");
    ensure!(!both_are_stdin, "only one of --grammar and --language can read standard input");
    if args.goal.is_some() {
        choices.allow_goal()?;
    }
    args.output.spare([&*args.grammar].into_iter().chain(choices.language_file()))?;
    let Imported { mut game, warnings, .. } =
        import::import(&Source::open(&args.grammar)?, &choices, &Budget::new())?;
    warnings.iter().for_each(|warning| note(format_args!("{warning}\n")));
    game.goal = args.goal.map_or(game.goal, Into::into);
    // A game file has no field for the notation, so its description tells.
    let reading = game.reading().map(|reading| format!("R{}.", &reading[1..]));
    let paragraphs: Vec<_> = reading.into_iter().chain(game.description.take()).collect();
    game.description = Some(paragraphs.join(" "));
    args.output.write(&game.to_ron())
}
