//! Moving between views, panes and their items.

use super::Explorer;
use crate::game::NonTerminal;
use crate::tui::app::Notice;
use crate::tui::command::{Command, Motion, Navigate, Play, WhatIf};
use crate::tui::layout::{self, View};
use crate::tui::panes::{Pane, Scene, grammar};
use crate::tui::sheet::{Cursor, Room, Sheet};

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
            Navigate::NextMatch => self.find(true)?,
            Navigate::PreviousMatch => self.find(false)?,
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
        (self.view, self.focus, self.zoomed) = (view, view.main_pane(), false);
    }

    pub(super) fn escape(&mut self) {
        if !self.is_zoomed() {
            return self.show(View::Play);
        }
        self.zoomed = false;
        if self.is_zoomed() {
            self.focus = self.view.main_pane();
        }
    }

    fn turn_focus(&mut self, by: isize) {
        let panes = layout::tab_order(self.view, self.area, self.needs);
        let at = panes.iter().position(|&pane| pane == self.focus).unwrap_or(0);
        let next = (at + panes.len()).saturating_add_signed(by).checked_rem(panes.len());
        self.focus = next.map_or(self.focus, |next| panes[next]);
    }

    fn room(&self) -> Room {
        let area = self.panes().into_iter().find(|&(pane, _)| pane == self.focus);
        Room::inside(area.map_or(self.area, |(_, area)| area))
    }

    fn sheet(&self) -> Sheet<'_> {
        self.focus.sheet(Scene::new(self, self.room()))
    }

    pub(super) fn go(&mut self, motion: Motion) {
        let cursor = self.sheet().moved(self.cursor(self.focus), motion, self.room());
        self.put_cursor(cursor);
    }

    fn put_cursor(&mut self, cursor: Cursor) {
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
            Pane::Approximants | Pane::Growth | Pane::Box => {
                self.show(View::Rounds);
                self.focus = Pane::Origin;
            }
            Pane::Definitions => {
                let is_selected =
                    |(x, _): (NonTerminal, _)| x.index() == self.selected(Pane::Definitions);
                let first_rule =
                    grammar::rules(self.session.what_if().original()).position(is_selected);
                self.select(Pane::Grammar, first_rule.unwrap_or(0));
                self.show(View::WhatIf);
            }
            Pane::Grammar | Pane::Transitions | Pane::Edits => {
                return self.edit_game(WhatIf::Toggle);
            }
            Pane::Why | Pane::Cut => return self.visit(),
            Pane::Origin => return self.visit_origin(),
            Pane::Region | Pane::Examples => return self.visit_form(),
            _ => {}
        }
        Ok(())
    }

    pub(in crate::tui) fn search(&mut self, wanted: &str) -> Result<(), Notice> {
        wanted.clone_into(&mut self.search);
        if wanted.is_empty() { Ok(()) } else { self.find(true) }
    }

    fn find(&mut self, forwards: bool) -> Result<(), Notice> {
        let mut cursor = self.cursor(self.focus);
        let found = self.sheet().find(&self.search, cursor.selected, forwards);
        let nowhere =
            || Notice::Error(format!("{} is not in {}.", self.search, self.focus.title()));
        cursor.selected = found.ok_or_else(nowhere)?;
        self.put_cursor(cursor);
        Ok(())
    }
}
