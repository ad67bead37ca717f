//! Editing the game, here or in its file.

use super::{Arrangement, Explorer};
use crate::game::NonTerminal;
use crate::game::edit::Edit as GameEdit;
use crate::session::{Change, Edit};
use crate::tui::app::Effect;
use crate::tui::command::WhatIf;
use crate::tui::listing::Listing;
use crate::tui::notice::Notice;
use crate::tui::panes::{edits, transitions};
use crate::tui::views::Pane;
use crate::tui::views::View;

impl Explorer {
    pub(super) fn edit_game(&mut self, command: WhatIf) -> Result<(), Notice> {
        let (what_if, selected) = (self.session.what_if(), self.selected(self.focus));
        let edit = match (command, self.focus) {
            (WhatIf::Undo, _) => {
                self.session.change(Change::Undo);
                return Ok(());
            }
            (_, Pane::Trials) => {
                let trial = self.session.studies().program.trials().get(selected);
                trial
                    .map(|trial| trial.edit.clone())
                    .into_iter()
                    .for_each(|it| self.session.change(Change::Toggle(it)));
                return Ok(());
            }
            (WhatIf::SwapOwner, _) => self
                .selected_rule()
                .map(|(x, rule)| GameEdit::SwapOwner(what_if.original().host(x, rule).0)),
            (WhatIf::Toggle, Pane::Transitions) => transitions::edit(what_if.original(), selected),
            (WhatIf::Toggle, Pane::Edits) => edits::listed(&self.session).get(selected).copied(),
            (WhatIf::Toggle, _) => {
                self.selected_rule().map(|(x, rule)| GameEdit::DropRule(x, rule))
            }
        };
        let edit = edit.ok_or(Notice::hint("There is nothing here to edit."))?;
        self.session.change(Change::Toggle(Edit::Game(edit)));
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
        let line = match &self.listing {
            Some(listing) => Some(listing.line_at(self.selected(Pane::Source))),
            None => rule.and_then(|(x, rule)| what_if.original().line(x, Some(rule))),
        };
        let selected = || Some((origin.path()?.to_owned(), line.unwrap_or(1)));
        origin.error_place().or_else(selected).map(|(file, line)| Effect::Edit { file, line })
    }

    pub(super) fn take_in_change(&mut self) -> Option<Notice> {
        if let Some(error) = self.session.take_refuge_error() {
            return Some(Notice::error(&error));
        }
        Some(match self.session.take_report()? {
            Ok(report) => {
                self.arrangement = Arrangement::of(self.session.what_if().original());
                self.listing = self.session.game().program().map(|it| Listing::of(it.text()));
                // The file may have become one of another kind.
                self.view = Some(self.view)
                    .filter(|it| View::all(self.is_program()).contains(it))
                    .unwrap_or(View::Play);
                (self.shown, self.atom, self.trees) = Default::default();
                self.arrange();
                Notice::Changed(report)
            }
            Err(error) => Notice::error(&error),
        })
    }
}
