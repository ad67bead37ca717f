//! The rounds of the nested fixed points, and the positions that change in the selected round.

use super::parts::{awaiting, extent};
use crate::analysis::fixed_points::{FixedPoints, Round};
use crate::explain::fixed_points::{conclusion, definition, name};
use crate::game::{Player, counted};
use crate::tui::panes::parts;
use crate::tui::panes::scene::Scene;
use crate::tui::row::Row;
use crate::tui::sheet::{Selection, Sheet};
use crate::tui::theme::{Ink, badge};
use crate::tui::views::Pane;

/// What a round's change and size take.
const FIGURES_WIDTH: usize = 19;

pub(in crate::tui::panes) fn sheet(scene: Scene) -> Sheet {
    let Some((positions, found)) = scene.state.fixed_points(scene.session) else {
        return match scene.session.studies().positions.get().known() {
            Some(_) => scene.awaiting("The rounds are", scene.session.studies().fixed_points.get()),
            None => awaiting(scene),
        };
    };
    let sentence = |it: &String| parts::quoting(scene.row(), it).wrap(scene.width, 2);
    let mut head = Vec::from_iter(definition(found).iter().flat_map(sentence));
    head.push(scene.divider(scene.row().with("●", Ink::Lit).faint(" holds this position")));
    let mut foot = vec![scene.divider(scene.row())];
    foot.extend(sentence(&conclusion(found, positions)));
    let row = move |index| round(scene, found, index, positions.all.len());
    let sheet = Sheet::list(found.rounds.len(), row).selection(Selection::Always);
    sheet.head(head).foot(foot).note(extent(scene, positions))
}

/// `  Y 2   +12   18 ● ████░░░░`.
fn round(scene: Scene, found: &FixedPoints, index: usize, all: usize) -> Row {
    let Round { set, number, ref members, .. } = found.rounds[index];
    let label = scene.row().with("│ ".repeat(set), Ink::Border);
    let label = label
        .with(format!("{} {number}", name(set)), if set == 0 { Ink::Strong } else { Ink::Plain });
    let (count, changed) = (members.count_ones(..), found.changed(index).len());
    let change = match (number, changed, found.is_greatest(set)) {
        (0, _, true) => scene.row().faint("all"),
        (0, _, false) => scene.row().faint("none"),
        (_, 0, _) => scene.row().with("fixed", Ink::Strong),
        (_, _, true) => scene.row().with(format!("−{changed}"), Ink::Of(Player::Refuter)),
        (_, _, false) => scene.row().with(format!("+{changed}"), Ink::Of(Player::Prover)),
    };
    let indent = 2 * found.priorities.len() + 5;
    let room = scene.width.saturating_sub(indent + FIGURES_WIDTH - 3);
    let full = (count * room).div_ceil(all);
    let row = label.pad_to(indent).then(change.pad_to(7)).plain(format!("{count:>5} "));
    let row = row.with(if members.contains(0) { "● " } else { "  " }, Ink::Lit);
    let ink = if set == 0 { Ink::Of(Player::Prover) } else { Ink::Faint };
    row.with("━".repeat(full), ink).with("·".repeat(room - full), Ink::Border)
}

pub(in crate::tui::panes) fn changes(scene: Scene) -> Sheet {
    let Some((positions, found)) = scene.state.fixed_points(scene.session) else {
        return Sheet::text(Vec::new());
    };
    let index = scene.state.selected(Pane::FixedPoints).min(found.rounds.len() - 1);
    let (Round { set, number, .. }, changed) = (found.rounds[index].clone(), found.changed(index));
    if changed.is_empty() {
        return Sheet::text(scene.aside(match number {
            0 => "Round 0 ignores the moves. `↓` selects the next round.",
            _ => "Nothing has changed: this is a fixed point.",
        }));
    }
    let verb = if found.is_greatest(set) { "out of" } else { "into" };
    let note = format!("{} {verb} {}", counted(changed.len(), "position"), name(set));
    let len = changed.len();
    let rows = move |item: usize| {
        let turn = &positions.all[changed[item]].turn;
        let row = match (turn.player(), turn.outcome()) {
            (Some(it), _) => {
                scene.row().with(format!("{} {}", badge(it), turn.place()), Ink::Of(it))
            }
            (None, Some(winner)) => parts::wins(scene.theme, winner),
            (None, None) => scene.row().faint("running"),
        };
        row.plain("  ").plain(turn.summary()).wrap_within(scene.width, 4, 2)
    };
    Sheet::paragraphs(len, rows).note(scene.row().faint(note))
}
