//! The tree of plays, cut at a depth, with its formula beside the approximant of that round.

use super::scene::Scene;
use super::{formula, parts};
use crate::algebra::Formula;
use crate::analysis::cut::Node;
use crate::game::{Player, counted};
use crate::session::Answer;
use crate::tui::outline::Folding;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::{Ink, badge};

const LABEL_WIDTH: usize = 16;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let note =
        scene.row().faint(format!("cut after {}", counted(scene.state.depth as usize, "move")));
    let Some(outline) = &scene.state.trees.cut else {
        return scene.awaiting("The cut is", scene.session.studies().cut.get()).note(note);
    };
    let (depth, cut) = (outline.tree().depth(), outline.tree().root().formula);
    let approximant = scene.session.studies().cut_approximant.get();
    let lines = (scene.height / 8).max(1);
    let labelled = |label: String, formula: Result<&Formula, Row>| {
        let spelt = formula.map_or_else(
            |unknown| unknown,
            |formula| formula::plain(scene, formula, lines * scene.width),
        );
        let row = scene.row().faint(label).pad_to(LABEL_WIDTH).then(spelt);
        row.wrap_within(scene.width, LABEL_WIDTH, lines)
    };
    let relation = match approximant {
        Answer::Known(approximant) if *approximant == cut => "they are equal",
        Answer::Known(_) => "the cut implies it",
        _ => "",
    };
    let head = [
        labelled(format!("cut {depth}"), Ok(&cut)),
        labelled(format!("approximant {depth}"), parts::known(scene.theme, approximant)),
        vec![scene.divider(scene.row().faint(relation))],
    ];
    let rows = move |index| outline.rows(index, scene.theme, scene.width, |node| told(scene, node));
    Sheet::paragraphs(outline.len(), rows).head(head.concat()).note(note)
}

/// `○ a b X  ∨  [a b]`: whose turn it is, the form, and the formula below it.
fn told(scene: Scene, node: &Node) -> Row {
    let turn = node.position.turn(scene.game);
    let owner = turn.map(|turn| {
        let connective = if turn == Player::Refuter { "∨" } else { "∧" };
        scene.row().with(format!("{}{connective} ", badge(turn)), Ink::Of(turn))
    });
    let row =
        owner.unwrap_or(scene.row()).with(scene.game.spell_position(&node.position), Ink::Strong);
    let row = match node.is_cut_off() {
        true => row.faint("  cut off"),
        false => row.plain("  ").then(formula::plain(scene, &node.formula, scene.width / 2)),
    };
    let by = node.rule.map(|(x, rule)| format!("  by {}", scene.game.spell_rule(x, rule)));
    let by = by.filter(|by| row.width() + by.len() < scene.width * 3 / 4);
    row.faint(by.unwrap_or_default())
}
