//! `cfgame solve`: who wins.

use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::input::GameArgs;
use super::limits::with_progress;
use super::print::text_output;
use super::{Status, a_player, even_if_unread, note, one_of, print_json};
use crate::game::spelling::printable;
use crate::game::{Game, NonTerminal, Player, Position, Symbol};
use crate::solve::{Engine, Solution, Solver};

/// A longer name sticks out, and does not widen every line.
const WIDEST_COLUMN: usize = 40;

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
    /// The one that ran, so never `auto`.
    engine: String,
    seconds: f64,
    /// How a grammar file was read.
    #[serde(skip_serializing_if = "Option::is_none")]
    syntax: Option<&'a str>,
    /// What the grammar file says and the verdict leaves out.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    not_modelled: &'a [String],
}

impl<'a> Report<'a> {
    fn unknown(asked_for: Engine, taken: Duration) -> Self {
        let engine = if asked_for == Engine::Auto { Engine::Lazy } else { asked_for }.to_string();
        let (nonterminals, seconds) = (IndexMap::new(), taken.as_secs_f64());
        Report { winner: None, nonterminals, engine, seconds, syntax: None, not_modelled: &[] }
    }

    fn new(game: &'a Game, solution: &'a Solution, asked_for: Engine, taken: Duration) -> Self {
        let name = |(x, winner)| (game.grammar.name(Symbol::NonTerminal(x)), winner);
        let nonterminals = listed_winners(game, solution).map(name).collect();
        let (winner, syntax, not_modelled) =
            (solution.winner(), game.syntax(), game.not_modelled());
        Report { winner, nonterminals, syntax, not_modelled, ..Self::unknown(asked_for, taken) }
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let game = args
        .input
        .load_or_print(args.json.then(|| Report::unknown(args.engine, Duration::ZERO)))?;
    let mut solver = Solver::new(&game).engine(args.engine);
    let mut asked = 1;
    if args.all {
        solver = solver.every_non_terminal();
        asked += game.grammar.non_terminals().len();
    }
    let (budget, known) = (args.input.limits.budget(), AtomicUsize::new(0));
    let doing = || format!("solving: {} of {asked} known", known.load(Relaxed));
    let (solution, taken) = with_progress(&budget, doing, || {
        let began = Instant::now();
        let solution = solver.solve_watched(&budget, || _ = known.fetch_add(1, Relaxed));
        (solution, began.elapsed())
    });
    even_if_unread(match args.json {
        true => print_json(&Report::new(&game, &solution, args.engine, taken)),
        false => print_text(&game, &solution),
    })?;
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

/// Of a program, only the places that a play reaches with the first values of the globals count.
fn listed_winners(
    game: &Game,
    solution: &Solution,
) -> impl Iterator<Item = (NonTerminal, Option<Player>)> {
    let winners = game.grammar.non_terminals().zip(solution.non_terminals().map(|it| it.1));
    winners.filter(|&(x, _)| {
        let alone = || Position::new(game, &[Symbol::NonTerminal(x)]);
        game.compiled().is_none_or(|it| !game.is_helper(x) && it.node(&alone()).is_some())
    })
}

fn print_text(game: &Game, solution: &Solution) -> io::Result<()> {
    let mut out = io::BufWriter::new(text_output());
    let file = printable(game.terms.as_ref().map_or("", |terms| terms.file()));
    let what = match game.program() {
        Some(_) => file.to_string(),
        None => format!("from {}", game.spell_position(&Position::start(game))),
    };
    let reading = game.reading().map_or(String::new(), |it| format!(" ({file}, {it})"));
    match solution.winner() {
        Some(winner) => writeln!(out, "{winner} wins {what}{reading}")?,
        None => writeln!(out, "who wins {what} is not known{reading}")?,
    }
    let own = listed_winners(game, solution).filter(|&(x, _)| !game.is_helper(x));
    let rows: Vec<_> = own.map(|(x, winner)| (game.spell_non_terminal(x), winner)).collect();
    let width = rows.iter().map(|(name, _)| name.width()).max().unwrap_or(0).min(WIDEST_COLUMN);
    for (name, winner) in rows {
        let gap = " ".repeat(width.saturating_sub(name.width()));
        let winner = winner.map_or("not known".to_owned(), |winner| winner.to_string());
        writeln!(out, "  {name}{gap}  {winner}")?;
    }
    out.flush()
}
