//! The form, folded around its leftmost non-terminal, and what is known of it.

use super::form::{self, Piece};
use super::{Pane, Scene, formula, parts};
use crate::game::Goal;
use crate::tui::explorer::Explorer;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;

const LABEL_WIDTH: usize = 8;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let width = scene.width.saturating_sub(LABEL_WIDTH);
    let labelled = |label: &str, row: Row| scene.row().faint(label).pad_to(LABEL_WIDTH).then(row);
    let pieces = form::folded(scene, width, 1);
    let line = |row: fn(&Piece) -> &Row| {
        let cells = pieces.iter().map(|piece| row(piece).clone().pad_to(piece.width() + 1));
        cells.fold(scene.row(), Row::then).split_at(width).0
    };
    let (name, below) = match scene.session.turn() {
        Some(_) => ("form", "owner"),
        None => (if scene.game.is_text() { "text" } else { "word" }, ""),
    };
    let mut rows = vec![
        labelled(name, line(|piece| &piece.name)),
        labelled(below, line(|piece| &piece.below)),
    ];
    if scene.game.goal != Goal::Terminate && scene.explorer.has_met(Pane::Automaton) {
        rows.push(labelled("states", states(scene, width)));
    }
    if has_formula(scene.explorer) {
        let room = scene.height.saturating_sub(rows.len()).max(1);
        let formula = labelled("formula", formula(scene, width * room));
        rows.extend(formula.wrap_within(scene.width, LABEL_WIDTH, room));
    }
    Sheet::text(rows).note(form::note(scene))
}

/// The author of a grammar or a program has other questions, and finds boxes in the Rounds view.
pub(super) fn has_formula(explorer: &Explorer) -> bool {
    !explorer.hides_values
        && explorer.session.game().syntax().is_none()
        && !explorer.is_program()
        && explorer.has_met(Pane::Approximants)
}

fn states(scene: Scene, width: usize) -> Row {
    let position = scene.session.position();
    let remark = match (position.rest().is_empty(), scene.game.automaton.accepts(position.states()))
    {
        (true, true) => " accepted",
        (true, false) => " rejected",
        _ if scene.explorer.is_program() => "",
        _ if position.states().is_empty() => " every run has died",
        _ if position.prefix().is_empty() => " before any letter",
        _ => " after the prefix",
    };
    let states = parts::states(scene.theme, scene.game, position.states(), width);
    let fits = states.width() + remark.len() <= width;
    states.when(fits, |row| row.faint(remark))
}

fn formula(scene: Scene, width: usize) -> Row {
    let (approximants, round) = (scene.session.rounds().approximants(), scene.explorer.round());
    let is_final = approximants.is_complete() && round == approximants.last_round();
    let when = scene.row().when(!is_final, |row| row.faint(format!("in round {round}: ")));
    match parts::known(scene.theme, scene.session.studies().formula.get()) {
        Ok(formula) if scene.session.turn().is_none() => {
            formula::plain(scene, formula, width).faint(" the word's box")
        }
        Ok(formula) => when.then(formula::plain(scene, formula, width)),
        Err(unknown) => unknown,
    }
}
