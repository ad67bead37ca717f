//! The automaton as it was written, for editing: its states, then its transitions.

use std::sync::Arc;

use super::scene::Scene;
use crate::game::edit::Edit;
use crate::game::{Game, State, Transition};
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::Ink;

/// The edit that the item at `index` stands for.
pub(in crate::tui) fn edit(original: &Game, index: usize) -> Option<Edit> {
    match index.checked_sub(original.automaton.state_count()) {
        None => Some(Edit::ToggleAccepting(State::new(index))),
        Some(index) => {
            (index < original.automaton.transitions().len()).then_some(Edit::DropTransition(index))
        }
    }
}

pub(super) fn sheet(scene: Scene) -> Sheet {
    let what_if = scene.session.what_if();
    let automaton = &what_if.original().automaton;
    let row = move |index: usize| {
        let is_edited = edit(what_if.original(), index).is_some_and(|edit| what_if.has(edit));
        match index.checked_sub(automaton.state_count()) {
            None => described_state(scene, State::new(index), is_edited),
            Some(index) => transition(scene, automaton.transitions()[index], is_edited),
        }
    };
    let game = Arc::clone(what_if.original());
    let text = move |index: usize| match index.checked_sub(game.automaton.state_count()) {
        None => game.spell_state(State::new(index)).into_owned(),
        Some(index) => spelt(&game, game.automaton.transitions()[index]),
    };
    let current = scene.session.position().states().iter().next().map(State::index);
    let len = automaton.state_count() + automaton.transitions().len();
    Sheet::list(len, row).anchor(current).texts(text)
}

fn spelt(game: &Game, Transition { source, label, target }: Transition) -> String {
    format!(
        "{} ─{}→ {}",
        game.spell_state(source),
        game.spell_label(label),
        game.spell_state(target)
    )
}

/// `▸◉ q0`: the pointer if it is a current state, and a ring if it accepts.
pub(super) fn state(scene: Scene, state: State) -> Row {
    let is_current = scene.session.position().states().contains(state);
    let shape = if scene.game.automaton.accepting().contains(state) { "◉" } else { "○" };
    let text =
        format!("{}{shape} {}", if is_current { "▸" } else { " " }, scene.game.spell_state(state));
    scene.row().with(text, if is_current { Ink::Lit } else { Ink::Plain })
}

fn described_state(scene: Scene, q: State, is_edited: bool) -> Row {
    let automaton = &scene.game.automaton;
    let kinds = [(automaton.initial(), "initial"), (automaton.accepting(), "accepting")];
    let kinds: Vec<_> =
        kinds.iter().filter(|(states, _)| states.contains(q)).map(|kind| kind.1).collect();
    let row = state(scene, q).plain("  ").faint(kinds.join(", "));
    row.against(scene.row().when(is_edited, |row| row.with("edited", Ink::Lit)), scene.width)
}

fn transition(scene: Scene, transition: Transition, is_off: bool) -> Row {
    let Transition { source, label, target } = transition;
    let game = scene.game;
    let label = game.spell_label(label);
    let (from, to) = (game.spell_state(source), game.spell_state(target));
    if is_off {
        let row = scene.row().with(spelt(game, transition), Ink::Off);
        return scene
            .row()
            .pad_to(3)
            .then(row)
            .against(scene.row().with("off", Ink::Lit), scene.width);
    }
    let ink =
        if scene.session.position().states().contains(source) { Ink::Lit } else { Ink::Plain };
    scene.row().pad_to(3).with(from, ink).faint(" ─").plain(label).faint("→ ").plain(to)
}
