//! The automaton with its current states lit: a diagram if it is small, and otherwise a list.

use super::{Scene, parts, transitions};
use crate::game::{State, Symbol};
use crate::tui::pictures;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let current = scene.session.position().states();
    let note = scene.row().faint("in ").then(parts::states(
        scene.theme,
        scene.game,
        current,
        scene.width.saturating_sub(16),
    ));
    let diagram = pictures::automaton::draw(scene.game, current, scene.width, scene.height);
    if let Some(diagram) = diagram.filter(|rows| rows.len() <= scene.height) {
        return Sheet::text(parts::picture(scene.theme, diagram)).note(note);
    }
    let sheet = Sheet::paragraphs(scene.game.automaton.state_count(), move |index| {
        state(scene, State::new(index))
    });
    sheet.anchor(current.iter().next().map(State::index)).note(note)
}

/// `▸● q0  a b → q1, c → q2`.
fn state(scene: Scene, state: State) -> Vec<Row> {
    let steps = scene.game.automaton.steps(state);
    let mut steps: Vec<_> = steps.iter().take(scene.width).collect();
    steps.sort_by_key(|step| step.1);
    let mut row = transitions::state(scene, state).plain(" ");
    for (at, group) in steps.chunk_by(|a, b| a.1 == b.1).enumerate() {
        let letters: Vec<_> = group.iter().map(|step| Symbol::Letter(step.0)).collect();
        row = row.faint(if at == 0 { " " } else { ", " }).faint(scene.game.spell_form(&letters));
        row = row.faint(" → ").plain(scene.game.spell_state(group[0].1));
    }
    row.wrap_within(scene.width, 5, (scene.height / 3).max(1))
}
