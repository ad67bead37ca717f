//! Who wins where: the places of the source, and a table of the positions at the selected one.

use std::sync::Arc;

use super::parts::{VERDICT_WIDTH, awaiting, extent, verdict};
use crate::board::Turn;
use crate::explain::goal;
use crate::game::Player;
use crate::tui::panes::scene::Scene;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::state::RegionList;
use crate::tui::theme::Ink;
use crate::tui::views::Pane;

/// Columns are as wide as the first so many positions of a place need.
const MEASURED: usize = 16;
const MOST_COLUMNS: usize = 24;

pub(in crate::tui::panes) fn sheet(scene: Scene) -> Sheet {
    let Some(list) = &scene.state.trees.region else { return awaiting(scene) };
    if list.items.is_empty() {
        return Sheet::text(scene.aside("No choice is left, and so no position to win."));
    }
    let place = list.place_of(scene.state.selected(Pane::Places));
    let items = list.places[place].items.clone();
    let reached = move |item: usize| &list.positions.all[list.items[item]];
    let measured = Vec::from_iter(items.clone().take(MEASURED).map(|it| cells(&reached(it).turn)));
    let width = |text: &String| scene.row().plain(text).width();
    let widths = Vec::from_iter(measured[0].iter().enumerate().map(|(at, (name, _))| {
        let values = measured.iter().filter_map(|row| row.get(at)).map(|cell| &cell.1);
        values.chain([name]).map(width).max().unwrap_or(0)
    }));
    let line = move |first: Row, texts: Vec<String>, ink| {
        let cells = texts.into_iter().zip(&widths);
        let row = first.plain(" ").pad_to(VERDICT_WIDTH);
        cells.fold(row, |row, (text, &it)| {
            row.then(scene.row().with(text, ink).pad_to(it)).plain("  ")
        })
    };
    let mut head = places(scene, list, place);
    head.push(scene.divider(scene.row()));
    head.push(line(scene.row(), measured[0].iter().map(|it| it.0.clone()).collect(), Ink::Faint));
    // The positions of other places take no row.
    let rows = move |item: usize| {
        let row = items.contains(&item).then(|| {
            let values = cells(&reached(item).turn).into_iter().map(|cell| cell.1);
            line(verdict(scene, reached(item), 0), values.collect(), Ink::Plain)
        });
        Vec::from_iter(row)
    };
    let (positions, all) = (Arc::clone(&list.positions), Arc::clone(&list.items));
    let sheet = Sheet::paragraphs(all.len(), rows).head(head).note(extent(scene, &list.positions));
    sheet.texts(move |item| positions.all[all[item]].turn.summary())
}

/// Those around the `selected` one, each with how many of its positions each player wins.
fn places(scene: Scene, list: &RegionList, selected: usize) -> Vec<Row> {
    let most = (scene.height / 4).max(1);
    let first = selected.saturating_sub(most / 2).min(list.places.len().saturating_sub(most));
    let shown = list.places.iter().enumerate().skip(first).take(most);
    let rows = shown.map(|(at, place)| {
        let wins = [Player::Refuter, Player::Prover].into_iter().zip(place.counts);
        let wins = wins.fold(scene.row(), |row, (player, count)| {
            row.plain("  ").player(player).plain(format!(" wins {count:<4}"))
        });
        let (mark, ink) = if at == selected { ("▸ ", Ink::Lit) } else { ("  ", Ink::Plain) };
        scene.row().with(mark, ink).faint("at ").with(&place.name, ink).against(wins, scene.width)
    });
    rows.collect()
}

/// The name and the value of each column.
fn cells(turn: &Turn) -> Vec<(String, String)> {
    let mut cells = match turn.machine() {
        None => vec![("form".to_owned(), turn.summary())],
        Some(machine) => {
            let locals = machine.frames().next().into_iter().flat_map(|frame| frame.locals);
            let variables = machine.globals().into_iter().chain(locals).take(MOST_COLUMNS);
            let calls = ("calls".to_owned(), machine.depth().to_string());
            variables.map(|it| (it.name.clone(), it.value_text())).chain([calls]).collect()
        }
    };
    let has_goal = turn.configuration().is_some_and(|it| it.goal_state().is_some());
    cells.extend(has_goal.then(|| ("owes".to_owned(), goal::owed(turn).join(" · "))));
    cells
}
