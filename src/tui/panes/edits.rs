//! The edits that were made, and the single edits that would change the winner.

use super::parts;
use super::scene::Scene;
use crate::game::capitalised;
use crate::game::edit::Edit;
use crate::session::{self, Session};
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::Ink;

/// The items of the pane: the edits that are made, then those that flip the position.
pub(in crate::tui) fn listed(session: &Session) -> Vec<Edit> {
    let what_if = session.what_if();
    let flipping = flipping(session).into_iter().filter(|&edit| !what_if.has(edit));
    let made = what_if.edits().iter().filter_map(|edit| match edit {
        session::Edit::Game(edit) => Some(*edit),
        session::Edit::Program(_) => None,
    });
    made.chain(flipping).collect()
}

fn flipping(session: &Session) -> Vec<Edit> {
    let found =
        session.studies().flipping_edits.get().known().into_iter().flat_map(|flips| &flips.edits);
    found
        .filter_map(|edit| edit.of_rules())
        .map(|edit| session.what_if().in_original(edit))
        .collect()
}

pub(super) fn sheet(scene: Scene) -> Sheet {
    let (what_if, listed) = (scene.session.what_if(), listed(scene.session));
    let changes =
        parts::changes(scene.theme, scene.session).map(|changes| changes.wrap(scene.width, 0));
    let head = [
        changes.unwrap_or_default(),
        outlook(scene, listed.len() - what_if.edits().len()).wrap(scene.width, 0),
    ]
    .concat();
    let len = if scene.state.hides_values { what_if.edits().len() } else { listed.len() };
    let rows = move |index: usize| {
        let (mark, ink) =
            if what_if.has(listed[index]) { ("[x] ", Ink::Lit) } else { ("[ ] ", Ink::Faint) };
        scene
            .row()
            .with(mark, ink)
            .plain(capitalised(listed[index].describe(what_if.original())))
            .wrap(scene.width, 4)
    };
    Sheet::paragraphs(len, rows).head(head)
}

fn outlook(scene: Scene, count: usize) -> Row {
    let winner = scene.session.node().evaluation.value.winner.known();
    if scene.state.hides_values {
        return scene.row().keyed("`v` shows the edits that change the winner.", Ink::Faint);
    }
    match (parts::known(scene.theme, scene.session.studies().flipping_edits.get()), winner) {
        (Err(unknown), _) => {
            scene.row().faint("The edits that change the winner are ").then(unknown)
        }
        (Ok(flips), Some(winner)) if count > 0 => {
            let row = scene
                .row()
                .faint("With any one of these, ")
                .then(parts::wins(scene.theme, winner.opponent()))
                .faint(" instead");
            row.when(flips.undecided > 0, |row| {
                row.faint(format!(" ({} more are undecided)", flips.undecided))
            })
        }
        (Ok(flips), _) if flips.undecided > 0 => scene.row().faint(format!(
            "No edit that changes the winner was found; {} are over budget.",
            flips.undecided
        )),
        _ => scene.row().faint("No single further edit changes who wins this position."),
    }
}
