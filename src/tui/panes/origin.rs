//! The rounds and rules that brought the selected box, and its clause, into the approximant.

use super::formula;
use super::scene::Scene;
use crate::tui::outline::Folding;
use crate::tui::sheet::Sheet;
use crate::tui::theme::Ink;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let selected = scene.state.approximant(scene.session);
    let Some((_, named)) = selected.as_ref().and_then(|selected| selected.atom()) else {
        return Sheet::text(
            scene.aside("Select a box in Approximants to see where it comes from."),
        );
    };
    let Some(outline) = &scene.state.trees.origin else {
        return scene.awaiting("Its origin is", scene.session.studies().origin.get());
    };
    let rows = move |index| {
        outline.rows(index, scene.theme, scene.width, |(_, step)| scene.row().plain(&step.text))
    };
    Sheet::paragraphs(outline.len(), rows).note(formula::named_box(scene, named, Ink::Strong))
}
