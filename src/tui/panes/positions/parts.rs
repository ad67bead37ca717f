//! What the panes of positions share.

use crate::analysis::{Positions, Reached};
use crate::game::counted;
use crate::tui::panes::parts;
use crate::tui::panes::scene::Scene;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::views::View;

/// What `○ refuter wins in 10` takes, and a gap.
pub(super) const VERDICT_WIDTH: usize = 22;

pub(super) fn awaiting(scene: Scene) -> Sheet {
    scene.awaiting("The positions from here are", scene.session.studies().positions.get())
}

pub(super) fn extent(scene: Scene, positions: &Positions) -> Row {
    let count = counted(positions.all.len(), "position");
    let which = if positions.is_complete { "all" } else { "the nearest" };
    scene.row().faint(format!("{which} {count} from here"))
}

/// Counted from `moves_before` moves earlier.
pub(super) fn verdict(scene: Scene, reached: &Reached, moves_before: u32) -> Row {
    match &reached.verdict {
        _ if scene.state.hides_values && scene.state.view == View::Trees => scene.row(),
        Some(it) => parts::verdict(scene.theme, it.winner, it.distance.as_ref(), moves_before),
        None => scene.row().faint("winner not known"),
    }
}
