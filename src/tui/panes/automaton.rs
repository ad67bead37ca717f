//! The automaton with its current states lit: a diagram, or where there is no room for one, a list.

use super::{Scene, parts, transitions};
use crate::game::State;
use crate::tui::pictures::{self, Diagram};
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let (current, count) = (scene.session.position().states(), scene.game.automaton.state_count());
    let note = |lead: String| {
        let room = scene.width.saturating_sub(14 + lead.len());
        scene.row().faint(lead).then(parts::states(scene.theme, scene.game, current, room))
    };
    match pictures::automaton::diagram(scene.game, current, scene.width, scene.height) {
        Some(Diagram { rows, state_count }) if state_count == count => {
            Sheet::text(centred(scene, rows)).note(note("in ".to_owned()))
        }
        // One state of many says less than its line of the list.
        Some(Diagram { rows, state_count }) if state_count > 1 => {
            let note = scene.row().faint(format!("{state_count} of {count} states"));
            Sheet::text(centred(scene, rows)).note(note)
        }
        _ => Sheet::paragraphs(count, move |index| state(scene, State::new(index)))
            .anchor(current.iter().next().map(State::index))
            .note(note("in ".to_owned())),
    }
}

/// A picture in the middle of the pane.
pub(super) fn centred(scene: Scene, picture: Vec<pictures::Row>) -> Vec<Row> {
    let rows = parts::picture(scene.theme, picture);
    let margin = scene.width.saturating_sub(rows.iter().map(Row::width).max().unwrap_or(0)) / 2;
    rows.into_iter().map(|row| scene.row().pad_to(margin).then(row)).collect()
}

/// `▸○ q0  a, b → q1;  c → q2`.
fn state(scene: Scene, state: State) -> Vec<Row> {
    let edges = pictures::automaton::edges(scene.game, state, scene.width / 2, scene.width);
    let mut row = transitions::state(scene, state);
    for (at, (label, target)) in edges.into_iter().enumerate() {
        row = row.faint(if at == 0 { "  " } else { ";  " }).faint(label);
        row = row.faint(" → ").plain(scene.game.spell_state(target));
    }
    row.wrap_within(scene.width, 5, (scene.height / 3).max(1))
}
