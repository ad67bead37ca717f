//! The user's tables for the blind holes, and refuter's answer to them.

use crate::explain::tables::{standing, values_seen};
use crate::game::Player;
use crate::program::{Attempt, Program};
use crate::tui::panes::scene::Scene;
use crate::tui::panes::{parts, preview};
use crate::tui::row::Row;
use crate::tui::sheet::{Selection, Sheet};
use crate::tui::state::TableRow;
use crate::tui::theme::Ink;
use crate::tui::views::Pane;

const INTRODUCTION: &str = "A blind hole sees only its using list. Give each entry an option with \
    `←` `→` and `Enter`, or type an expression for the whole hole with `=`.";
/// The column of options starts where the first so many rows need it to.
const MEASURED: usize = 32;

pub(in crate::tui::panes) fn tables(scene: Scene) -> Sheet {
    let answer = scene.session.studies().tables.get();
    let Some(program) = scene.session.what_if().board().program() else {
        return Sheet::text(Vec::new());
    };
    // It holds the place of the first open entry, and so keeps the selection there.
    let unknown = parts::known(scene.theme, answer).err();
    let rows = TableRow::all(scene.session);
    let widest = rows.iter().take(MEASURED).map(|&row| key(scene, program, row).width()).max();
    let column = widest.unwrap_or(0).min(scene.width * 2 / 3);
    let (len, selected) =
        (rows.len() + usize::from(unknown.is_some()), scene.state.selected(Pane::Tables));
    let row = move |index: usize| {
        if index == rows.len() {
            return Vec::from_iter(unknown.clone());
        }
        let is_selected = index == selected.min(len - 1);
        let value = match (rows[index], rows[index].attempt(scene.state.option_offset)) {
            (TableRow::Filled(_), Some(attempt)) => {
                scene.row().with(option(program, &attempt), Ink::Of(Player::Prover))
            }
            (_, Some(attempt)) if is_selected => {
                scene.row().with(format!("◂ {} ▸", option(program, &attempt)), Ink::Accent)
            }
            _ => scene.row().faint("open"),
        };
        key(scene, program, rows[index]).pad_to(column).plain("  ").then(value).wrap(scene.width, 4)
    };
    let mut head = scene.aside(INTRODUCTION);
    head.push(scene.divider(scene.row()));
    Sheet::paragraphs(len, row).selection(Selection::Always).head(head)
}

/// `line 7  low = 0, high = 3`.
fn key(scene: Scene, program: &Program, row: TableRow) -> Row {
    let seen = match row {
        TableRow::Filled(Attempt::Expression(..)) => &[][..],
        TableRow::Filled(Attempt::Entry(_, seen, _)) => seen,
        TableRow::Open(entry) => &entry.seen,
    };
    let line = program.choices[row.hole().index()].line;
    scene.row().faint(format!("line {line}  ")).plain(values_seen(program, row.hole(), seen))
}

fn option(program: &Program, attempt: &Attempt) -> String {
    match attempt {
        Attempt::Expression(_, text) => text.clone(),
        Attempt::Entry(hole, _, option) => program.describe_option(*hole, *option),
    }
}

pub(in crate::tui::panes) fn answer(scene: Scene) -> Sheet {
    let answer = scene.session.studies().tables.get();
    let Some((tables, told)) = answer.known() else { return scene.awaiting("It is", answer) };
    let can_win = scene.session.evaluator().start.known().filter(|_| !scene.state.hides_values);
    let ink = match told {
        Some(_) => Ink::Of(Player::Refuter),
        None if tables.open.is_empty() => Ink::Of(Player::Prover),
        None => Ink::Plain,
    };
    let mut rows = scene.row().with(standing(tables, can_win.copied()), ink).wrap(scene.width, 0);
    let room = scene.height.saturating_sub(rows.len());
    match (told, scene.state.table_row(scene.session)) {
        (Some(told), _) => rows.extend(preview::rows(scene, told, room)),
        (None, Some(TableRow::Open(entry))) if entry.turn.ply() > 0 => {
            let moves = entry.turn.moves_since(0);
            let moves =
                moves.iter().map(|(turn, option)| parts::option(scene.theme, turn, *option));
            let lead = scene.row().faint("The selected entry is first needed after");
            rows.extend(parts::flowing([lead].into_iter().chain(moves), "  ", scene.width));
        }
        _ => {}
    }
    Sheet::text(rows)
}
