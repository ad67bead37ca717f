//! The filling that `synthesize` prints, and whether its runs end.

use std::sync::Arc;

use crate::analysis::{Line, LineEnd};
use crate::board::{Board, ProgramBoard, Turn};
use crate::budget::{Budget, Exhausted};
use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::format::source::Source;
use crate::game::spelling::printable;
use crate::game::{Player, capitalised, counted, listed};
use crate::program::{self, Program};
use crate::solve::tables::blind;
use crate::synthesis::{self, Ending, FilledHole, Synthesis, SynthesisError, Termination};

/// The effort for the search, some seconds.
const STEPS: u64 = 1 << 29;
/// A longer filling is not a reason that a reader can take in.
const MOST_LINES: usize = 20;
const MOST_INPUTS: usize = 6;

pub(super) struct Filled {
    program: Arc<Program>,
    synthesis: Synthesis,
}

/// The winner of a program that prover wins if her holes see everything, and its filling unless that
/// is too costly to find.
pub(super) fn fill(
    program: &Arc<Program>,
    budget: &Budget,
) -> Result<(Player, Option<Filled>), Exhausted> {
    let search = |part: &Budget| match synthesis::fill(program, part) {
        Err(SynthesisError::Exhausted(cause)) => Err(cause),
        other => Ok(other),
    };
    let steps = if program.holes().next().is_some() { STEPS } else { STEPS / 2 };
    Ok(match budget.attempt(steps, search)? {
        Some(Ok(synthesis)) => {
            (Player::Prover, Some(Filled { program: program.clone(), synthesis }))
        }
        Some(Err(SynthesisError::RefuterWins)) => (Player::Refuter, None),
        _ if program.has_blind_holes() => (blind::winner(program, budget)?, None),
        _ => (Player::Prover, None),
    })
}

impl Filled {
    pub(super) fn board(&self) -> Option<Arc<dyn Board>> {
        let source = Source::new(self.program.file(), self.synthesis.text());
        program::read(source, &[]).ok().map(|(program, _)| ProgramBoard::of(program))
    }

    /// Its one run, if refuter has no choice.
    pub(super) fn plan(&self, start: &Turn, budget: &Budget) -> Result<Option<Line>, Exhausted> {
        let Some(plan) = &self.synthesis.plan else { return Ok(None) };
        let last =
            plan.iter().try_fold(start.clone(), |turn, &option| turn.after(option, budget))?;
        Ok(Some(Line {
            winner: Player::Prover,
            moves: last.moves_since(0),
            last,
            end: LineEnd::Over,
        }))
    }

    pub(super) fn never_ends(&self) -> bool {
        self.synthesis.ending == Some(Ending::Never)
    }

    /// What qualifies the verdict, and a sentence on whether the runs end.
    pub(super) fn ending(&self) -> (&'static str, String) {
        const COUNTS: &str =
            "A play that never ends counts as hers; `ensure \"F ended\";` would forbid it.";
        let is_forced = self.synthesis.is_best || self.synthesis.holes.is_empty();
        let only = |caveat| if is_forced { caveat } else { "" };
        match &self.synthesis.termination {
            None => ("", String::new()),
            Some(Termination::Hangs { after, .. }) if after.is_empty() => {
                (only(" only by never ending"), format!("The run never ends. {COUNTS}"))
            }
            Some(Termination::Hangs { after, is_cut_short }) => {
                let inputs = listed(
                    after.iter().map(|it| format!("`{}`", it.option)),
                    MOST_INPUTS,
                    "and",
                    "more",
                );
                let more = if *is_cut_short { "an input that starts with" } else { "the input" };
                (
                    only(", but against some inputs only by never ending"),
                    format!("It hangs after {more} {inputs}. {COUNTS}"),
                )
            }
            Some(_) if self.never_ends() => {
                ("", "No run ends, but each keeps asking for input.".to_owned())
            }
            Some(Termination::WithItsInput { .. }) => {
                ("", "A run goes on for ever only if its input does.".to_owned())
            }
            Some(Termination::Always) => ("", "Every run ends.".to_owned()),
            Some(Termination::Unknown) => {
                ("", "It is not known whether every run ends.".to_owned())
            }
        }
    }

    pub(super) fn is_short(&self) -> bool {
        self.rows().len() <= MOST_LINES
    }

    /// What `synthesize` does, the code if `with_code`, and what each hole reads.
    pub(super) fn section(&self, with_code: bool) -> Vec<Block> {
        if self.synthesis.holes.is_empty() {
            return Vec::new();
        }
        let (rows, lead) =
            (self.rows(), format!("`cfgame synthesize` has {}", self.synthesis.summary()));
        let mut blocks = match with_code {
            true => {
                vec![Block::prose(format!("{lead}:")), Block::Table(Table { rows, left_out: 0 })]
            }
            false => vec![Block::prose(format!("{lead}, in {}.", counted(rows.len(), "line")))],
        };
        let readings = Vec::from_iter(
            self.synthesis.readings().iter().map(|it| format!("{}.", capitalised(it))),
        );
        blocks.extend((!readings.is_empty()).then(|| Block::prose(readings.join(" "))));
        blocks
    }

    /// A row for each line of new code. Added memory changes more lines than those of the holes.
    fn rows(&self) -> Vec<Row> {
        let lines = Vec::from_iter(self.synthesis.text().lines());
        let changed = self
            .synthesis
            .changes
            .iter()
            .map(|it| (it.before.start + 1, lines[it.after.clone()].join("\n")));
        let of_hole = |FilledHole { choice, line, code, constant, .. }: &FilledHole| {
            let option = constant.map(|option| self.program.describe_option(*choice, option));
            Some((*line, option.filter(|_| code.is_some()).or(code.clone())?))
        };
        let parts = match self.synthesis.memory {
            Some(_) => Vec::from_iter(changed),
            None => Vec::from_iter(self.synthesis.holes.iter().filter_map(of_hole)),
        };
        let mut rows = Vec::new();
        for (line, code) in parts {
            let mut place = format!("line {line}");
            for text in textwrap::dedent(&code.replace('\t', "    "))
                .lines()
                .filter(|it| !it.trim().is_empty())
            {
                rows.push(Row::from([
                    Text::of(std::mem::take(&mut place), Tone::Faint),
                    printable(text).into(),
                ]));
            }
        }
        rows
    }
}
