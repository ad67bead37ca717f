//! `cfgame solve`: who wins.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::input::{GameArgs, or_print};
use super::limits::with_progress;
use super::print::text_output;
use super::{Status, a_player, even_if_unread, note, one_of, print_json};
use crate::budget::Exhausted;
use crate::game::spelling::printable;
use crate::game::{Game, NonTerminal, Player, Position, Symbol};
use crate::program::Program;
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
    fn new(winner: Option<Player>, engine: Engine, taken: Duration) -> Self {
        let engine = if engine == Engine::Auto { Engine::Lazy } else { engine }.to_string();
        let (nonterminals, seconds) = (IndexMap::new(), taken.as_secs_f64());
        Report { winner, nonterminals, engine, seconds, syntax: None, not_modelled: &[] }
    }

    fn of_rules(game: &'a Game, solution: &'a Solution, engine: Engine, taken: Duration) -> Self {
        let name = |(x, winner)| (game.grammar.name(Symbol::NonTerminal(x)), winner);
        let nonterminals = listed_winners(game, solution).map(name).collect();
        let (syntax, not_modelled) = (game.syntax(), game.not_modelled());
        Report { nonterminals, syntax, not_modelled, ..Self::new(solution.winner(), engine, taken) }
    }
}

/// The start's winner, and why some winner is not known.
type Answer = (Option<Player>, Option<Exhausted>);

pub(super) fn run(mut args: Args) -> anyhow::Result<Status> {
    let unknown = |args: &Args| args.json.then(|| Report::new(None, args.engine, Duration::ZERO));
    let board = args.input.board_or_print(unknown(&args))?;
    let program = board.program();
    let has_ensure = program.is_some_and(|it| it.ensure.is_some())
        || board.rules().is_some_and(|it| it.has_ensure());
    if has_ensure && ![Engine::Auto, Engine::Lazy, Engine::Walukiewicz].contains(&args.engine) {
        note(format_args!(
            "the engine `{}` knows nothing of `ensure`, so `lazy` runs",
            args.engine
        ));
        args.engine = Engine::Lazy;
    }
    let is_blind = program.is_some_and(|it| it.has_blind_holes());
    if is_blind && ![Engine::Auto, Engine::Lazy].contains(&args.engine) {
        note(format_args!("the engine `{}` knows nothing of `using`, so `lazy` runs", args.engine));
        args.engine = Engine::Lazy;
    }
    // Only the compiled game has non-terminals, and only it can be given to the paper's engines.
    let is_on_demand =
        has_ensure || is_blind || !args.all && [Engine::Auto, Engine::Lazy].contains(&args.engine);
    let (winner, exhausted) = match program.filter(|_| is_on_demand) {
        Some(program) => solve_program(program, &args)?,
        None => solve_rules(&*or_print(args.input.whole(board.clone()), unknown(&args))?, &args)?,
    };
    if let Some(exhausted) = exhausted {
        note(format_args!("stopped: {exhausted}"));
    }
    Ok(match (winner, args.expect) {
        (Some(winner), Some(expected)) if winner != expected => {
            note(format_args!("expected {expected} to win, but {winner} does"));
            Status::Refuted
        }
        _ if exhausted.is_some() => Status::OutOfBudget,
        _ => Status::Answered,
    })
}

fn solve_program(program: &Arc<Program>, args: &Args) -> io::Result<Answer> {
    if args.all {
        note(format_args!("with `ensure` or `using`, --all has nothing to list for a program"));
    }
    let (budget, began) = (args.input.limits.budget(), Instant::now());
    let decide = || args.engine.in_arena().decide_program(program, &budget);
    let outcome = with_progress(&budget, || "solving".to_owned(), decide);
    if let Err(Exhausted::Time(_) | Exhausted::Memory(_)) = outcome
        && let Some(variables) = program.largest_variables()
    {
        note(format_args!("the program is made large by {variables}"));
    }
    even_if_unread(match args.json {
        true => print_json(&Report::new(outcome.ok(), args.engine, began.elapsed())),
        false => print_verdict(&mut text_output(), outcome.ok(), &printable(program.file()), ""),
    })?;
    Ok((outcome.ok(), outcome.err()))
}

fn solve_rules(game: &Game, args: &Args) -> io::Result<Answer> {
    let mut solver = Solver::new(game).engine(args.engine);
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
        true => print_json(&Report::of_rules(game, &solution, args.engine, taken)),
        false => print_text(game, &solution),
    })?;
    Ok((solution.winner(), solution.exhausted()))
}

fn print_verdict(
    out: &mut impl Write,
    winner: Option<Player>,
    what: &str,
    reading: &str,
) -> io::Result<()> {
    match winner {
        Some(winner) => writeln!(out, "{winner} wins {what}{reading}"),
        None => writeln!(out, "who wins {what} is not known{reading}"),
    }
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
    print_verdict(&mut out, solution.winner(), &what, &reading)?;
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
