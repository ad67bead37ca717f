//! The shortest forms that each player wins.

use super::parts;
use super::scene::Scene;
use crate::analysis::region::Region;
use crate::game::{Player, Symbol};
use crate::tui::sheet::Sheet;

const PLAYERS: [Player; 2] = [Player::Refuter, Player::Prover];

/// The items of the pane.
pub(in crate::tui) fn listed(region: &Region) -> Vec<(Player, &[Symbol])> {
    let won_by =
        |player| region.shortest_forms(player).iter().map(move |form| (player, form.as_slice()));
    PLAYERS.into_iter().flat_map(won_by).collect()
}

pub(super) fn sheet(scene: Scene) -> Sheet {
    let answer = scene.session.studies().region.get();
    let Some(region) = answer.known() else { return scene.awaiting("They are", answer) };
    let listed = listed(region);
    let empty_handed =
        PLAYERS.into_iter().filter(|&player| region.shortest_forms(player).is_empty());
    let foot =
        empty_handed.map(|player| scene.row().player(player).plain(" wins no form.")).collect();
    let len = listed.len();
    let row = move |index: usize| {
        let (player, form) = listed[index];
        let is_first = index == 0 || listed[index - 1].0 != player;
        let winner = scene.row().when(is_first, |row| row.player(player)).pad_to(11);
        winner.then(parts::form(scene.theme, scene.game, form))
    };
    Sheet::list(len, row).foot(foot)
}
