//! The derivation tree of the play so far.

use super::parts;
use super::scene::Scene;
use crate::tui::pictures;
use crate::tui::sheet::Sheet;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let (start, rules) = scene.session.line_of_play();
    let drawn = pictures::derivation::draw(scene.game, &start, &rules, scene.width, scene.height);
    Sheet::text(parts::picture(scene.theme, drawn))
}
