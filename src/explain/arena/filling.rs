//! The filling that `synthesize` prints, and whether its plays end.

use std::sync::Arc;

use crate::board::{Board, ProgramBoard};
use crate::budget::{Budget, Exhausted};
use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::format::source::Source;
use crate::game::counted;
use crate::game::spelling::printable;
use crate::program::{self, Program};
use crate::synthesis::{Ending, Synthesis, SynthesisError};

/// The effort for the search, some seconds.
const STEPS: u64 = 1 << 29;
/// A longer filling is not a reason that a reader can take in.
const MOST_LINES: usize = 20;

pub(super) struct Filled {
    program: Arc<Program>,
    synthesis: Synthesis,
}

pub(super) struct Code {
    pub(super) blocks: Vec<Block>,
    pub(super) is_shown: bool,
}

impl Filled {
    /// `None` if the board is no program, or its filling is too costly to find.
    pub(super) fn of(board: &dyn Board, budget: &Budget) -> Result<Option<Self>, Exhausted> {
        let Some(program) = board.program().cloned() else { return Ok(None) };
        let fill = |part: &Budget| {
            let whole = board.whole(part, &Default::default());
            let (game, _) = whole.map_err(|error| error.downcast().unwrap_or(Exhausted::Work))?;
            match game.synthesize(part) {
                Err(SynthesisError::Exhausted(cause)) => Err(cause),
                other => Ok(other.ok()),
            }
        };
        Ok(budget.attempt(STEPS, fill)?.flatten().map(|synthesis| Filled { program, synthesis }))
    }

    pub(super) fn board(&self) -> Option<Arc<dyn Board>> {
        let source = Source::new(self.program.file(), self.synthesis.text());
        program::read(source, &[]).ok().map(|(program, _)| ProgramBoard::of(program))
    }

    pub(super) fn never_ends(&self) -> bool {
        self.synthesis.ending == Some(Ending::Never)
    }

    /// What qualifies the verdict, and a sentence about it.
    pub(super) fn ending(&self) -> (&'static str, Option<String>) {
        match self.never_ends() && self.program.ensure.is_none() {
            true => {
                (" only by never ending", Some("A play that never ends counts as hers.".into()))
            }
            false => ("", None),
        }
    }

    pub(super) fn code(&self, is_full: bool) -> Code {
        let lines = Vec::from_iter(self.synthesis.text().lines());
        let mut rows = Vec::new();
        for change in &self.synthesis.changes {
            for (at, line) in lines[change.after.clone()].iter().enumerate() {
                let place = if at == 0 {
                    format!("line {}", change.before.start + 1)
                } else {
                    String::new()
                };
                rows.push(Row::from([Text::of(place, Tone::Faint), printable(line).into()]));
            }
        }
        let is_shown = is_full || rows.len() <= MOST_LINES;
        let blocks = match is_shown {
            _ if rows.is_empty() => Vec::new(),
            true => vec![
                Block::prose("`cfgame synthesize` fills them so:"),
                Block::Table(Table { rows, left_out: 0 }),
            ],
            false => vec![Block::prose(format!(
                "`cfgame synthesize` fills them with {}.",
                counted(rows.len(), "line")
            ))],
        };
        Code { blocks, is_shown }
    }
}
