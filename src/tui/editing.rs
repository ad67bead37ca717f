//! What the selection stands for when the game is edited, here or in its file.

use std::path::PathBuf;

use anyhow::{Context, ensure};

use super::command::WhatIf;
use super::panes::{edits, transitions};
use super::state::ViewState;
use super::views::Pane;
use crate::game::edit::Edit as GameEdit;
use crate::program::{Attempt, Edit as ProgramEdit};
use crate::session::{Edit, Session};

pub(super) fn selected_edit(command: WhatIf, session: &Session, state: &ViewState) -> Option<Edit> {
    let (what_if, selected) = (session.what_if(), state.selected(state.focus));
    let rule = what_if.rule_at(state.selected(Pane::Grammar));
    let edit = match (command, state.focus) {
        (_, Pane::Trials) => {
            return session.studies().trials.get(selected).map(|it| it.edit.clone());
        }
        (_, Pane::Tables) => {
            let attempt = state.table_row(session)?.attempt(state.option_offset)?;
            return Some(Edit::Program(ProgramEdit::Attempt(attempt)));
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

/// The edit that fills the hole of the selected entry with `text`.
pub(super) fn filling(text: &str, session: &Session, state: &ViewState) -> anyhow::Result<Edit> {
    let what_if = session.what_if();
    let program = what_if.board().program().context("only a program has holes")?;
    let first = || program.holes().find(|it| program.choices[it.index()].using.is_some());
    let hole = state.table_row(session).map(|row| row.hole()).or_else(first);
    ensure!(!text.trim().is_empty(), "the hole needs an expression");
    let attempt = Attempt::Expression(hole.context("no hole is blind")?, text.trim().to_owned());
    program.check_attempt(&attempt).map_err(anyhow::Error::msg)?;
    ensure!(
        what_if.attempts().all(|made| *made != attempt),
        "the hole has this expression already"
    );
    let edit = Edit::Program(ProgramEdit::Attempt(attempt));
    // A slip is told while the prompt is open, so that what was typed can be mended.
    what_if.board().edited(std::slice::from_ref(&edit))?;
    Ok(edit)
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
