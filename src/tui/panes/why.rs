//! The explanation: the overview that `why` prints, and below it a tree that unfolds.

use super::parts;
use super::scene::Scene;
use crate::explain::Node;
use crate::explain::overview::{Line, Overview, Text, Tone};
use crate::tui::outline::Folding;
use crate::tui::row::Row;
use crate::tui::sheet::{Selection, Sheet};
use crate::tui::theme::{Ink, badge};

const MOST_LINES: usize = 200;

/// The items that stand before the tree's.
pub(in crate::tui) fn preamble(scene: Scene) -> Vec<Line> {
    let Some(outline) = &scene.state.trees.why else { return Vec::new() };
    let mut lines = lines(scene, outline.tree().overview());
    if scene.state.trees.has_proof() {
        lines.extend([Line::default(), Text::of("The proof in full", Tone::Strong).into()]);
    }
    lines
}

fn lines(scene: Scene, overview: &Overview) -> Vec<Line> {
    // Arrows and powers grow when they are spelt in ASCII.
    let margin = if scene.theme.ascii { scene.width / 12 } else { 0 };
    overview.lines_within(scene.width - margin, MOST_LINES)
}

pub(super) fn row(scene: Scene, text: &Text) -> Row {
    let ink = |tone| match tone {
        Tone::Plain => Ink::Plain,
        Tone::Strong => Ink::Strong,
        Tone::Faint => Ink::Faint,
        Tone::Offence => Ink::Alert,
        Tone::Of(player) => Ink::Of(player),
    };
    text.spans().fold(scene.row(), |row, (text, tone)| row.with(text, ink(tone)))
}

pub(super) fn sheet(scene: Scene) -> Sheet {
    let Some(outline) = &scene.state.trees.why else {
        return scene.awaiting("The explanation is", scene.session.studies().explanation.get());
    };
    let text = move |node: &Node| {
        let mover =
            node.player.map(|player| scene.row().with(badge(player), Ink::Of(player)).plain(" "));
        mover.unwrap_or(scene.row()).plain(&node.text)
    };
    let preamble = preamble(scene);
    let len = preamble.len() + outline.len();
    let rows = move |index: usize| match preamble.get(index) {
        Some(line) => vec![row(scene, &line.text)],
        None => outline.rows(index - preamble.len(), scene.theme, scene.width, text),
    };
    let selection = if outline.len() > 0 { Selection::WhenFocused } else { Selection::None };
    Sheet::paragraphs(len, rows)
        .selection(selection)
        .note(parts::wins(scene.theme, outline.tree().winner))
}
