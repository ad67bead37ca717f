//! What the game is about, and below it the tree of moves, with variations indented.

use super::lasso::{self, Part};
use super::parts;
use super::scene::Scene;
use crate::explain::narration::aim;
use crate::session::{Description, NodeId};
use crate::tui::row::Row;
use crate::tui::sheet::{Selection, Sheet};
use crate::tui::theme::{Ink, badge};
use crate::tui::views::View;

const DEEPEST_INDENT: usize = 6;
const NUMBER_WIDTH: usize = 4;
/// About what the three lines of an entry hold. To spell a longer form would slow every frame.
const MOST_SYMBOLS: usize = 48;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let history = scene.session.history();
    let outline = history.outline();
    let current = outline.iter().position(|&(id, _)| id == history.current());
    let len = outline.len();
    let closed = scene.session.node().closed_loop;
    let in_loop = history.line_to(history.current()).take(closed.map_or(0, |it| it.moves));
    let in_loop: Vec<_> = in_loop.collect();
    let first = outline.iter().position(|it| Some(&it.0) == in_loop.last());
    let moves = Sheet::paragraphs(len, move |index| {
        let Some(closed) = closed else { return entry(scene, outline[index]) };
        // A variation may stand between two moves of the loop.
        let part = match first.zip(current) {
            Some((first, _)) if index == first => Part::First,
            Some((first, last)) if (first..=last).contains(&index) => Part::Later,
            _ => Part::Stem,
        };
        let narrower = Scene { width: scene.width.saturating_sub(lasso::WIDTH), ..scene };
        let lead = |at| if at == 0 { part } else { part.continued() }.line(scene);
        let rows = entry(narrower, outline[index]).into_iter().enumerate();
        let closing = (Some(index) == current).then(|| lasso::closing(scene, closed, scene.width));
        rows.map(|(at, row)| lead(at).then(row)).chain(closing.into_iter().flatten()).collect()
    });
    // The description stays for as long as the moves leave room for it.
    let room = scene.height.saturating_sub(moves.rows_wanted(scene.height));
    let mut about = description(scene, room);
    if len == 1
        && history.comment(history.current()).is_empty()
        && !description(scene, scene.height).is_empty()
    {
        let is_cut = description(scene, scene.height + 1).len() > scene.height;
        let note = scene.row().when(is_cut, |row| row.keyed("`d` shows all", Ink::Faint));
        return Sheet::text(description(scene, scene.height)).title("About").note(note);
    }
    about.extend((!about.is_empty() && about.len() < room).then(|| scene.row()));
    moves.selection(Selection::Always).anchor(current).head(about)
}

/// The introduction and the exercise in at most `room` rows. The exercise has the first claim.
fn description(scene: Scene, room: usize) -> Vec<Row> {
    let exercise = exercise(scene);
    let is_fresh = scene.session.history().len() == 1;
    let is_wanted = scene.state.view == View::Play && scene.state.lesson.is_none();
    if !is_wanted || (room < exercise.len() && !is_fresh) {
        return Vec::new();
    }
    let room = room.saturating_sub(exercise.len());
    let words = Description::of(&**scene.session.board()).introduction.split_whitespace();
    let mut introduction = words.take(scene.width * room).collect::<Vec<_>>().join(" ");
    // What is asked of a grammar matters more than the comment at its top.
    if scene.game.syntax().is_some() && exercise.is_empty() {
        introduction = format!("{} {introduction}", aim(&**scene.session.board()));
    }
    let mut rows = parts::quoting(scene.row(), &introduction).wrap_within(scene.width, 0, room + 1);
    rows.retain(|row| row.width() > 0);
    if rows.len() > room {
        rows.truncate(if room < 2 || !is_fresh { 0 } else { room });
        let last = rows.pop().map(|last| last.plain(" …").clip(scene.width));
        rows.extend(last);
    }
    [rows, exercise].concat()
}

pub(super) fn exercise(scene: Scene) -> Vec<Row> {
    let exercise = Description::of(&**scene.session.board()).exercise;
    exercise.map_or(Vec::new(), |exercise| parts::exercise(scene.theme, exercise, scene.width))
}

fn entry(scene: Scene, (id, depth): (NodeId, usize)) -> Vec<Row> {
    let history = scene.session.history();
    let guides = |last: &str| {
        let guides = "│ ".repeat(depth.clamp(1, DEEPEST_INDENT) - 1) + last;
        scene.row().when(depth > 0, |row| row.with(guides, Ink::Faint))
    };
    let width = scene.width.saturating_sub(guides("│ ").width());
    let mut lines = the_move(scene, id).wrap_within(width, NUMBER_WIDTH + 2, 3);
    if !history.comment(id).is_empty() {
        let comment =
            scene.row().pad_to(NUMBER_WIDTH).with(format!("“{}”", history.comment(id)), Ink::Lit);
        lines.extend(comment.wrap(width, NUMBER_WIDTH));
    }
    let guide =
        |at: usize| guides(if at == 0 && history.opens_variation(id) { "├ " } else { "│ " });
    lines.into_iter().enumerate().map(|(at, line)| guide(at).then(line)).collect()
}

fn the_move(scene: Scene, id: NodeId) -> Row {
    let history = scene.session.history();
    let turn = &history[id].turn;
    let Some((from, option)) = turn.earlier().next() else {
        let row = scene.row().faint("from").pad_to(NUMBER_WIDTH + 2);
        let Some((game, position)) = turn.form() else { return row.plain("main()") };
        let form = position.form();
        let shown = parts::form(scene.theme, game, &form[..form.len().min(MOST_SYMBOLS)]);
        return row.then(shown).when(form.len() > MOST_SYMBOLS, |row| row.faint(" …"));
    };
    let number = scene.row().faint(format!("{}. ", turn.ply())).pad_to(NUMBER_WIDTH);
    let mover = from.player().into_iter();
    let row = mover.fold(number, |row, mover| row.with(badge(mover), Ink::Of(mover)).plain(" "));
    let row = row.then(parts::option(scene.theme, &from, option));
    let row = row.when(history.opens_variation(id), |row| row.faint("  instead"));
    match turn.outcome() {
        _ if !scene.state.hides_values && history.is_blunder(id) => {
            row.with("  ?? loses", Ink::Alert)
        }
        Some(winner) => row.plain("  ").then(parts::wins(scene.theme, winner)),
        None => row,
    }
}
