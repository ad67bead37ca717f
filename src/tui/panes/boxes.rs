//! The selected box, as wires between states or as a matrix.

use super::scene::Scene;
use super::{formula, parts};
use crate::game::spell_number;
use crate::tui::pictures;
use crate::tui::sheet::Sheet;
use crate::tui::theme::Ink;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let selected = scene.state.approximant(scene.session);
    let Some((_, named)) = selected.as_ref().and_then(|selected| selected.atom()) else {
        return Sheet::text(scene.aside("The selected approximant is false, and has no box."));
    };
    let verdict = if named.is_rejecting() { "rejecting" } else { "accepting" };
    let mut caption = scene.row().faint(verdict);
    if named.pairs().next().is_none() {
        caption = caption.faint(" · every run dies");
    } else if !named.is_spelled_out() && named.has_word() {
        caption = caption.faint(format!(" · {} letters", spell_number(named.length())));
    }
    let drawn =
        pictures::boxes::draw(scene.game, named, scene.width, scene.height.saturating_sub(1));
    let sheet = Sheet::text(parts::picture(scene.theme, drawn));
    sheet.note(formula::named_box(scene, named, Ink::Strong)).foot(vec![caption])
}
