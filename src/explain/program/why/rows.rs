//! What the parts of an explanation share.

use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::game::{Player, capitalised};

pub(super) type Sections = Vec<Vec<Block>>;

/// How long the tables may be.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    pub(super) is_full: bool,
}

impl Rows {
    pub(super) fn most(self, usually: usize) -> usize {
        if self.is_full { usize::MAX } else { usually }
    }

    pub(super) fn table(self, rows: impl ExactSizeIterator<Item = Row>, usually: usize) -> Block {
        Block::Table(Table::first(rows, self.most(usually)))
    }
}

/// "Refuter wins", to go on from.
pub(super) fn wins(winner: Player) -> Text {
    Text::of(format!("{} wins", capitalised(winner)), Tone::Of(winner))
}

pub(super) fn line(number: usize) -> Text {
    Text::of(format!("line {number}"), Tone::Faint)
}
