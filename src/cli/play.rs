//! `cfgame play`: a play line by line, for pipes and screen readers.

use std::io::{self, BufRead, Write};
use std::time::Duration;

use serde_json::json;

use super::input::GameArgs;
use super::limits::{Limits, with_progress};
use super::{Status, a_player, note, one_of, print_json};
use crate::budget::{Budget, Exhausted};
use crate::game::spelling::printable;
use crate::game::{Game, Player};
use crate::strategy::{Play, StrategyKind};

/// Without `--timeout`, how long the value of a move that the strategy does not need may take.
const TIME_FOR_A_VALUE: Duration = Duration::from_secs(5);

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

#[derive(Clone, Copy)]
enum End {
    Word(Player),
    Limit,
    Quit,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let game = args.input.load()?;
    anyhow::ensure!(
        args.input.game != "-",
        "play reads your moves from standard input, so the game must be a file"
    );
    let table = Table { game: &game, args: &args, limits: args.input.limits };
    let outcome = table.play(&mut Play::new(&game, args.strategy));
    match &outcome {
        Ok(end) => table.close(*end)?,
        Err(error) if args.json && error.is::<Exhausted>() => table.close(End::Limit)?,
        Err(_) => {}
    }
    outcome.map(|_| Status::Answered)
}

struct Table<'a> {
    game: &'a Game,
    args: &'a Args,
    limits: Limits,
}

impl Table<'_> {
    fn play(&self, play: &mut Play) -> anyhow::Result<End> {
        let (mut made, mut handover) = (0, None);
        loop {
            let winner = self.think(|budget| play.winner(budget))?;
            let values: Vec<_> =
                (0..play.moves().len()).map(|rule| self.value(play, rule)).collect();
            self.show(play, winner, &values)?;
            if let Some(sentence) =
                play.handover().filter(|now| handover.replace(now.clone()).is_none())
            {
                note(sentence);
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
        let budget = self.limits.budget();
        with_progress(&budget, || "thinking".to_owned(), || work(&budget))
    }

    fn value(&self, play: &mut Play, rule: usize) -> Option<Player> {
        let timeout = self.limits.timeout.unwrap_or(TIME_FOR_A_VALUE);
        self.think(|budget| play.move_winner(rule, &budget.part().with_timeout(timeout))).ok()
    }

    fn show(&self, play: &Play, winner: Player, values: &[Option<Player>]) -> anyhow::Result<()> {
        if self.args.json {
            let moves = play.moves().into_iter().zip(values);
            let moves: Vec<_> =
                moves.map(|(rhs, winner)| json!({"rhs": rhs, "winner": winner})).collect();
            return print_json(
                &json!({"form": play.form(), "turn": play.turn(), "winner": winner, "moves": moves}),
            );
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
        for (rule, value) in values.iter().enumerate().filter(|_| turn == self.args.side) {
            let value =
                value.map_or("winner not known".to_owned(), |winner| format!("{winner} wins"));
            self.say(format_args!("  {}. {} ({value})", rule + 1, self.game.spell_rule(x, rule)))?;
        }
        Ok(())
    }

    /// The index of the user's rule; `None` if she quits or the input ends.
    fn ask(&self, count: usize) -> anyhow::Result<Option<usize>> {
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

    fn close(&self, end: End) -> anyhow::Result<()> {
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
    fn say(&self, line: std::fmt::Arguments) -> anyhow::Result<()> {
        if !self.args.json {
            writeln!(io::stdout(), "{line}")?;
        }
        Ok(())
    }
}
