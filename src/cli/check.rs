//! `cfgame check`.

use std::ffi::OsString;
use std::io::Write;

use super::input::Overrides;
use super::limits::Limits;
use super::print::text_output;
use super::{Status, even_if_unread, note};
use crate::budget::Exhausted;
use crate::format::ReadError;
use crate::game::counted;
use crate::game::spelling::printable;
use crate::open::{self, Opened};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Paths, `-` for standard input, or names of bundled games
    #[arg(value_name = "FILE", required = true, value_hint = clap::ValueHint::FilePath)]
    files: Vec<OsString>,
    /// Exit with 2 on a warning too
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    overrides: Overrides,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let (mut status, choices) = (Status::Answered, args.overrides.choices());
    for file in &args.files {
        let (outcome, verdict) = match open::open(file, &choices, &args.limits.fresh_budget()) {
            Ok(loaded) => {
                loaded.warnings.iter().for_each(|warning| note(format_args!("{warning}\n")));
                let passes = loaded.warnings.is_empty() || !args.strict;
                (if passes { Status::Answered } else { Status::BadInput }, summary(&loaded))
            }
            Err(error) => {
                note(format_args!("{}\n", super::headed(&error)));
                let errors = counted(error.downcast_ref().map_or(1, ReadError::count), "error");
                match error.is::<Exhausted>() {
                    true => (Status::OutOfBudget, "not known".to_owned()),
                    false => (Status::BadInput, errors),
                }
            }
        };
        // A faulty file is the worse news.
        if !matches!(outcome, Status::Answered) && !matches!(status, Status::BadInput) {
            status = outcome;
        }
        let file = file.to_string_lossy();
        even_if_unread(writeln!(text_output(), "{}: {verdict}", printable(&file)))?;
    }
    Ok(status)
}

fn summary(Opened { game, warnings, .. }: &Opened) -> String {
    let grammar = &game.grammar;
    let mut sizes = vec![
        counted(grammar.non_terminals().len(), "non-terminal"),
        counted(grammar.non_terminals().map(|x| grammar.rules(x).len()).sum(), "rule"),
        counted(grammar.letters().len(), "letter"),
        counted(game.automaton.state_count(), "state"),
    ];
    if let Some(ensure) = game.program().map_or(&game.ensure, |program| &program.ensure) {
        sizes.push(counted(ensure.requirements.len(), "goal"));
    }
    let verdict =
        if warnings.is_empty() { "ok".into() } else { counted(warnings.len(), "warning") };
    let reading = game.reading().map(|reading| format!(", {reading}")).unwrap_or_default();
    format!("{verdict} ({}){reading}", sizes.join(", "))
}
