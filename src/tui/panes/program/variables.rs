//! What a program remembers: its globals, its calls with their locals, and its events.

use crate::program::{Machine, Program, Standing, Value, Variable};
use crate::tui::panes::scene::Scene;
use crate::tui::row::Row;
use crate::tui::sheet::{Selection, Sheet};
use crate::tui::theme::Ink;
use crate::tui::views::View;

const MOST_CELLS: usize = 400;
/// Of a deeper stack, only the innermost calls are listed.
const MOST_CALLS: usize = 200;
const MOST_EVENTS: usize = 200;

pub(in crate::tui::panes) fn globals<'a>(scene: Scene<'a>, machine: &'a Machine) -> Sheet<'a> {
    let (now, before) =
        (machine.globals(), scene.session.machine_before().unwrap_or(machine).globals());
    let name_width =
        now.iter().map(|it| it.name.chars().count()).max().unwrap_or(0).min(scene.width / 3);
    let rows = now.iter().zip(&before).flat_map(|(now, before)| {
        let mark = scene.row().with(if now == before { " " } else { "•" }, Ink::Lit);
        let name = mark.plain(&now.name).pad_to(name_width + 1).faint(" = ");
        match columns(machine.program(), now) {
            Some(columns) => grid(scene, name, now, before, columns),
            None => {
                let indent = name.width();
                name.then(value(scene, now, Some(before))).wrap(scene.width, indent)
            }
        }
    });
    let note = scene.row().when(now != before, |row| row.with("•", Ink::Lit).faint(" changed"));
    Sheet::text(rows.collect()).note(note)
}

fn cell(scene: Scene, now: Value, before: Option<&Value>, is_in_grid: bool) -> Row {
    let ink = match before {
        Some(&before) if before != now => Ink::Lit,
        _ if is_in_grid && now.raw() == 0 => Ink::Faint,
        _ => Ink::Plain,
    };
    scene.row().with(now.to_string(), ink)
}

/// `3 (was 2)`, or `[3, 4, 5]`.
fn value(scene: Scene, now: &Variable, before: Option<&Variable>) -> Row {
    let was = |at: usize| before.and_then(|before| before.values.get(at));
    let cells = now.values.iter().take(MOST_CELLS).enumerate();
    let cells = cells.map(|(at, &value)| cell(scene, value, was(at), false));
    let row = cells.reduce(|row, cell| row.faint(", ").then(cell)).unwrap_or(scene.row());
    let row = row.when(now.values.len() > MOST_CELLS, |row| row.faint(", …"));
    match was(0) {
        _ if now.is_array => scene.row().faint("[").then(row).faint("]"),
        Some(was) if *was != now.values[0] => row.faint(format!(" (was {was})")),
        _ => row,
    }
}

/// An array is a board if a constant gives its width, or if it is a square.
fn columns(program: &Program, array: &Variable) -> Option<usize> {
    let length = Some(array.values.len()).filter(|length| (4..=MOST_CELLS).contains(length))?;
    let named = program.constants.iter().filter(|it| matches!(&*it.name, "WIDTH" | "COLUMNS"));
    let mut named = named.filter_map(|constant| usize::try_from(constant.value.raw()).ok());
    let square = Some(length.isqrt()).filter(|side| side * side == length && length >= 9);
    named.find(|&width| (2..length).contains(&width) && length % width == 0).or(square)
}

fn grid(scene: Scene, name: Row, now: &Variable, before: &Variable, columns: usize) -> Vec<Row> {
    let width = now.values.iter().map(|value| value.to_string().len()).max().unwrap_or(0);
    let indent = scene.row().pad_to(name.width());
    let lines = now.values.chunks(columns).zip(before.values.chunks(columns)).enumerate();
    let line = |(at, (cells, were)): (usize, (&[Value], &[Value]))| {
        let mut row = if at == 0 { name.clone() } else { indent.clone() };
        for (&value, was) in cells.iter().zip(were) {
            let cell = cell(scene, value, Some(was), true);
            row = row.plain(" ".repeat(width - cell.width())).then(cell).plain(" ");
        }
        let first = at * columns;
        row.with(format!(" {first}–{}", first + columns - 1), Ink::Border)
    };
    lines.map(line).collect()
}

pub(in crate::tui::panes) fn calls<'a>(scene: Scene<'a>, machine: &'a Machine) -> Sheet<'a> {
    let frames: Vec<_> = machine.frames().take(MOST_CALLS).collect();
    // What changed is told of the innermost call, if it was there before.
    let before = scene.session.machine_before().filter(|before| before.depth() >= machine.depth());
    let before =
        before.and_then(|it| it.frames().nth((it.depth() - machine.depth()).min(MOST_CALLS)));
    let before = before.filter(|it| it.function == frames[0].function).map(|it| it.locals);
    let (len, depth) = (frames.len(), machine.depth());
    let rows = move |index: usize| {
        let frame = &frames[index];
        let name =
            scene.row().with(frame.function, if index == 0 { Ink::Strong } else { Ink::Plain });
        let before = before.as_deref().filter(|_| index == 0).unwrap_or_default();
        with_locals(scene, name.faint(format!(":{} ", frame.line)), &frame.locals, before)
    };
    let note = scene.row().when(depth > 2, |row| row.faint(format!("{depth} deep")));
    let is_chosen = scene.state.view == View::Contracts;
    Sheet::paragraphs(len, rows)
        .selection(if is_chosen { Selection::Always } else { Selection::WhenFocused })
        .note(note)
}

/// `update:12  n=3 k=1`.
fn with_locals(scene: Scene, place: Row, locals: &[Variable], before: &[Variable]) -> Vec<Row> {
    let mut rows = vec![place];
    for local in locals {
        let was = before.iter().find(|it| it.name == local.name);
        let spelt = scene.row().faint(format!(" {}=", local.name)).then(value(scene, local, was));
        let last = rows.pop_if(|last| last.width() + spelt.width() <= scene.width);
        rows.push(last.unwrap_or(scene.row().pad_to(1)).then(spelt));
    }
    rows
}

pub(in crate::tui::panes) fn events<'a>(scene: Scene<'a>, machine: &'a Machine) -> Sheet<'a> {
    let count = machine.event_count();
    let old = scene.session.machine_before().map_or(count, Machine::event_count);
    let spelt = |most: usize| {
        let events = machine.events(most);
        let first = count - events.len();
        let start = scene.row().when(first > 0, |row| row.faint(format!("{first} … ")));
        let add = |row: Row, (at, event)| {
            row.with(event, if at < old { Ink::Plain } else { Ink::Lit }).plain(" ")
        };
        (first..).zip(events).fold(start, add).wrap(scene.width, 0)
    };
    // As many of the latest as fit.
    let mut most = count.min(MOST_EVENTS);
    let mut rows = spelt(most);
    while rows.len() > scene.height.max(1) && most > 1 {
        most = most * 3 / 4;
        rows = spelt(most);
    }
    let note = match machine.language() {
        Some(Standing::Inside) => scene.row().faint("accepted so far"),
        Some(Standing::Outside) => scene.row().faint("not accepted yet"),
        Some(Standing::Lost) => scene.row().with("rejected for good", Ink::Alert),
        None => scene.row(),
    };
    Sheet::text(if count == 0 { scene.aside("none yet") } else { rows }).note(note)
}
