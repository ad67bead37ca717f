//! The automaton with its current states lit: a diagram if all of it fits, and otherwise the
//! pattern that it was made from, or a list.

use super::scene::Scene;
use super::{parts, pattern, transitions};
use crate::game::{Pattern, State, Symbol};
use crate::tui::pictures::{self, Diagram};
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;

/// Of more current states, only the first have their edges spelt out.
const MOST_SPELT: usize = 4;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let (current, count) = (scene.session.position().states(), scene.game.automaton.state_count());
    let ignored = ignored_letters(scene);
    let height = scene.height.saturating_sub(ignored.len());
    let whole = pictures::automaton::diagram(scene.game, current, scene.width, height);
    match (whole, &scene.game.pattern) {
        (Some(Diagram { rows, .. }), _) => {
            let rows = centred(scene, rows);
            let elided = elided_edges(scene, &rows);
            Sheet::text([rows, elided, ignored].concat()).in_the_middle().note(note(scene))
        }
        (None, Some(Pattern::Regex(text) | Pattern::Avoid(text))) => pattern::sheet(scene, text),
        (None, None) => Sheet::paragraphs(count, move |index| state(scene, State::new(index)))
            .anchor(current.iter().next().map(State::index))
            .foot(ignored)
            .note(note(scene)),
    }
}

fn note(scene: Scene) -> Row {
    let current = scene.session.position().states();
    let states = parts::states(scene.theme, scene.game, current, scene.width.saturating_sub(18));
    if current.is_empty() {
        scene.row().faint("no state is left")
    } else {
        scene.row().faint("in ").then(states)
    }
}

fn ignored_letters(scene: Scene) -> Vec<Row> {
    let ignored = pictures::automaton::ignored(scene.game);
    let names: Vec<_> = ignored.iter().map(|&it| scene.game.spell(Symbol::Letter(it))).collect();
    let row = scene.row().faint("no effect: ").faint(names.join(", "));
    if names.is_empty() { Vec::new() } else { row.wrap_within(scene.width, 2, 2) }
}

/// The edges out of the current states whose labels the `diagram` cuts short.
fn elided_edges(scene: Scene, diagram: &[Row]) -> Vec<Row> {
    let drawn: String = diagram.iter().map(|row| row.text() + " \n").collect();
    let is_whole = |label: &str| {
        let label = scene.theme.transcribe(label);
        drawn.match_indices(&*label).any(|(at, _)| !drawn[at + label.len()..].starts_with(" +"))
    };
    let is_elided = |&q: &State| !edges(scene, q).iter().all(|(label, _)| is_whole(label));
    let current = scene.session.position().states().iter().take(MOST_SPELT);
    current.filter(is_elided).flat_map(|q| state(scene, q)).collect()
}

fn edges(scene: Scene, state: State) -> Vec<(String, State)> {
    pictures::automaton::edges(scene.game, state, scene.width / 2, 3 * scene.width)
}

/// A picture in the middle of the pane.
pub(super) fn centred(scene: Scene, picture: Vec<pictures::Row>) -> Vec<Row> {
    parts::centred(parts::picture(scene.theme, picture), scene.width)
}

/// `▸○ q0  a, b → q1;  c → q2`.
fn state(scene: Scene, state: State) -> Vec<Row> {
    let mut row = transitions::state(scene, state);
    for (at, (label, target)) in edges(scene, state).into_iter().enumerate() {
        row = row.faint(if at == 0 { "  " } else { ";  " }).plain(label);
        row = row.faint(" → ").plain(scene.game.spell_state(target));
    }
    row.wrap_within(scene.width, 5, (scene.height / 2).max(3))
}
