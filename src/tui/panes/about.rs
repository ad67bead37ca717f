//! What the game is about, and its exercise, which has the first claim to room.

use super::{Scene, parts};
use crate::session::Description;
use crate::session::narration::rules_of;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::Ink;

/// Less of an introduction says nothing.
const LEAST_ROWS: usize = 2;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let exercise = exercise(scene);
    let room = scene.height.saturating_sub(exercise.len());
    let words = Description::of(scene.game).introduction.split_whitespace();
    let mut introduction = words.take(scene.width * (room + 1)).collect::<Vec<_>>().join(" ");
    // What is asked of a grammar matters more than the comment at its top.
    if let Some(syntax) = scene.game.syntax().filter(|_| exercise.is_empty()) {
        introduction = format!("Read as {syntax}. {} {introduction}", rules_of(scene.game));
    }
    let mut rows = parts::quoting(scene.row(), &introduction).wrap_within(scene.width, 0, room + 1);
    rows.retain(|row| row.width() > 0);
    let is_cut = rows.len() > room;
    if is_cut {
        // Half an introduction would only keep the reader from the exercise.
        rows.truncate(if exercise.is_empty() { room } else { 0 });
        let last = rows.pop().map(|last| last.plain(" …").clip(scene.width));
        rows.extend(last);
    }
    let note = scene.row().when(is_cut, |row| row.keyed("`d` shows all", Ink::Faint));
    Sheet::text([rows, exercise].concat()).note(note)
}

pub(super) fn least_rows(scene: Scene) -> usize {
    exercise(scene).len().clamp(LEAST_ROWS, (scene.height / 2).max(LEAST_ROWS))
}

fn exercise(scene: Scene) -> Vec<Row> {
    let exercise = Description::of(scene.game).exercise;
    exercise.map_or(Vec::new(), |exercise| parts::exercise(scene.theme, exercise, scene.width))
}
