//! The command line: one file a command, arguments in, text or JSON out.

mod certify;
mod check;
mod completions;
mod explore;
mod export;
mod generate;
mod grammar_args;
mod import;
mod input;
mod limits;
mod list;
mod named_values;
mod new;
mod output;
mod play;
mod print;
mod replay;
mod solve;
mod status;
mod synthesize;
mod trace;
mod verify;
mod why;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

use self::named_values::{a_player, one_of};
use self::print::{even_if_unread, note, print_json};
use self::status::{Status, fail, headed};
use crate::format::nearest;
use crate::game::spelling::printable;

/// Explore context-free games: see who wins and why, and play against the strategy.
#[derive(Parser)]
#[command(name = "cfgame", version, args_conflicts_with_subcommands = true, after_help = EXIT_HELP)]
struct Cli {
    #[command(flatten)]
    explore: explore::Args,
    #[command(subcommand)]
    command: Option<Command>,
}

const EXIT_HELP: &str = "With no command, cfgame opens GAME in the explorer, or the gallery.\n\n\
    Exit status: 0 answered; 1 --expect, verify or synthesize failed; 2 bad input or usage; 3 a budget ran out.";

#[derive(Subcommand)]
enum Command {
    /// Say who wins
    Solve(solve::Args),
    /// Print the approximants, the boxes and the attractor levels
    Trace(trace::Args),
    /// Play line by line, for pipes and screen readers
    Play(play::Args),
    /// Explain the winner, and list the edits that would change it
    Why(why::Args),
    /// Print a program with its holes filled
    Synthesize(synthesize::Args),
    /// Write a proof of the winner
    Certify(certify::Args),
    /// Check a proof against a game
    Verify(verify::Args),
    /// Make a game from JFLAP, BNF or .mata files
    Import(import::Args),
    /// Write a game or its results as Graphviz, LaTeX, Markdown or a recursion scheme
    Export(export::Args),
    /// Make a seeded random game
    Generate(generate::Args),
    /// Report the errors and warnings of game files
    Check(check::Args),
    /// Write a commented starter game
    New(new::Args),
    /// List the bundled games
    List(list::Args),
    /// Open a saved play in the explorer
    Replay(replay::Args),
    /// Print shell completions or the man page
    Completions(completions::Args),
}

/// Runs the `cfgame` command on `args`, of which the first is the program's name.
///
/// It is meant as a program's `main`: the explorer takes over signals and panics, and leaves its
/// memory and threads for the end of the process to clear away.
///
/// ```
/// let status = cfgame::run(["cfgame", "solve", "running", "--expect", "prover"]);
/// assert_eq!(status, std::process::ExitCode::SUCCESS);
/// ```
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    let args: Vec<OsString> = args.into_iter().map(Into::into).collect();
    let status = match Cli::try_parse_from(&args) {
        Ok(cli) => dispatch(cli).unwrap_or_else(|error| fail(&error)),
        Err(usage) => {
            let usage = misspelt_command(&args).filter(|_| usage.use_stderr()).unwrap_or(usage);
            let _ = usage.print();
            if usage.use_stderr() { Status::BadInput } else { Status::Answered }
        }
    };
    ExitCode::from(status as u8)
}

/// Clap takes a misspelt command for a game, and would blame the arguments after it.
fn misspelt_command(args: &[OsString]) -> Option<clap::Error> {
    let typed = args.get(1)?.to_str().filter(|typed| !Path::new(typed).is_file())?;
    let mut cli = Cli::command();
    let names = cli.get_subcommands().map(clap::Command::get_name);
    let meant = nearest(typed, names).filter(|&meant| meant != typed)?;
    let message = format!("there is no command `{}`; did you mean `{meant}`?", printable(typed));
    Some(cli.error(ErrorKind::InvalidSubcommand, message))
}

fn dispatch(cli: Cli) -> anyhow::Result<Status> {
    let Some(command) = cli.command else {
        return explore::run(cli.explore);
    };
    match command {
        Command::Solve(args) => solve::run(args),
        Command::Trace(args) => trace::run(args),
        Command::Play(args) => play::run(args),
        Command::Why(args) => why::run(args),
        Command::Synthesize(args) => synthesize::run(args),
        Command::Certify(args) => certify::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Import(args) => import::run(args),
        Command::Export(args) => export::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Check(args) => check::run(args),
        Command::New(args) => new::run(args),
        Command::List(args) => list::run(args),
        Command::Replay(args) => replay::run(args),
        Command::Completions(args) => completions::run(args, Cli::command()),
    }
}
