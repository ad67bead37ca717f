//! The grammar at a glance: all the rules of a non-terminal together.

use super::{Scene, parts};
use crate::game::NonTerminal;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let leftmost = scene.session.position().leftmost();
    let rows = move |index: usize| {
        let x = NonTerminal::new(index);
        let rows =
            parts::definition(scene.theme, scene.game, x, scene.width, (scene.height / 2).max(1));
        rows.into_iter().map(|row| row.when(leftmost == Some(x), Row::bold)).collect()
    };
    Sheet::paragraphs(scene.game.grammar.non_terminals().len(), rows)
        .anchor(leftmost.map(NonTerminal::index))
}
