//! `cfgame trace`: the approximants, their boxes and the levels.

mod json;
mod text;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::input::GameArgs;
use super::limits::with_progress;
use super::{Status, note};
use crate::budget::{Budget, Exhausted};
use crate::solve::formulas::{Kleene, Reduction};

/// The width of the text when it does not go to a terminal.
const DEFAULT_WIDTH: usize = 100;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    game: GameArgs,
    /// Leave out subsumed boxes: smaller formulas, with the same winners and levels
    #[arg(long)]
    reduced: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let reduction = if args.reduced { Reduction::Subsumed } else { Reduction::Exact };
    let mut kleene = Kleene::new(Arc::new(args.game.load()?), reduction);
    let budget = args.game.limits.budget();
    let mut out = BufWriter::new(io::stdout().lock());
    let outcome = if args.json {
        json::write(&mut out, &mut kleene, &budget)?
    } else {
        let outcome = iterate(&mut kleene, &budget);
        text::write(&mut out, &kleene.approximants(), width(), &budget)?;
        outcome
    };
    out.flush()?;
    let Err(reason) = outcome else {
        return Ok(Status::Answered);
    };
    let advice = if args.reduced { "" } else { "; --reduced often gets further" };
    note(format_args!(
        "stopped after round {}: {reason}{advice}",
        kleene.approximants().last_round()
    ));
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
