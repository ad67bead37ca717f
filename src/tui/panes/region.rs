//! The winning region as an automaton over sentential forms: a diagram, and its states as a list.

use super::scene::Scene;
use super::{automaton, parts};
use crate::analysis::region::Region;
use crate::game::counted;
use crate::tui::pictures::{self, Diagram};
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
        "Read any form from state 0: refuter wins it if it leads to a state with ○, and prover if to \
         one with □. The position leads to state {current}."
    ));
    // The list keeps up to a third of the pane, and a remark and a divider follow the diagram.
    let listed = region.state_count().min(scene.height.div_ceil(3));
    let room = scene.height.saturating_sub(head.len() + listed + 2);
    let diagram = pictures::region::draw(scene.game, region, current, scene.width, room);
    if let Some(Diagram { rows, state_count }) = diagram.filter(|it| it.state_count > 1) {
        head.extend(automaton::centred(scene, rows));
        let is_part = state_count < region.state_count();
        let part = is_part.then(|| format!("{state_count} states are drawn; ⋯ leads to others."));
        let trap = pictures::region::trap(region)
            .map(|it| format!("A symbol without an edge leads to state {it}."));
        let told = Vec::from_iter(part.into_iter().chain(trap)).join(" ");
        head.extend((!told.is_empty()).then(|| scene.row().faint(told).clip(scene.width)));
    }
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
