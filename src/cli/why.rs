//! `cfgame why`: the explanation, and the edits that would change the winner.

mod findings;
mod json;
mod outline;
mod text;

use self::findings::{Findings, Wanted};
use super::input::GameArgs;
use super::limits::with_progress;
use super::{Status, even_if_unread, note, print_json};
use crate::analysis::Scope;
use crate::budget::Exhausted;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    input: GameArgs,
    /// Also say what comes of this first move: a rule or an option, by its number from 1
    #[arg(long, value_name = "RULE")]
    not: Option<usize>,
    /// Go on with the whole proof, every edit, and the rules that the winner needs
    #[arg(long)]
    full: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let budget = args.input.limits.budget();
    let board =
        args.input.board_or_print(args.json.then(|| serde_json::json!({"winner": null})))?;
    let scope = if args.full || args.json { Scope::All } else { Scope::FirstFew };
    let (wanted, mut found) =
        (Wanted { not: args.not, scope, is_full: args.full }, Findings::default());
    let gather = || found.gather(&board, wanted, &budget);
    let stopped = match with_progress(&budget, || "explaining".to_owned(), gather) {
        Ok(()) => None,
        Err(error) => Some(error.downcast::<Exhausted>()?),
    };
    even_if_unread(match args.json {
        true => print_json(&json::report(&*board, &found)),
        false => text::print(&*board, &found, args.full),
    })?;
    let Some(exhausted) = stopped else { return Ok(Status::Answered) };
    note(format_args!("stopped: {exhausted}"));
    Ok(Status::OutOfBudget)
}
