//! The moves of a loop, with a line down their left side that leads from the last back to the first.

use super::parts;
use super::scene::Scene;
use crate::board::Loop;
use crate::explain::preview::repetition;
use crate::tui::row::Row;
use crate::tui::theme::Ink;

pub(super) const WIDTH: usize = 3;

/// Where a row stands in a lasso.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Stem,
    First,
    Later,
}

impl Part {
    /// Of the move that has `later` moves after it, up to the one that closes the loop.
    pub(super) fn of(closed: Loop, later: usize) -> Part {
        match (later + 1).cmp(&closed.moves) {
            std::cmp::Ordering::Less => Part::Later,
            std::cmp::Ordering::Equal => Part::First,
            std::cmp::Ordering::Greater => Part::Stem,
        }
    }

    /// Of the further rows of the same move.
    pub(super) fn continued(self) -> Part {
        if self == Part::Stem { self } else { Part::Later }
    }

    pub(super) fn line(self, scene: Scene) -> Row {
        let drawn = match self {
            Part::Stem => "",
            Part::First => "╭▸",
            Part::Later => "│",
        };
        scene.row().with(drawn, Ink::Lit).pad_to(WIDTH)
    }
}

/// `╰─ for ever, 1 call deeper each time: ○ refuter wins`.
pub(super) fn closing(scene: Scene, closed: Loop, width: usize) -> Vec<Row> {
    let repeated = repetition(&**scene.session.board(), closed);
    let row = scene.row().with(format!("╰─ {repeated}"), Ink::Lit);
    row.plain(": ").then(parts::wins(scene.theme, closed.winner).bold()).wrap(width, WIDTH)
}
