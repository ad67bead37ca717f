//! The derivation tree of the play so far.

use super::parts;
use super::scene::Scene;
use crate::export::derivation::Derivation;
use crate::tui::pictures;
use crate::tui::sheet::Sheet;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let draw = |it| pictures::derivation::draw(&it, scene.width, scene.height);
    let drawn = Derivation::of(&scene.session.node().turn).map(draw).unwrap_or_default();
    Sheet::text(parts::picture(scene.theme, drawn))
}
