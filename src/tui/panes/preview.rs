//! The best play after the selected move: each move with what it does, and how the play ends.

use super::lasso::{self, Part};
use super::scene::Scene;
use super::{parts, why};
use crate::analysis::LineEnd;
use crate::explain::preview::Preview;
use crate::game::counted;
use crate::tui::row::Row;
use crate::tui::theme::{Ink, badge};

/// With less room, what a move does is left out.
const NARROWEST_EFFECT: usize = 8;

/// At most `room` rows. Moves from the middle go first, and those of a loop last.
pub(super) fn rows(scene: Scene, preview: &Preview, room: usize) -> Vec<Row> {
    let line = &preview.line;
    let closed = if let LineEnd::Loop(closed) = line.end { Some(closed) } else { None };
    let mut end = closed.map_or(Vec::new(), |closed| lasso::closing(scene, closed, scene.width));
    let trace =
        preview.trace.iter().map(|it| scene.row().faint("trace  ").then(why::row(scene, it)));
    end.extend(trace.flat_map(|row| row.wrap_within(scene.width, 7, 2)));
    let sentence = |it: &String| parts::quoting(scene.row(), it).wrap_within(scene.width, 0, 3);
    end.extend(preview.ending.iter().flat_map(sentence));
    let count = line.moves.len();
    let shown = room.saturating_sub(end.len()).max(room / 2).min(count);
    let (first, last) = match closed {
        _ if shown == count => (count, 0),
        Some(closed) if closed.moves < shown => (shown - 1 - closed.moves, closed.moves),
        _ => (shown.saturating_sub(1), 0),
    };
    let listed = Vec::from_iter((0..first).chain(count - last..count));
    let part = |at: usize| closed.map(|closed| Part::of(closed, count - 1 - at));
    let lead = |part: Option<Part>| part.map_or(scene.row(), |part| part.line(scene));
    let digits = line.last.ply().to_string().len();
    let spelt = |at: usize| {
        let (turn, option) = &line.moves[at];
        let row = lead(part(at)).faint(format!("{:>digits$}. ", turn.ply() + 1));
        let mover = turn.player().into_iter();
        let row = mover.fold(row, |row, it| row.with(badge(it), Ink::Of(it)).plain(" "));
        let row = row.then(parts::option(scene.theme, turn, *option));
        row.when(preview.marked_ply == Some(turn.ply()), |row| row.with(" ✗", Ink::Alert))
    };
    let moves = Vec::from_iter(listed.iter().map(|&at| spelt(at)));
    let widest = moves.iter().map(Row::width).max().unwrap_or(0);
    let column = widest.min(scene.width * 2 / 3) + 2;
    let mut rows = Vec::from_iter(moves.into_iter().zip(listed).map(|(row, at)| {
        let room = scene.width.saturating_sub(column.max(row.width() + 2));
        let effect = scene.row().faint(&preview.effects[at]);
        // Forms begin alike, so it is their start that goes.
        let effect = match effect.width().checked_sub(room + 1) {
            Some(excess) if line.last.form().is_some() => {
                scene.row().faint("…").then(effect.split_at(excess + 2).1)
            }
            _ => effect,
        };
        let effect = effect.clip(room);
        row.when(room >= NARROWEST_EFFECT, |row| row.plain("  ").pad_to(column).then(effect))
    }));
    if first + last < count && shown > 0 {
        let left_out = format!("{:>digits$}  {}", "…", counted(count - first - last, "more move"));
        let is_inside = last == 0 && closed.is_some();
        let part = if is_inside { Some(Part::Later) } else { part(first) };
        rows.insert(first, lead(part).faint(left_out));
    }
    rows.extend(end);
    if rows.len() > room {
        rows.truncate(room);
        let last = rows.pop().map(|last| last.faint(" …").clip(scene.width));
        rows.extend(last);
    }
    rows
}
