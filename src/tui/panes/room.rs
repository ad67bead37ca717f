//! How much room each pane asks for, and which give way when there is too little.

use super::scene::Scene;
use super::{form, history, moves};
use crate::game::Goal;
use crate::program::Program;
use crate::session::{Description, Session};
use crate::tui::state::ViewState;
use crate::tui::tiling::Want;
use crate::tui::views::{Pane, View};

/// With fewer rows, a goal leaves no room for the lines of a board.
const CRAMPED: usize = 24;
const BORDERS: usize = 2;

impl Pane {
    /// A pane that has nothing to say gives up its room.
    pub(in crate::tui) fn is_useful(self, session: &Session, state: &ViewState) -> bool {
        let (board, game) = (&**session.board(), session.game());
        let is_presented = state.view == View::Present;
        let has_any =
            |count: fn(&Program) -> usize| board.program().is_some_and(|it| count(it) > 0);
        self.applies_to(board)
            && match self {
                Pane::Automaton | Pane::Transitions => {
                    let is_trivial = board.ensure().is_some() && game.automaton.state_count() == 1;
                    game.goal != Goal::Terminate && !is_trivial
                }
                // The author of a grammar has other questions, and finds boxes in the Rounds view.
                Pane::Summaries => {
                    state.shows_preview() && game.syntax().is_none() && session.turn().is_some()
                }
                Pane::History => !is_presented || session.node().closed_loop.is_some(),
                Pane::Calls => !is_presented || !has_any(|it| it.globals.len()),
                Pane::Board => has_any(|it| it.globals.len()),
                // The goal has them too.
                Pane::Events => has_any(|it| it.events.len()) && board.ensure().is_none(),
                _ => true,
            }
    }

    /// Panes of a lower rank get their room first.
    pub(in crate::tui) fn rank(self, session: &Session, state: &ViewState) -> u8 {
        let has_exercise = || Description::of(&**session.board()).exercise.is_some();
        match self {
            Pane::Position | Pane::Moves | Pane::Board | Pane::Goal | Pane::Changed => 0,
            Pane::Source | Pane::Contract => 1,
            Pane::History if session.node().closed_loop.is_some() => 1,
            Pane::History
                if session.history().len() == 1 && has_exercise() && state.lesson.is_none() =>
            {
                1
            }
            Pane::Definitions | Pane::Events | Pane::GoalAutomaton => 2,
            Pane::Automaton if state.view != View::WhatIf => 3,
            Pane::Edits | Pane::Box | Pane::History | Pane::Calls => 4,
            Pane::Transitions | Pane::Summaries => 5,
            Pane::Attractor | Pane::Growth => 6,
            _ => 7,
        }
    }

    /// Whether it can use more room than it asks for.
    pub(in crate::tui) fn stretches(self) -> bool {
        use Pane::*;
        matches!(
            self,
            History | Derivation | Automaton | Grammar | Origin | Why | Source | Contract
        )
    }

    /// Whether what it asks for depends on the game alone.
    pub(in crate::tui) fn keeps_its_size(self) -> bool {
        matches!(self, Pane::Grammar | Pane::Transitions)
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
            Pane::Position => (3, form::rows_wanted(scene)),
            Pane::Moves => moves::rows_wanted(scene),
            Pane::Source if whole < CRAMPED && scene.session.board().ensure().is_some() => {
                up_to(3, whole)
            }
            Pane::Source => up_to(whole / 3, whole),
            Pane::Board if whole < CRAMPED && scene.session.board().ensure().is_some() => {
                (measured(2), measured(whole / 4))
            }
            // A picture has few sizes, so a part of the next one is of no use.
            Pane::Board if scene.state.main_pane() == Pane::Moves => up_to(whole / 2, whole / 2),
            Pane::Board => up_to(whole * 2 / 5, whole * 2 / 5),
            Pane::Goal => up_to(if whole < CRAMPED { 2 } else { 3 }, whole / 5),
            Pane::Changed => (4, whole / 3),
            Pane::Calls => (1, measured(whole / 4).max(2)),
            Pane::Events => up_to(1, whole / 8 + 1),
            Pane::Tables => (whole / 2, whole),
            Pane::Answer => up_to(whole / 4, whole / 2),
            Pane::Trials => up_to(whole / 3, whole),
            Pane::Summaries => up_to(3, whole / 4),
            Pane::History if scene.session.history().len() == 1 => (
                history::exercise(scene).len().clamp(2, (whole * 2 / 5).max(2)),
                measured(whole / 2),
            ),
            Pane::History => {
                let in_loop = scene.session.node().closed_loop.map_or(0, |it| it.moves + 2);
                (in_loop.clamp(2, (whole / 4).max(2)), in_loop.min(whole / 2).max(whole / 5))
            }
            Pane::Automaton => up_to(5, whole * 3 / 5),
            Pane::Approximants => {
                let table = scene.session.nearby().rows() + 5;
                let spare = if scene.state.view == View::Rounds { whole / 8 + 1 } else { 0 };
                (table.min(9), (table + spare).min(whole * 3 / 5))
            }
            Pane::Box => (4, 2 * scene.game.automaton.state_count().min(whole)),
            Pane::Edits => (4, measured(whole / 2).max(whole / 4)),
            Pane::Definitions
            | Pane::GoalAutomaton
            | Pane::Attractor
            | Pane::Grammar
            | Pane::Transitions => up_to(3, whole),
            _ => (5, whole / 3),
        };
        let framed = |rows: usize| u16::try_from(rows.max(1) + BORDERS).unwrap_or(u16::MAX);
        Want { least: framed(least), most: framed(most.max(least)) }
    }
}
