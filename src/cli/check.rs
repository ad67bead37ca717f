//! `cfgame check`.

use std::ffi::OsString;
use std::io::{self, Write};

use super::{Status, even_if_unread, note};
use crate::format::{self, Loaded};
use crate::game::counted;
use crate::game::spelling::printable;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Paths, `-` for standard input, or names of bundled games
    #[arg(value_name = "FILE", required = true, value_hint = clap::ValueHint::FilePath)]
    files: Vec<OsString>,
    /// Exit with 2 on a warning too
    #[arg(long)]
    strict: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let mut status = Status::Answered;
    for file in &args.files {
        let (passed, verdict) = match format::load(file) {
            Ok(loaded) => {
                loaded.warnings.iter().for_each(|warning| note(format_args!("{warning}\n")));
                (loaded.warnings.is_empty() || !args.strict, summary(&loaded))
            }
            Err(error) => {
                note(format_args!("{error}\n"));
                (false, counted(error.count(), "error"))
            }
        };
        if !passed {
            status = Status::BadInput;
        }
        let file = file.to_string_lossy();
        even_if_unread(writeln!(io::stdout(), "{}: {verdict}", printable(&file)))?;
    }
    Ok(status)
}

fn summary(Loaded { game, warnings, .. }: &Loaded) -> String {
    let grammar = &game.grammar;
    let sizes = [
        counted(grammar.non_terminals().len(), "non-terminal"),
        counted(grammar.non_terminals().map(|x| grammar.rules(x).len()).sum(), "rule"),
        counted(grammar.letters().len(), "letter"),
        counted(game.automaton.state_count(), "state"),
    ];
    let verdict =
        if warnings.is_empty() { "ok".into() } else { counted(warnings.len(), "warning") };
    format!("{verdict} ({})", sizes.join(", "))
}
