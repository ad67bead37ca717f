//! The grammar at a glance: all the rules of a non-terminal together.

use super::parts;
use super::scene::Scene;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let leftmost = scene.session.position().leftmost().map(|x| scene.game.host(x, 0).0);
    let (nearby, game) = (scene.session.nearby().clone(), scene.session.game().clone());
    let anchor = leftmost.and_then(|x| nearby.written_row_of(x));
    let note = scene.row().when(nearby.near().len() > 0, |row| row.faint("nearest first"));
    let text = move |index| {
        let x = nearby.written_at(index);
        (0..game.grammar.rules(x).len()).map(|rule| game.spell_rule(x, rule) + " ").collect()
    };
    let rows = move |index: usize| {
        let x = scene.session.nearby().written_at(index);
        let rows =
            parts::definition(scene.theme, scene.game, x, scene.width, (scene.height / 2).max(1));
        rows.into_iter().map(|row| row.when(leftmost == Some(x), Row::bold)).collect()
    };
    Sheet::paragraphs(scene.session.nearby().written_rows(), rows)
        .anchor(anchor)
        .note(note)
        .texts(text)
}
