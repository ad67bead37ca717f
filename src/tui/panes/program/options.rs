//! A program's moves: the options of the choice at which it stands.

use crate::game::counted;
use crate::program::{Machine, Status};
use crate::tui::panes::moves::{self, Table};
use crate::tui::panes::scene::Scene;
use crate::tui::sheet::Sheet;

pub(in crate::tui::panes) fn sheet<'a>(scene: Scene<'a>, machine: &'a Machine) -> Sheet<'a> {
    match machine.status() {
        Status::Choice(choice) => {
            let note = scene
                .row()
                .player(choice.player)
                .faint(format!(" chooses on line {}", choice.line));
            let (searched, order) = (machine.clone(), scene.state.move_order(scene.session));
            let label = move |option: usize| scene.row().plain(machine.option_label(option));
            let sheet = Table::new(scene, choice.options.len()).fitted_to(&label).sheet(label);
            sheet.note(note).texts(move |option| searched.option_label(order.move_at(option)))
        }
        Status::Ended(_) => moves::over(scene),
        Status::Running => {
            let next = scene
                .session
                .node()
                .turn
                .machine()
                .filter(|it| it.choice().is_some() || it.end().is_some());
            let ahead = match next.map(|next| (next.choice(), next.steps() - machine.steps())) {
                Some((Some(choice), left)) => {
                    let left = counted(left as usize, "statement");
                    format!("{left} to {}'s choice on line {}.", choice.player, choice.line)
                }
                Some((None, _)) => "No choice is left.".to_owned(),
                None => "No choice is in sight.".to_owned(),
            };
            Sheet::text(scene.aside(&ahead))
        }
    }
}
