//! The tree of plays, with the winner after each move.

use super::parts::{awaiting, extent, verdict};
use crate::analysis::Positions;
use crate::tui::outline::Folding;
use crate::tui::panes::parts;
use crate::tui::panes::scene::Scene;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::state::PlayNode;
use crate::tui::theme::{Ink, badge};

pub(in crate::tui::panes) fn sheet(scene: Scene) -> Sheet {
    let Some(outline) = &scene.state.trees.plays else { return awaiting(scene) };
    let positions = outline.tree();
    let rows = move |index| {
        outline.rows(index, scene.theme, scene.width, |node| told(scene, positions, node))
    };
    Sheet::paragraphs(outline.len(), rows).note(extent(scene, positions))
}

/// `○ k = 2  □ prover wins in 3`.
fn told(scene: Scene, positions: &Positions, node: &PlayNode) -> Row {
    let reached = &positions.all[node.position];
    let Some((from, option)) = node.reached_by else {
        return scene.row().with("here  ", Ink::Strong).then(verdict(scene, reached, 0));
    };
    let from = &positions.all[from].turn;
    let mover = from.player().into_iter();
    let row = mover.fold(scene.row(), |row, it| row.with(badge(it), Ink::Of(it)).plain(" "));
    let row = row.then(parts::option(scene.theme, from, option).clip(scene.width / 2));
    let end = match reached.turn.outcome() {
        Some(_) => "  the end",
        None if positions.successors(node.position).is_empty() => "  not followed",
        None => "",
    };
    row.plain("  ").then(verdict(scene, reached, 1)).faint(end)
}
