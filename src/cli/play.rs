//! `cfgame play`: a play line by line, for pipes and screen readers.

use std::io::{self, BufRead, Write};
use std::time::Duration;

use serde::Serialize;
use serde_json::json;

use super::input::GameArgs;
use super::limits::with_progress;
use super::{Status, a_player, even_if_unread, note, one_of, print_json};
use crate::budget::{Budget, Exhausted};
use crate::game::spelling::printable;
use crate::game::{Game, Player};
use crate::strategy::{Play, StrategyKind};

/// Without `--timeout`, how long the values of a position's moves may take together.
const TIME_FOR_VALUES: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    input: GameArgs,
    /// The side that you play; the program plays the other
    #[arg(long = "as", value_name = "PLAYER", value_parser = a_player(), ignore_case = true)]
    side: Player,
    /// How the program plays refuter
    #[arg(long, default_value_t, value_parser = one_of(&StrategyKind::ALL), ignore_case = true)]
    strategy: StrategyKind,
    /// Stop after this many moves, of both players together
    #[arg(long, value_name = "N", default_value_t = 1000)]
    max_moves: u64,
    /// Print a line of JSON for every position
    #[arg(long)]
    json: bool,
}

/// A position as JSON.
#[derive(Serialize)]
struct Report<'a> {
    form: Vec<&'a str>,
    turn: Option<Player>,
    winner: Player,
    moves: Vec<MoveReport<'a>>,
}

#[derive(Serialize)]
struct MoveReport<'a> {
    rhs: Vec<&'a str>,
    winner: Option<Player>,
}

#[derive(Clone, Copy)]
enum End {
    Word(Player),
    Limit,
    Quit,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    anyhow::ensure!(
        args.input.game != "-",
        "play reads your moves from standard input, so the game must be a file"
    );
    let game = args.input.load()?;
    let console = Console { game: &game, args: &args };
    let outcome = console.play(&mut Play::new(&game, args.strategy));
    match &outcome {
        Ok(end) => console.close(*end)?,
        Err(error) if args.json && error.is::<Exhausted>() => {
            even_if_unread(console.close(End::Limit))?;
        }
        Err(_) => {}
    }
    outcome.map(|_| Status::Answered)
}

struct Console<'a> {
    game: &'a Game,
    args: &'a Args,
}

impl Console<'_> {
    fn play(&self, play: &mut Play) -> anyhow::Result<End> {
        let (mut made, mut has_handed_over) = (0, false);
        loop {
            let winner = self.think(|budget| play.winner(budget))?;
            let values = self.values(play);
            self.show(play, winner, &values)?;
            if !has_handed_over && let Some(sentence) = play.handover() {
                note(sentence);
                has_handed_over = true;
            }
            let (Some(x), Some(turn)) = (play.position().leftmost(), play.turn()) else {
                return Ok(End::Word(winner));
            };
            if made == self.args.max_moves {
                return Ok(End::Limit);
            }
            if turn == self.args.side {
                let Some(rule) = self.ask(values.len())? else { return Ok(End::Quit) };
                play.make_move(rule)?;
                if winner == turn && values[rule] == Some(turn.opponent()) {
                    self.say(format_args!("That throws the win away."))?;
                }
            } else if let Some(made) = self.think(|budget| play.strategy_move(budget))? {
                self.say(format_args!(
                    "{turn} plays {}.\n  {}",
                    self.game.spell_rule(x, made.rule),
                    made.reason
                ))?;
            }
            made += 1;
        }
    }

    /// The limits hold for each move on its own, so that the user's thinking does not count.
    fn think<T>(&self, work: impl FnOnce(&Budget) -> T) -> T {
        let budget = self.args.input.limits.fresh_budget();
        with_progress(&budget, || "thinking".to_owned(), || work(&budget))
    }

    /// Who wins after each move, if the moves are shown.
    fn values(&self, play: &mut Play) -> Vec<Option<Player>> {
        if !self.args.json && play.turn() != Some(self.args.side) {
            return Vec::new();
        }
        let timeout = self.args.input.limits.timeout.unwrap_or(TIME_FOR_VALUES);
        let rules = 0..play.position().moves(self.game).len();
        self.think(|budget| {
            let budget = budget.part().with_timeout(timeout);
            rules.map(|rule| play.move_winner(rule, &budget).ok()).collect()
        })
    }

    fn show(&self, play: &Play, winner: Player, values: &[Option<Player>]) -> io::Result<()> {
        if self.args.json {
            let moves = play.moves().into_iter().zip(values);
            let moves = moves.map(|(rhs, &winner)| MoveReport { rhs, winner }).collect();
            return print_json(&Report { form: play.form(), turn: play.turn(), winner, moves });
        }
        let (form, leftmost) =
            (self.game.spell_position(play.position()), play.position().leftmost());
        let Some((x, turn)) = leftmost.zip(play.turn()) else {
            let fate = if self.game.automaton.accepts(play.position().states()) {
                "accepted"
            } else {
                "rejected"
            };
            return self.say(format_args!("\nThe word {form} is {fate}."));
        };
        let whose =
            if turn == self.args.side { "Your move".to_owned() } else { format!("{turn} to move") };
        self.say(format_args!("\nPosition: {form}\n{whose}; {winner} wins with best play."))?;
        for (rule, value) in values.iter().enumerate() {
            let value =
                value.map_or("winner not known".to_owned(), |winner| format!("{winner} wins"));
            self.say(format_args!("  {}. {} ({value})", rule + 1, self.game.spell_rule(x, rule)))?;
        }
        Ok(())
    }

    /// The index of the user's rule; `None` if she quits or the input ends.
    fn ask(&self, count: usize) -> io::Result<Option<usize>> {
        let range = if count == 1 { "1".to_owned() } else { format!("1 to {count}") };
        self.say(format_args!("Type {range}, or q to quit:"))?;
        for line in io::stdin().lock().split(b'\n') {
            let line = String::from_utf8_lossy(&line?).trim().to_owned();
            match line.parse::<usize>() {
                Ok(number) if (1..=count).contains(&number) => return Ok(Some(number - 1)),
                _ if matches!(&*line, "q" | "quit") => break,
                _ => {
                    let typed: String = printable(&line).chars().take(40).collect();
                    note(format_args!("\"{typed}\" is no rule here: type {range}, or q to quit"));
                }
            }
        }
        Ok(None)
    }

    fn close(&self, end: End) -> io::Result<()> {
        let (name, winner, sentence) = match end {
            End::Word(winner) if winner == self.args.side => {
                ("word", Some(winner), format!("You win, as {winner}."))
            }
            End::Word(winner) => ("word", Some(winner), format!("The program wins, as {winner}.")),
            End::Limit => (
                "limit",
                None,
                "Stopped at --max-moves. If the play never ends, prover wins.".to_owned(),
            ),
            End::Quit => ("quit", None, "The play is left unfinished.".to_owned()),
        };
        if self.args.json {
            print_json(&json!({"end": name, "winner": winner}))
        } else {
            self.say(format_args!("{sentence}"))
        }
    }

    /// Prints a line that is for people only.
    fn say(&self, line: std::fmt::Arguments) -> io::Result<()> {
        if !self.args.json {
            writeln!(io::stdout(), "{line}")?;
        }
        Ok(())
    }
}
