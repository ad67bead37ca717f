//! `cfgame solve`: who wins.

use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use indexmap::IndexMap;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::input::GameArgs;
use super::limits::with_progress;
use super::{Status, a_player, note, one_of, print_json};
use crate::game::spelling::spell;
use crate::game::{Game, Player};
use crate::solve::{Engine, Solution, Solver};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    input: GameArgs,
    /// Also say who wins from each non-terminal
    #[arg(long)]
    all: bool,
    /// The algorithm; all give the same winners
    #[arg(long, default_value_t, value_parser = one_of(&Engine::ALL), ignore_case = true)]
    engine: Engine,
    /// Exit with 1 if the other player wins the start
    #[arg(long, value_name = "PLAYER", value_parser = a_player(), ignore_case = true)]
    expect: Option<Player>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report<'a> {
    winner: Option<Player>,
    /// Empty without `--all`.
    nonterminals: IndexMap<&'a str, Option<Player>>,
    engine: String,
    seconds: f64,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let game = args.input.load()?;
    let (mut solver, mut asked) = (Solver::new(&game).engine(args.engine), 1);
    if args.all {
        (solver, asked) = (solver.every_non_terminal(), 1 + game.grammar.non_terminals().len());
    }
    let (budget, known) = (args.input.limits.budget(), AtomicUsize::new(0));
    let (solution, seconds) = with_progress(
        &budget,
        || format!("solving: {} of {asked} known", known.load(Relaxed)),
        || {
            let solution = solver.solve_watched(&budget, || _ = known.fetch_add(1, Relaxed));
            (solution, budget.elapsed().as_secs_f64())
        },
    );
    if args.json {
        let nonterminals = solution.non_terminals().collect();
        // The engine that `auto` ran, not the word `auto`.
        let engine = if args.engine == Engine::Auto { Engine::Lazy } else { args.engine };
        print_json(&Report {
            winner: solution.winner(),
            nonterminals,
            engine: engine.to_string(),
            seconds,
        })?;
    } else {
        print_text(&game, &solution)?;
    }
    if let Some(exhausted) = solution.exhausted() {
        note(format_args!("stopped: {exhausted}"));
    }
    Ok(match (solution.winner(), args.expect) {
        (Some(winner), Some(expected)) if winner != expected => {
            note(format_args!("expected {expected} to win, but {winner} does"));
            Status::Refuted
        }
        _ if solution.exhausted().is_some() => Status::OutOfBudget,
        _ => Status::Answered,
    })
}

fn print_text(game: &Game, solution: &Solution) -> io::Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    let start = game.spell_position(&crate::game::Position::start(game));
    match solution.winner() {
        Some(winner) => writeln!(out, "{winner} wins from {start}")?,
        None => writeln!(out, "who wins from {start} is not known")?,
    }
    let width = solution.non_terminals().map(|(name, _)| spell(name).width()).max().unwrap_or(0);
    for (name, winner) in solution.non_terminals() {
        let (name, winner) =
            (spell(name), winner.map_or("not known".to_owned(), |it| it.to_string()));
        writeln!(
            out,
            "  {name}{:gap$}  {winner}",
            "",
            gap = width.min(40).saturating_sub(name.width())
        )?;
    }
    out.flush()
}
