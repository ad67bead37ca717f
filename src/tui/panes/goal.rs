//! What `ensure` asks of every play, what prover owes now, and the trace so far.

use super::parts;
use super::scene::Scene;
use crate::explain::goal;
use crate::game::counted;
use crate::game::ensure::Notation;
use crate::tui::row::Row;
use crate::tui::sheet::{Selection, Sheet};
use crate::tui::theme::Ink;

const LABEL_WIDTH: usize = 8;
const MOST_LINES: usize = 2000;
const MOST_REQUIREMENTS: usize = 12;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let width = scene.width.saturating_sub(LABEL_WIDTH);
    let labelled = |label: &'static str, rows: Vec<Row>| {
        let lead = move |at| scene.row().faint(if at == 0 { label } else { "" });
        rows.into_iter().enumerate().map(move |(at, row)| lead(at).pad_to(LABEL_WIDTH).then(row))
    };
    let all = scene.session.board().ensure().map_or(&[][..], |it| &it.requirements);
    let asked = all.iter().take(MOST_REQUIREMENTS).map(goal::requirement);
    let asked = asked.map(|it| parts::quoting(scene.row(), &it));
    let more = all.len().checked_sub(MOST_REQUIREMENTS + 1).map(|it| format!("{} more", it + 1));
    let asked = parts::flowing(asked.chain(more.map(|it| scene.row().faint(it))), " · ", width);
    let rows = labelled("owes", owed(scene, width)).chain(labelled("trace", trace(scene, width)));
    // What is owed changes with every move, so it keeps its room before the formulas do.
    let rows = Vec::from_iter(rows);
    let room = scene.height.saturating_sub(rows.len()).max(1);
    let note = scene.row().when(asked.len() > room, |row| row.keyed("`d` shows all", Ink::Faint));
    Sheet::text(labelled("ensure", asked).take(room).chain(rows).collect()).note(note)
}

fn owed(scene: Scene, width: usize) -> Vec<Row> {
    let waits = scene.session.studies().waits.get().known();
    let waits = waits.filter(|_| !scene.state.hides_values).map_or(&[][..], |it| it);
    let spelt = |owed: &String| {
        let bound = waits.iter().find(|wait| wait.0 == *owed);
        let bound = bound.map(|wait| format!(" within {}", counted(wait.1, "move")));
        scene.row().with(owed, Ink::Lit).plain(bound.unwrap_or_default())
    };
    let owed = match parts::known(scene.theme, scene.session.studies().owed.get()) {
        Ok(owed) => owed,
        Err(unknown) => return vec![unknown],
    };
    match parts::flowing(owed.iter().map(spelt), " · ", width) {
        rows if rows.is_empty() => vec![scene.row().faint("nothing beyond that")],
        rows => rows,
    }
}

/// The goals that are no formulas, as they are written.
pub(super) fn automaton(scene: Scene) -> Sheet {
    let all = scene.session.board().ensure().map_or(&[][..], |it| &it.requirements);
    let lines = all.iter().filter(|it| it.notation != Notation::Ltl).flat_map(|it| it.text.lines());
    let lines = Vec::from_iter(lines.take(MOST_LINES));
    let len = lines.len();
    let rows =
        move |index: usize| scene.row().plain(lines[index].trim()).wrap_within(scene.width, 4, 3);
    Sheet::paragraphs(len, rows).selection(Selection::None)
}

/// The latest events of a program. The form of a game shows its own letters.
fn trace(scene: Scene, width: usize) -> Vec<Row> {
    let machine = scene.session.machine().filter(|it| !it.program().events.is_empty());
    let scene = Scene { width, height: 1, ..scene };
    machine.map_or(Vec::new(), |machine| super::program::variables::latest_events(scene, machine))
}
