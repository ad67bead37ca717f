//! The source, with the statement that runs next, the calls that wait, and the options of a choice.

use std::ops::Range;
use std::path::Path;

use super::{filled, studies};
use crate::game::Player;
use crate::program::Machine;
use crate::program::code::Among;
use crate::tui::panes::moves::Table;
use crate::tui::panes::scene::Scene;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::Ink;
use crate::tui::views::Pane;
use crate::tui::views::View;

const MOST_CALLERS_MARKED: usize = 16;

pub(in crate::tui::panes) fn sheet<'a>(scene: Scene<'a>, machine: &'a Machine) -> Sheet<'a> {
    let state = scene.state;
    let listing = if state.view == View::Holes { &state.unedited } else { &state.listing };
    let Some(listing) = listing else { return Sheet::text(Vec::new()) };
    let callers: Vec<_> =
        machine.frames().skip(1).take(MOST_CALLERS_MARKED).map(|it| it.line).collect();
    let is_played = !matches!(scene.state.view, View::Filled | View::WhatIf | View::Holes);
    let lit = if is_played { lit(scene, machine) } else { 0..0 };
    let has_failed = machine.end().is_some_and(|end| end.winner() == Player::Refuter);
    let repeated = scene.preview().map(|it| &it.repeated_lines);
    let is_focused = scene.state.focus == Pane::Source;
    let selected = is_focused.then(|| listing.line_at(scene.state.selected(Pane::Source)));
    let of_interest = selected.unwrap_or_else(|| line_of_interest(scene, machine));
    let rows = move |item: usize| {
        let line = listing.line_at(item);
        let is_current = is_played && line == machine.line();
        let is_replaced = scene.state.view == View::Filled && filled::replaces(scene, line);
        let mark = match () {
            _ if is_replaced => scene.row().with("−", Ink::Lit),
            _ if is_current && has_failed => scene.row().with("✗", Ink::Alert),
            _ if is_current => scene.row().with("▸", Ink::Lit),
            _ if repeated.is_some_and(|it| it.contains(&line)) => scene.row().with("↻", Ink::Lit),
            _ if is_played && callers.contains(&line) => scene.row().with("›", Ink::Faint),
            _ => scene.row(),
        };
        let is_whole = is_current || is_replaced || line == of_interest;
        let mut rows = listing.rows(scene.theme, item, (mark, is_whole), &lit, scene.width);
        if let Some(value) = (is_played && scene.inspected.is_none())
            .then(|| option_on(scene, machine, line))
            .flatten()
        {
            let fits = rows[0].width() + value.width() + 2 <= scene.width;
            rows[0] = rows[0].clone().when(fits, |row| row.against(value, scene.width));
        }
        if let Some(tag) = set_on(scene, machine, line) {
            rows = vec![rows.swap_remove(0).against(tag, scene.width)];
        }
        let ground = |row: Row| row.pad_to(scene.width).on(scene.theme.highlight());
        rows.into_iter().map(|row| row.when(is_current || is_replaced, ground)).collect()
    };
    let (searched, file) = (listing.clone(), Path::new(machine.program().file()).file_name());
    let note = scene.row().faint(file.unwrap_or_default().to_string_lossy());
    let sheet =
        Sheet::paragraphs(listing.len(), rows).texts(move |it| searched.text(it).to_owned());
    sheet.anchor(Some(listing.item_of(of_interest))).margin(scene.height / 4).note(note)
}

/// The line that the focused pane speaks of.
fn line_of_interest(scene: Scene, machine: &Machine) -> usize {
    let selected = scene.state.selected(scene.state.focus);
    let line = match scene.state.focus {
        Pane::Calls => machine.frames().nth(selected).map(|frame| frame.line),
        Pane::Filled => filled::line_in_source(scene),
        Pane::Tables => (scene.state.table_row(scene.session))
            .map(|row| machine.program().choices[row.hole().index()].line),
        Pane::Trials => studies::line_of_trial(scene, selected),
        _ => None,
    };
    line.unwrap_or(machine.line())
}

/// The selected block of a choice, or else the statement.
fn lit(scene: Scene, machine: &Machine) -> Range<usize> {
    let program = machine.program();
    let block = machine.choice().and_then(|choice| {
        let Among::Blocks(blocks) = &program.choices[choice.id.index()].among else {
            return None;
        };
        Some(blocks[*choice.options.get(scene.previewed_move()?)? as usize].0)
    });
    let span = block.unwrap_or(program.at(machine.pc()).span);
    // Of a block or a loop over several lines, the first is enough.
    span.start..span.start + span.of(program.text()).lines().next().map_or(0, str::len)
}

/// What `--set` has made of the constant on `line`, whose text still has the file's value.
fn set_on(scene: Scene, machine: &Machine, line: usize) -> Option<Row> {
    let program = machine.program();
    let mut here = program.constants.iter().filter(|it| it.line == line);
    let setting = here.find_map(|it| program.settings.iter().rfind(|set| set.name == it.name))?;
    Some(scene.row().with(format!("set to {}", setting.value), Ink::Lit))
}

/// The number and the value of the only option that starts on `line`.
fn option_on(scene: Scene, machine: &Machine, line: usize) -> Option<Row> {
    const MOST_OPTIONS: usize = 32;
    let count = Some(machine.choice()?.options.len()).filter(|&count| count <= MOST_OPTIONS)?;
    let mut here = (0..count).filter(|&option| machine.option_line(option) == line);
    let only = here.next().filter(|_| here.next().is_none())?;
    Some(Table::new(scene, count).tag(only))
}
