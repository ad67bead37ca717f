//! Moving between views, panes and their items.

use super::Explorer;
use crate::tui::command::{Command, Motion, Navigate, Play, WhatIf};
use crate::tui::notice::Notice;
use crate::tui::panes::Scene;
use crate::tui::sheet::{Cursor, Room, Sheet};
use crate::tui::views::Pane;
use crate::tui::views::View;

const ROWS_A_NOTCH: usize = 3;

impl Explorer {
    pub(super) fn navigate(&mut self, command: Navigate) -> Result<(), Notice> {
        match command {
            Navigate::Show(view) => {
                self.show(if view == self.view && !self.is_zoomed() { View::Play } else { view })
            }
            Navigate::NextPane => self.turn_focus(1),
            Navigate::PreviousPane => self.turn_focus(-1),
            Navigate::Zoom if self.is_zoomed() => self.escape(),
            Navigate::Zoom => self.zoomed = true,
            Navigate::Deepen(by) => self.depth = self.depth.saturating_add_signed(by),
            Navigate::Fold => self.fold(),
            Navigate::Unfold => self.unfold(),
            Navigate::NextMatch => self.find(true),
            Navigate::PreviousMatch => self.find(false),
            Navigate::Focus(pane, item) => return self.click(pane, item),
            Navigate::Wheel(pane, motion) => {
                self.focus = pane;
                let rows =
                    if matches!(pane, Pane::History | Pane::Moves) { 1 } else { ROWS_A_NOTCH };
                (0..rows).for_each(|_| self.go(motion));
            }
        }
        Ok(())
    }

    pub(super) fn show(&mut self, view: View) {
        (self.view, self.focus, self.zoomed) = (view, view.main_pane(self.is_program()), false);
        self.arrange();
    }

    pub(super) fn escape(&mut self) {
        if !std::mem::take(&mut self.zoomed) {
            self.show(View::Play);
        }
    }

    fn turn_focus(&mut self, by: isize) {
        let panes = self.offered_panes();
        let at = panes.iter().position(|&pane| pane == self.focus).unwrap_or(0);
        let next = (at + panes.len()).saturating_add_signed(by).checked_rem(panes.len());
        self.focus = next.map_or(self.focus, |next| panes[next]);
    }

    fn room(&self) -> Room {
        let area = self.panes().iter().copied().find(|&(pane, _)| pane == self.focus);
        Room::inside(area.map_or(self.area, |(_, area)| area))
    }

    pub(super) fn scene(&self) -> Scene<'_> {
        Scene::new(self, self.room())
    }

    pub(super) fn sheet(&self) -> Sheet<'_> {
        self.focus.sheet(self.scene())
    }

    pub(super) fn go(&mut self, motion: Motion) {
        let cursor = self.sheet().moved(self.cursor(self.focus), motion, self.room());
        self.put_cursor(cursor);
    }

    pub(super) fn put_cursor(&mut self, cursor: Cursor) {
        self.set_cursor(self.focus, cursor);
        match self.focus {
            Pane::Approximants => self.atom = 0,
            Pane::History => {
                if let Some(&(id, _)) = self.session.history().outline().get(cursor.selected) {
                    self.session.go_to(id);
                }
            }
            _ => {}
        }
    }

    /// A click selects, and a click on the selection acts on it. A move is played at once.
    fn click(&mut self, pane: Pane, item: Option<usize>) -> Result<(), Notice> {
        let was_selected = self.focus == pane && item == Some(self.selected(pane));
        self.focus = pane;
        let Some(item) = item else { return Ok(()) };
        self.select(pane, item);
        self.put_cursor(self.cursor(pane));
        match pane {
            Pane::Why | Pane::Cut | Pane::Origin if was_selected => self.toggle_fold(),
            _ if was_selected || pane == Pane::Moves => return self.choose(),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn choose(&mut self) -> Result<(), Notice> {
        match self.focus {
            Pane::Moves => {
                let play = Command::Play(Play::Rule(self.selected(Pane::Moves)));
                return self
                    .refusal(play)
                    .map_or_else(|| self.run(play), |why| Err(Notice::Hint(why)));
            }
            Pane::Approximants | Pane::Growth | Pane::Box if !self.is_program() => {
                self.show(View::Rounds);
                self.focus = Pane::Origin;
            }
            Pane::Definitions => {
                if let Some(x) = self.selected_non_terminal(Pane::Definitions) {
                    self.select(Pane::Grammar, self.session.what_if().place_of_first_rule(x));
                }
                self.show(View::WhatIf);
            }
            Pane::Grammar | Pane::Transitions | Pane::Edits | Pane::Trials => {
                return self.edit_game(WhatIf::Toggle);
            }
            Pane::Why | Pane::Cut => return self.visit(),
            Pane::ProgramWhy if self.session.follow_the_explanation() => self.show(View::Play),
            Pane::Origin => return self.visit_origin(),
            Pane::Region | Pane::Examples => return self.visit_form(),
            _ => {}
        }
        Ok(())
    }
}
