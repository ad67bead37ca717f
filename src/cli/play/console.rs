//! The dialogue with the user.

use std::io::{self, BufRead, Write};
use std::time::Duration;

use serde_json::json;

use crate::board::{Status, Turn};
use crate::budget::Budget;
use crate::cli::limits::{Limits, with_progress};
use crate::cli::print::text_output;
use crate::cli::{note, print_json};
use crate::game::Player;
use crate::game::spelling::printable;

/// Without `--timeout`, how long the values of a position's moves may take together.
const TIME_FOR_VALUES: Duration = Duration::from_secs(5);

pub(super) enum End {
    /// At a turn without a move.
    Over(Turn),
    Limit {
        has_ensure: bool,
    },
    Quit,
}

pub(super) struct Console<'a> {
    pub(super) limits: &'a Limits,
    pub(super) side: Player,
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

    /// The index of the user's move; `None` if she quits or the input ends.
    pub(super) fn ask(&self, count: usize) -> io::Result<Option<usize>> {
        let range = if count == 1 { "1".to_owned() } else { format!("1 to {count}") };
        self.say(format_args!("Type {range}, or q to quit:"))?;
        for line in io::stdin().lock().split(b'\n') {
            let line = String::from_utf8_lossy(&line?).trim().to_owned();
            match line.parse::<usize>() {
                Ok(number) if (1..=count).contains(&number) => return Ok(Some(number - 1)),
                _ if matches!(&*line, "q" | "quit") => break,
                _ => {
                    let typed: String = printable(&line).chars().take(40).collect();
                    note(format_args!("\"{typed}\" is no move here: type {range}, or q to quit"));
                }
            }
        }
        Ok(None)
    }

    pub(super) fn close(&self, end: &End) -> io::Result<()> {
        let (name, winner) = match end {
            End::Over(turn) if let Status::Over(winner) = turn.status() => ("word", Some(winner)),
            End::Over(_) | End::Limit { .. } => ("limit", None),
            End::Quit => ("quit", None),
        };
        if !self.json {
            return self.say(match end {
                End::Over(turn) if turn.outcome() == Some(self.side) => "You win.",
                End::Over(_) => "cfgame wins.",
                End::Limit { has_ensure: false } => {
                    "Stopped at --max-moves. If the play never ends, prover wins."
                }
                End::Limit { has_ensure: true } => "Stopped at --max-moves.",
                End::Quit => "The play is left unfinished.",
            });
        }
        let mut line = json!({"end": name, "winner": winner});
        if let End::Over(turn) = end
            && let Some(end) = turn.machine().and_then(|machine| machine.end())
        {
            (line["line"], line["reason"]) = (end.line.into(), end.to_string().into());
        }
        print_json(&line)
    }

    /// Prints a line that is for people only.
    pub(super) fn say(&self, line: impl std::fmt::Display) -> io::Result<()> {
        if !self.json {
            writeln!(text_output(), "{line}")?;
        }
        Ok(())
    }
}
