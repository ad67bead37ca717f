//! What a program remembers: its calls with their locals, and its events.

use crate::program::{Machine, Standing, Variable};
use crate::tui::panes::scene::Scene;
use crate::tui::row::Row;
use crate::tui::sheet::{Selection, Sheet};
use crate::tui::theme::Ink;
use crate::tui::views::View;

const MOST_CELLS: usize = 400;
/// Of a deeper stack, only the innermost calls are listed.
const MOST_CALLS: usize = 200;
const MOST_EVENTS: usize = 200;

/// `3 (was 2)`, or `[3, 4, 5]` with the cells that have changed lit.
pub(super) fn value(scene: Scene, now: &Variable, before: Option<&Variable>) -> Row {
    let was = |at: usize| before?.values.get(at).copied().filter(|&was| was != now.values[at]);
    let ink = |at| if was(at).is_some() { Ink::Lit } else { Ink::Strong };
    if !now.is_array {
        let remark = was(0).map(|was| format!(" (was {})", now.spell(was)));
        return scene.row().with(now.value_text(), ink(0)).faint(remark.unwrap_or_default());
    }
    let cells = now.values.iter().take(MOST_CELLS).enumerate();
    let cells = cells.map(|(at, &value)| scene.row().with(now.glyph(value), ink(at)));
    let row = cells.reduce(|row, cell| row.faint(", ").then(cell)).unwrap_or(scene.row());
    let end = if now.values.len() > MOST_CELLS { ", …]" } else { "]" };
    scene.row().faint("[").then(row).faint(end)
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

/// As many as fit.
pub(in crate::tui::panes) fn latest_events(scene: Scene, machine: &Machine) -> Vec<Row> {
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
    let mut most = count.min(MOST_EVENTS);
    let mut rows = spelt(most);
    while rows.len() > scene.height.max(1) && most > 1 {
        most = most * 3 / 4;
        rows = spelt(most);
    }
    if count == 0 { scene.aside("no event yet") } else { rows }
}

pub(in crate::tui::panes) fn events<'a>(scene: Scene<'a>, machine: &'a Machine) -> Sheet<'a> {
    let note = match machine.language() {
        Some(Standing::Inside) => scene.row().faint("accepted so far"),
        Some(Standing::Outside) => scene.row().faint("not accepted yet"),
        Some(Standing::Lost) => scene.row().with("rejected for good", Ink::Alert),
        None => scene.row(),
    };
    Sheet::text(latest_events(scene, machine)).note(note)
}
