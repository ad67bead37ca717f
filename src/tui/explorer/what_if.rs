//! Editing the game, here or in its file.

use super::{Arrangement, Explorer};
use crate::game::NonTerminal;
use crate::game::edit::Edit;
use crate::session::Change;
use crate::tui::app::{Effect, Notice};
use crate::tui::command::WhatIf;
use crate::tui::panes::{Pane, edits, transitions};

impl Explorer {
    pub(super) fn edit_game(&mut self, command: WhatIf) -> Result<(), Notice> {
        let (what_if, selected) = (self.session.what_if(), self.selected(self.focus));
        let edit = match (command, self.focus) {
            (WhatIf::Undo, _) => {
                self.session.change(Change::Undo);
                return Ok(());
            }
            (WhatIf::SwapOwner, _) => self.selected_rule().map(|(x, _)| Edit::SwapOwner(x)),
            (WhatIf::Toggle, Pane::Transitions) => transitions::edit(what_if.original(), selected),
            (WhatIf::Toggle, Pane::Edits) => edits::listed(&self.session).get(selected).copied(),
            (WhatIf::Toggle, _) => self.selected_rule().map(|(x, rule)| Edit::DropRule(x, rule)),
        };
        let edit = edit.ok_or(Notice::hint("There is nothing here to edit."))?;
        self.session.change(Change::Toggle(edit));
        Ok(())
    }

    fn selected_rule(&self) -> Option<(NonTerminal, usize)> {
        self.session.what_if().rule_at(self.selected(Pane::Grammar))
    }

    /// Opens the file at its error, or else at the selected rule or move.
    pub(in crate::tui) fn edit(&self) -> Option<Effect> {
        let (origin, what_if) = (self.session.origin(), self.session.what_if());
        let rule = match self.focus {
            Pane::Grammar => self.selected_rule(),
            Pane::Approximants | Pane::Definitions => {
                self.selected_non_terminal(self.focus).map(|x| (x, 0))
            }
            _ => (self.session.position().leftmost())
                .map(|x| (x, what_if.original_rule(x, self.selected(Pane::Moves)))),
        };
        let selected = || rule.and_then(|(x, rule)| what_if.original().line(x, Some(rule)));
        let line = origin.error_line().or_else(selected).unwrap_or(1);
        Some(Effect::Edit { file: origin.path()?.to_owned(), line })
    }

    pub(super) fn take_in_change(&mut self) -> Option<Notice> {
        if let Some(error) = self.session.take_refuge_error() {
            return Some(Notice::error(&error));
        }
        Some(match self.session.take_report()? {
            Ok(report) => {
                self.arrangement = Arrangement::of(self.session.what_if().original());
                (self.shown, self.atom, self.trees) = Default::default();
                self.arrange();
                Notice::Changed(report)
            }
            Err(error) => Notice::error(&error),
        })
    }
}
