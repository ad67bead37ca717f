//! The derivation tree of the play so far.

use super::{Scene, parts};
use crate::tui::pictures;
use crate::tui::sheet::Sheet;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let history = scene.session.history();
    let moves = history.line_to(history.current()).filter_map(|id| history[id].reached_by);
    let mut rules: Vec<_> = moves.map(|played| played.rule).collect();
    rules.reverse();
    let start = history[history.root()].stage.position.form();
    let drawn = pictures::derivation::draw(scene.game, &start, &rules, scene.width, scene.height);
    Sheet::text(parts::picture(scene.theme, drawn))
}
