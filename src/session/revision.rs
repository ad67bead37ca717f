//! Changing the board under a running play. The new board is made in the background, and the old one
//! is played until it is ready.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use super::background::{Background, Task};
use super::document::{GameFile, Origin};
use super::evaluation::Evaluator;
use super::history::{History, Script};
use super::what_if::WhatIf;
use crate::board::Edit;
use crate::budget::Budget;
use crate::game::counted;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// Makes the edit, or takes it back.
    Toggle(Edit),
    Undo,
    /// Reads the game's file again.
    Reload,
}

/// What takes the place of the session's own once a change is made.
pub(super) struct Revision {
    pub(super) what_if: WhatIf,
    pub(super) file: Option<GameFile>,
    pub(super) evaluator: Arc<Evaluator>,
    /// The play as it was when the change began, and the same on the new board.
    script: Script,
    pub(super) history: History,
    pub(super) report: String,
}

/// The change that is being made, and those that wait for it.
#[derive(Default)]
pub(super) struct Revisions {
    running: Option<(Change, Task<Option<Revision>>)>,
    waiting: VecDeque<Change>,
}

impl Revisions {
    pub(super) fn push(&mut self, change: Change) {
        if change == Change::Reload {
            // A reading of the file that is under way is out of date.
            self.running.take_if(|(running, _)| *running == change);
            self.waiting.retain(|waiting| *waiting != change);
        }
        self.waiting.push_back(change);
    }

    pub(super) fn running(&self) -> Option<(&Change, Duration)> {
        self.running.as_ref().map(|(change, task)| (change, task.elapsed()))
    }

    /// The change that has just been made, and what came of it.
    pub(super) fn take_done(
        &mut self,
        history: &History,
        background: &Background,
    ) -> Option<(Change, anyhow::Result<Option<Revision>>)> {
        let done = self.running.as_ref()?.1.take()?;
        let ((change, _), script) = (self.running.take()?, history.script());
        match done {
            // The user has played on meanwhile, and that must not be lost.
            Ok(Some(revision)) if revision.script != script => {
                let replay = move |budget: &Budget| {
                    let board = &**revision.evaluator.board();
                    let history = History::replay(board, script.clone(), budget)?;
                    Ok(Some(Revision { script, history, ..revision }))
                };
                self.running = Some((change, background.task(replay)));
                None
            }
            done => Some((change, done)),
        }
    }

    pub(super) fn start_next(
        &mut self,
        what_if: &WhatIf,
        origin: &Origin,
        history: &History,
        background: &Background,
    ) {
        if self.running.is_none()
            && let Some(change) = self.waiting.pop_front()
        {
            let (what_if, file) = (what_if.clone(), origin.file.clone());
            let (wanted, script) = (change.clone(), history.script());
            let work = move |budget: &Budget| Revision::new(wanted, what_if, file, script, budget);
            self.running = Some((change, background.task(work)));
        }
    }
}

impl Revision {
    /// `None` if there is nothing to change.
    fn new(
        change: Change,
        mut what_if: WhatIf,
        mut file: Option<GameFile>,
        script: Script,
        budget: &Budget,
    ) -> anyhow::Result<Option<Revision>> {
        let told = |edit: &Edit, what_if: &WhatIf| {
            let verb = if what_if.edits().contains(edit) { "Undone" } else { "Edited" };
            format!("{verb}: {}.", what_if.board().describe_edit(edit))
        };
        let report = match (change, what_if.last_toggled(), &mut file) {
            (Change::Toggle(edit), ..) => {
                let report = told(&edit, &what_if);
                what_if.toggle(edit);
                report
            }
            (Change::Undo, Some(edit), _) => {
                let report = told(edit, &what_if);
                what_if.undo();
                report
            }
            (Change::Reload, _, Some(file)) => {
                let Some(original) = file.reread(budget)? else { return Ok(None) };
                match what_if.rebase(original) {
                    0 => "Reloaded.".to_owned(),
                    lapsed => format!(
                        "Reloaded. The file has overtaken {} of yours.",
                        counted(lapsed, "edit")
                    ),
                }
            }
            _ => return Ok(None),
        };
        let evaluator = Evaluator::new(&what_if.edited()?);
        let history = History::replay(&**evaluator.board(), script.clone(), budget)?;
        Ok(Some(Revision { what_if, file, evaluator, script, history, report }))
    }
}
