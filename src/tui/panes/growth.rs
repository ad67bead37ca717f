//! How the formulas grow over the rounds.

use super::parts;
use super::scene::Scene;
use crate::tui::pictures;
use crate::tui::sheet::Sheet;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let approximants = scene.session.rounds().approximants();
    let drawn = pictures::growth::draw(approximants, scene.round(), scene.width, scene.height);
    Sheet::text(parts::picture(scene.theme, drawn))
}
