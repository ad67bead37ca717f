//! The dialogue with the user, which games and programs share.

use std::io::{self, BufRead, Write};
use std::time::Duration;

use serde_json::json;

use crate::budget::Budget;
use crate::cli::limits::{Limits, with_progress};
use crate::cli::print::text_output;
use crate::cli::{note, print_json};
use crate::game::Player;
use crate::game::spelling::printable;
use crate::program;

/// Without `--timeout`, how long the values of a position's moves may take together.
const TIME_FOR_VALUES: Duration = Duration::from_secs(5);

pub(super) enum End {
    Word(Player),
    Program(program::End),
    Limit,
    Quit,
}

pub(super) struct Console<'a> {
    pub(super) limits: &'a Limits,
    pub(super) side: Player,
    pub(super) max_moves: u64,
    pub(super) json: bool,
}

impl Console<'_> {
    /// The limits hold for each move on its own, so that the user's thinking does not count.
    pub(super) fn think<T>(&self, work: impl FnOnce(&Budget) -> T) -> T {
        let budget = self.limits.fresh_budget();
        with_progress(&budget, || "thinking".to_owned(), || work(&budget))
    }

    /// The value of each of `count` moves, as far as the time for them allows.
    pub(super) fn values<T>(
        &self,
        count: usize,
        mut value: impl FnMut(usize, &Budget) -> Option<T>,
    ) -> Vec<Option<T>> {
        self.think(|budget| {
            let budget = budget.part().with_timeout(self.limits.timeout.unwrap_or(TIME_FOR_VALUES));
            (0..count).map(|index| value(index, &budget)).collect()
        })
    }

    pub(super) fn whose_move(&self, turn: Player) -> String {
        if turn == self.side { "Your move".to_owned() } else { format!("{turn} to move") }
    }

    /// The index of the user's `kind` of move; `None` if she quits or the input ends.
    pub(super) fn ask(&self, count: usize, kind: &str) -> io::Result<Option<usize>> {
        let range = if count == 1 { "1".to_owned() } else { format!("1 to {count}") };
        self.say(format_args!("Type {range}, or q to quit:"))?;
        for line in io::stdin().lock().split(b'\n') {
            let line = String::from_utf8_lossy(&line?).trim().to_owned();
            match line.parse::<usize>() {
                Ok(number) if (1..=count).contains(&number) => return Ok(Some(number - 1)),
                _ if matches!(&*line, "q" | "quit") => break,
                _ => {
                    let typed: String = printable(&line).chars().take(40).collect();
                    note(format_args!("\"{typed}\" is no {kind} here: type {range}, or q to quit"));
                }
            }
        }
        Ok(None)
    }

    pub(super) fn close(&self, end: &End) -> io::Result<()> {
        let winner = match end {
            End::Word(winner) => Some(*winner),
            End::Program(end) if !end.is_endless() => Some(end.winner()),
            _ => None,
        };
        let (name, sentence) = match (end, winner) {
            (_, Some(winner)) if winner == self.side => ("word", format!("You win, as {winner}.")),
            (_, Some(winner)) => ("word", format!("cfgame wins, as {winner}.")),
            (End::Quit, _) => ("quit", "The play is left unfinished.".to_owned()),
            (End::Program(_), _) => ("limit", "Prover wins a play that never ends.".to_owned()),
            _ => {
                ("limit", "Stopped at --max-moves. If the play never ends, prover wins.".to_owned())
            }
        };
        if !self.json {
            return self.say(format_args!("{sentence}"));
        }
        let mut line = json!({"end": name, "winner": winner});
        if let End::Program(end) = end {
            (line["line"], line["reason"]) = (end.line.into(), end.to_string().into());
        }
        print_json(&line)
    }

    /// Prints a line that is for people only.
    pub(super) fn say(&self, line: std::fmt::Arguments) -> io::Result<()> {
        if !self.json {
            writeln!(text_output(), "{line}")?;
        }
        Ok(())
    }
}
