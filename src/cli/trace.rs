//! `cfgame trace`: the approximants, their boxes and the attractor levels.

mod goal;
mod json;
mod text;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use self::goal::GoalTrace;
use self::json::Stop;
use super::input::GameArgs;
use super::limits::with_progress;
use super::print::text_output;
use super::{Status, even_if_unread, note, print_json};
use crate::budget::{Budget, Exhausted};
use crate::solve::formulas::{Kleene, Reduction};

/// The width of the text when it does not go to a terminal.
const DEFAULT_WIDTH: usize = 100;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    game: GameArgs,
    /// Leave out subsumed boxes: smaller formulas, with the same winners and winning rounds
    #[arg(long)]
    reduced: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let board = args.game.board()?;
    if let Some(arena) = board.arena().filter(|_| board.ensure().is_some()) {
        anyhow::ensure!(!args.reduced, "--reduced is for approximants, and `ensure` has none");
        let budget = args.game.limits.budget();
        let trace = || GoalTrace::new(&*board, arena, &budget);
        let trace = with_progress(&budget, || "following every play".to_owned(), trace)?;
        even_if_unread(match args.json {
            true => print_json(&trace),
            false => trace.write(&mut BufWriter::new(text_output()), board.title(), width()),
        })?;
        return Ok(Status::Answered);
    }
    let reduction = if args.reduced { Reduction::Subsumed } else { Reduction::Exact };
    let mut kleene = Kleene::new(args.game.whole(board)?, reduction);
    let budget = args.game.limits.budget();
    let out: Box<dyn Write> =
        if args.json { Box::new(io::stdout()) } else { Box::new(text_output()) };
    let mut out = BufWriter::new(out);
    let stop = if args.json {
        let mut write = || json::write(&mut out, &mut kleene, &budget);
        // Rounds are printed as they come, and a progress line would stand in their midst.
        let stop = match io::stdout().is_terminal() {
            true => write(),
            false => with_progress(&budget, || "iterating".to_owned(), write),
        };
        stop?
    } else {
        let outcome = iterate(&mut kleene, &budget);
        let approximants = kleene.approximants();
        even_if_unread(text::write(&mut out, &approximants, width(), &budget))?;
        outcome.err().map(|reason| Stop { last_round: approximants.last_round(), reason })
    };
    even_if_unread(out.flush())?;
    let Some(Stop { last_round, reason }) = stop else {
        return Ok(Status::Answered);
    };
    let advice = if args.reduced { "" } else { "; --reduced often gets further" };
    note(format_args!("stopped after round {last_round}: {reason}{advice}"));
    Ok(Status::OutOfBudget)
}

fn iterate(kleene: &mut Kleene, budget: &Budget) -> Result<(), Exhausted> {
    let round = AtomicU32::new(1);
    let doing = || format!("round {}", round.load(Relaxed));
    with_progress(budget, doing, || {
        while !kleene.step(budget)? {
            round.fetch_add(1, Relaxed);
        }
        Ok(())
    })
}

fn width() -> usize {
    let size = io::stdout().is_terminal().then(crossterm::terminal::size).and_then(Result::ok);
    size.map(|(columns, _)| columns.into()).filter(|&columns| columns > 0).unwrap_or(DEFAULT_WIDTH)
}
