//! `cfgame synthesize`: the program with its holes filled.

use std::io::IsTerminal;
use std::sync::Arc;

use serde::Serialize;

use super::input::GameArgs;
use super::limits::with_progress;
use super::output::Output;
use super::{Status, even_if_unread, note, print_json};
use crate::budget::Exhausted;
use crate::game::Player;
use crate::game::spelling::printable;
use crate::program::Program;
use crate::synthesis::{
    self, Change, Ending, FilledHole, Input, Synthesis, SynthesisError, Termination,
};

#[derive(clap::Args)]
#[command(mut_arg("game", |arg| arg.value_name("PROGRAM").help(PROGRAM_HELP)))]
pub(super) struct Args {
    #[command(flatten)]
    input: GameArgs,
    #[command(flatten)]
    output: Output,
    /// Print JSON, with the program in it
    #[arg(long)]
    json: bool,
}

const PROGRAM_HELP: &str = "A program: a path, `-` for standard input, or a bundled name";

/// All but `winner` is null or empty unless prover wins.
#[derive(Default, Serialize)]
struct Report<'a> {
    winner: Option<Player>,
    kind: Option<String>,
    holes: Option<usize>,
    ending: Option<Ending>,
    ends: Option<&'static str>,
    hang: Option<Hang<'a>>,
    reads: Vec<Reads<'a>>,
    changes: Vec<ChangedLines>,
    program: Option<&'a str>,
}

/// An input on which the result does not end.
#[derive(Serialize)]
struct Hang<'a> {
    stem: &'a [Input],
    #[serde(rename = "loop")]
    repeated: &'a [Input],
}

#[derive(Serialize)]
struct Reads<'a> {
    line: usize,
    variables: &'a [String],
}

/// From line `line` on, `removed` lines give way to `added` lines, from `new_line` on.
#[derive(Serialize)]
struct ChangedLines {
    line: usize,
    removed: usize,
    new_line: usize,
    added: usize,
}

impl<'a> Report<'a> {
    fn new(found: &'a Synthesis) -> Self {
        let lines = |Change { before, after }: &Change| ChangedLines {
            line: before.start + 1,
            removed: before.len(),
            new_line: after.start + 1,
            added: after.len(),
        };
        let (ends, hang) = match &found.termination {
            Some(Termination::Always) => (Some("always"), None),
            Some(Termination::WithItsInput { stem, repeated }) => {
                (Some("with-its-input"), Some(Hang { stem, repeated }))
            }
            Some(Termination::Hangs { after, .. }) => {
                (Some("hangs"), Some(Hang { stem: after, repeated: &[] }))
            }
            Some(Termination::Unknown) | None => (None, None),
        };
        Report {
            winner: Some(Player::Prover),
            kind: Some(found.kind().to_string()),
            holes: Some(found.holes.len()),
            ending: found.ending.filter(|_| !found.holes.is_empty()),
            ends,
            hang,
            reads: found
                .holes
                .iter()
                .map(|FilledHole { line, reads, .. }| Reads { line: *line, variables: reads })
                .collect(),
            changes: found.changes.iter().map(lines).collect(),
            program: Some(found.text()),
        }
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    args.output.spare_game(&args.input)?;
    let outcome = args.input.board().and_then(|board| fill(board.program(), &args));
    if args.json && outcome.as_ref().is_err_and(anyhow::Error::is::<Exhausted>) {
        even_if_unread(print_json(&Report::default()))?;
    }
    outcome
}

fn fill(program: Option<&Arc<Program>>, args: &Args) -> anyhow::Result<Status> {
    let budget = args.input.limits.budget();
    let name = args.input.game.to_string_lossy();
    let fill = || synthesis::fill(program.ok_or(SynthesisError::NoProgram)?, &budget);
    match with_progress(&budget, || "filling the holes".to_owned(), fill) {
        Ok(found) => print(&found, args),
        Err(SynthesisError::RefuterWins) => refuted(program, &name, args),
        Err(SynthesisError::Exhausted(cause)) => Err(cause.into()),
        Err(failure @ SynthesisError::NoProgram) => {
            anyhow::bail!("{} is not a program, and {failure}", printable(&name))
        }
        Err(failure @ SynthesisError::Unconfirmed(_)) => Err(failure.into()),
    }
}

fn print(found: &Synthesis, args: &Args) -> anyhow::Result<Status> {
    if !args.json || args.output.file().is_some() {
        let is_shown = args.output.file().is_none() && std::io::stdout().is_terminal();
        args.output.write_bytes(if is_shown { found.text().as_bytes() } else { &found.bytes })?;
    }
    if args.json {
        even_if_unread(print_json(&Report::new(found)))?;
    }
    match args.output.file().map(|file| file.to_string_lossy()) {
        Some(file) => note(format_args!("{}; wrote {}", found.summary(), printable(&file))),
        None => note(found.summary()),
    }
    found.readings().iter().for_each(|line| note(format_args!("  {}", printable(line))));
    found.caveat().inspect(|caveat| note(format_args!("warning: {}", printable(caveat))));
    Ok(Status::Answered)
}

fn refuted(program: Option<&Arc<Program>>, name: &str, args: &Args) -> anyhow::Result<Status> {
    if args.json {
        even_if_unread(print_json(&Report { winner: Some(Player::Refuter), ..Report::default() }))?;
    }
    let settings = program.into_iter().flat_map(|program| &program.settings);
    let settings: String = settings.map(|setting| format!(" --set {setting}")).collect();
    let goals = args.input.overrides.choices().ensure.into_iter();
    let goals: String =
        goals.map(|goal| format!(" --ensure {}", shell_words::quote(goal.argument()))).collect();
    let why = format!("cfgame why {}{settings}{goals}", shell_words::quote(name));
    note(format_args!("{}; `{}` shows how", SynthesisError::RefuterWins, printable(&why)));
    Ok(Status::Refuted)
}
