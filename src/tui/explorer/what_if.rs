//! Editing the game, here or in its file.

use super::Explorer;
use crate::game::NonTerminal;
use crate::game::edit::Edit;
use crate::tui::app::{Effect, Notice};
use crate::tui::command::WhatIf;
use crate::tui::layout::Needs;
use crate::tui::panes::{Pane, edits, grammar, transitions};

impl Explorer {
    pub(super) fn edit_game(&mut self, command: WhatIf) -> Result<(), Notice> {
        let what_if = self.session.what_if();
        let edit = match (command, self.focus) {
            (WhatIf::Undo, _) => what_if.last_toggled(),
            (WhatIf::SwapOwner, _) => self.selected_rule().map(|(x, _)| Edit::SwapOwner(x)),
            (WhatIf::Toggle, Pane::Transitions) => {
                transitions::edit(what_if.original(), self.selected(self.focus))
            }
            (WhatIf::Toggle, Pane::Edits) => {
                edits::listed(&self.session).get(self.selected(self.focus)).copied()
            }
            (WhatIf::Toggle, _) => self.selected_rule().map(|(x, rule)| Edit::DropRule(x, rule)),
        };
        let edit = edit.ok_or(Notice::hint("There is nothing here to edit."))?;
        let described = edit.describe(what_if.original());
        let report =
            format!("{}: {described}.", if what_if.has(edit) { "Undone" } else { "Edited" });
        let done = if command == WhatIf::Undo {
            self.session.undo_edit()
        } else {
            self.session.toggle(edit)
        };
        done.map_err(|error| Notice::error(&error))?;
        self.game_has_changed();
        self.last_edit = Some(report);
        Ok(())
    }

    fn selected_rule(&self) -> Option<(NonTerminal, usize)> {
        grammar::rules(self.session.what_if().original()).nth(self.selected(Pane::Grammar))
    }

    /// Opens the file at the selected rule, or else at the selected move.
    pub(in crate::tui) fn edit(&self) -> Option<Effect> {
        let file = self.session.origin().file.as_ref()?;
        let rule = match self.focus {
            Pane::Grammar => self.selected_rule(),
            Pane::Approximants | Pane::Definitions => {
                Some((NonTerminal::new(self.selected(self.focus)), 0))
            }
            _ => (self.session.position().leftmost())
                .map(|x| (x, self.session.what_if().original_rule(x, self.selected(Pane::Moves)))),
        };
        Some(Effect::Edit { file: file.path.clone(), line: file.line(rule) })
    }

    pub(in crate::tui) fn reload(&mut self) -> Option<String> {
        self.session.reload().inspect(|_| self.game_has_changed())
    }

    fn game_has_changed(&mut self) {
        self.needs = Needs::of(self.session.what_if().original());
        (self.shown, self.atom, self.trees) = Default::default();
    }
}
