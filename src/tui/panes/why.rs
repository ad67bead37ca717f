//! The explanation: a few sentences, and a tree that unfolds.

use super::{Scene, parts};
use crate::explain::Node;
use crate::tui::outline::Folding;
use crate::tui::sheet::Sheet;
use crate::tui::theme::{Ink, badge};

pub(super) fn sheet(scene: Scene) -> Sheet {
    let Some(outline) = &scene.explorer.trees.why else {
        return scene.awaiting("The explanation is", scene.session.studies().explanation.get());
    };
    let mut head = parts::prose(scene.theme, outline.tree().summary(), scene.width);
    head.push(scene.divider(scene.row()));
    let text = move |node: &Node| {
        let mover =
            node.player.map(|player| scene.row().with(badge(player), Ink::Of(player)).plain(" "));
        mover.unwrap_or(scene.row()).plain(&node.text)
    };
    let rows = move |index| outline.rows(index, scene.theme, scene.width, text);
    Sheet::paragraphs(outline.len(), rows)
        .head(head)
        .note(parts::wins(scene.theme, outline.tree().winner))
}
