//! How much room each pane asks for, and which give way when there is too little.

use super::{Pane, Scene, about, form, moves};
use crate::game::Goal;
use crate::session::Description;
use crate::tui::explorer::Explorer;
use crate::tui::tiling::Want;
use crate::tui::views::View;

const BORDERS: usize = 2;

impl Pane {
    /// A pane that has nothing to say gives up its room.
    pub(in crate::tui) fn is_useful(self, explorer: &Explorer) -> bool {
        let game = explorer.session.game();
        match self {
            Pane::About => game.description.is_some() || game.syntax().is_some(),
            Pane::Automaton | Pane::Transitions => game.goal != Goal::Terminate,
            Pane::Strategy | Pane::Memory => !explorer.hides_values,
            Pane::Approximants => !explorer.hides_values || explorer.view == View::Rounds,
            Pane::Globals => game.program().is_some_and(|program| !program.globals.is_empty()),
            Pane::Events => game.program().is_some_and(|program| !program.events.is_empty()),
            _ => true,
        }
    }

    /// Panes of a lower rank get their room first.
    pub(in crate::tui) fn rank(self, explorer: &Explorer) -> u8 {
        let game = explorer.session.game();
        let has_exercise = || Description::of(game).exercise.is_some();
        let is_fresh = explorer.session.history().len() == 1;
        match self {
            Pane::Position | Pane::Form | Pane::Moves | Pane::Source | Pane::Contract => 0,
            Pane::Globals | Pane::Calls | Pane::Events => 1,
            Pane::About if is_fresh && (has_exercise() || game.syntax().is_some()) => 1,
            Pane::Strategy | Pane::Memory => 2,
            Pane::Definitions if explorer.view == View::Present => 2,
            Pane::Automaton if explorer.view != View::WhatIf => 3,
            Pane::Edits | Pane::Box | Pane::History => 4,
            Pane::Definitions | Pane::Transitions | Pane::Approximants => 5,
            Pane::Attractor | Pane::Growth => 6,
            _ => 7,
        }
    }

    /// Whether it can use more room than it asks for.
    pub(in crate::tui) fn stretches(self) -> bool {
        use Pane::*;
        matches!(
            self,
            History
                | Derivation
                | Automaton
                | Definitions
                | Grammar
                | Origin
                | Why
                | Source
                | Contract
        )
    }

    /// Whether its rows stand apart for an audience.
    pub(in crate::tui) fn is_airy(self) -> bool {
        use Pane::*;
        matches!(self, Moves | Memory | Definitions | Source | Globals | Calls)
    }

    /// Whether what it asks for depends on the game alone.
    pub(in crate::tui) fn keeps_its_size(self) -> bool {
        matches!(self, Pane::Automaton | Pane::About | Pane::Grammar | Pane::Transitions)
    }

    /// `scene` has the pane's width, and the height of all panes together.
    pub(in crate::tui) fn want(self, scene: Scene) -> Want {
        let whole = scene.height;
        let measured = |height: usize| self.sheet(Scene { height, ..scene }).rows_wanted(height);
        let up_to = |least: usize, height: usize| {
            let most = measured(height.max(least));
            (least.min(most), most)
        };
        let (least, most) = match self {
            Pane::Position => up_to(4, 5),
            Pane::Form => (3, form::rows_wanted(scene)),
            Pane::Moves => {
                let most = measured(whole).max(moves::usual_count(scene));
                (most.min((whole * 11 / 20).max(2)), most)
            }
            Pane::Source => up_to(whole / 3, whole),
            Pane::Globals => up_to(whole / 4, whole / 2),
            Pane::Calls => (2, measured(whole / 3).max(whole / 6)),
            Pane::Events => up_to(1, whole / 8 + 1),
            Pane::Trials => up_to(whole / 3, whole),
            Pane::About => (about::least_rows(scene), measured(whole / 3)),
            Pane::Strategy => (3, measured(10).max(whole / 5)),
            Pane::Memory => up_to(3, 6),
            Pane::History => (2, whole / 5),
            Pane::Automaton => up_to(5, whole * 3 / 5),
            Pane::Approximants => {
                let table = scene.session.nearby().rows() + 5;
                let spare = if scene.explorer.view == View::Rounds { whole / 8 + 1 } else { 0 };
                if scene.explorer.is_program() {
                    return Want { least: 7, most: (table.min(whole * 3 / 5) + BORDERS) as u16 };
                }
                (table.min(9), (table + spare).min(whole * 3 / 5))
            }
            Pane::Box => (4, 2 * scene.game.automaton.state_count().min(whole)),
            Pane::Edits => (4, measured(whole / 2).max(whole / 4)),
            Pane::Definitions | Pane::Attractor | Pane::Grammar | Pane::Transitions => {
                up_to(3, whole)
            }
            _ => (5, whole / 3),
        };
        let is_spread = scene.explorer.view == View::Present && self.is_airy() && whole > 30;
        let most = if is_spread { 2 * most + 1 } else { most };
        let framed = |rows: usize| u16::try_from(rows.max(1) + BORDERS).unwrap_or(u16::MAX);
        Want { least: framed(least), most: framed(most.max(least)) }
    }
}
