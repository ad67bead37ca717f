//! What the selection stands for when the game is edited, here or in its file.

use std::path::PathBuf;

use super::command::WhatIf;
use super::panes::{edits, transitions};
use super::state::ViewState;
use super::views::Pane;
use crate::game::edit::Edit as GameEdit;
use crate::session::{Edit, Session};

pub(super) fn selected_edit(command: WhatIf, session: &Session, state: &ViewState) -> Option<Edit> {
    let (what_if, selected) = (session.what_if(), state.selected(state.focus));
    let rule = what_if.rule_at(state.selected(Pane::Grammar));
    let edit = match (command, state.focus) {
        (_, Pane::Trials) => {
            return session.studies().trials.get(selected).map(|it| it.edit.clone());
        }
        (WhatIf::SwapOwner, _) => {
            rule.map(|(x, rule)| GameEdit::SwapOwner(what_if.original().host(x, rule).0))
        }
        (WhatIf::Toggle, Pane::Transitions) => transitions::edit(what_if.original(), selected),
        (WhatIf::Toggle, Pane::Edits) => edits::listed(session).get(selected).copied(),
        (WhatIf::Toggle, _) => rule.map(|(x, rule)| GameEdit::DropRule(x, rule)),
    };
    edit.map(Edit::Game)
}

/// The file and line of the last error, or else of the selected rule, move or statement.
pub(super) fn place_in_file(session: &Session, state: &ViewState) -> Option<(PathBuf, usize)> {
    let (origin, what_if) = (session.origin(), session.what_if());
    let rule = || match state.focus {
        Pane::Grammar => what_if.rule_at(state.selected(Pane::Grammar)),
        Pane::Approximants | Pane::Definitions => {
            state.non_terminal(session, state.focus).map(|x| (x, 0))
        }
        _ => {
            let x = session.position().leftmost()?;
            Some((x, what_if.original_rule(x, state.selected_move(session)?)))
        }
    };
    let line = match &state.listing {
        Some(listing) => Some(listing.line_at(state.selected(Pane::Source))),
        None => rule().and_then(|(x, rule)| what_if.original().line(x, Some(rule))),
    };
    origin.error_place().or_else(|| Some((origin.path()?.to_owned(), line.unwrap_or(1))))
}
