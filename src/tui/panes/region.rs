//! The winning region as an automaton over sentential forms.

use super::{Scene, parts};
use crate::explain::region::Region;
use crate::game::counted;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::Ink;

/// A state's edges take at most this many rows.
const MOST_EDGE_ROWS: usize = 4;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let answer = scene.session.studies().region.get();
    let Some(region) = answer.known() else {
        return scene.awaiting("The winning region is", answer);
    };
    let current = region.state_of(&scene.session.position().form());
    let mut head = scene.aside(&format!(
        "This automaton reads any form, starting in state 0, and the state it reaches says who wins. \
         The position leads to state {current}."
    ));
    head.push(scene.divider(scene.row()));
    let rows = move |index| state(scene, region, index, index == current);
    let note = scene.row().faint(counted(region.state_count(), "state"));
    Sheet::paragraphs(region.state_count(), rows).head(head).anchor(Some(current)).note(note)
}

fn state(scene: Scene, region: &Region, state: usize, is_current: bool) -> Vec<Row> {
    let indent = region.state_count().to_string().len() + 3;
    let number = match is_current {
        true => scene.row().with(format!("▸{state}◂"), Ink::Lit),
        false => scene.row().with(format!(" {state}"), Ink::Strong),
    };
    let heading = number.pad_to(indent).then(parts::wins(scene.theme, region.winner(state)));
    let heading = heading.pad_to(indent + 16).faint("such as ").then(parts::form(
        scene.theme,
        scene.game,
        &region.example(state),
    ));
    let mut edges = scene.row().pad_to(indent);
    for (at, (target, symbols)) in region.edges(state).into_iter().take(scene.width).enumerate() {
        edges = edges.faint(if at == 0 { "" } else { ",  " }).then(parts::form(
            scene.theme,
            scene.game,
            &symbols,
        ));
        edges = edges.faint(" → ").with(target.to_string(), Ink::Strong);
    }
    [vec![heading], edges.wrap_within(scene.width, indent, MOST_EDGE_ROWS)].concat()
}
