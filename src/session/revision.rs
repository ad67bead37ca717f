//! Changing the game under a running play. The new game is made in the background, and the old one
//! is played until it is ready.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{bail, ensure};

use super::background::Errand;
use super::document::GameFile;
use super::evaluation::Analysis;
use super::history::{History, Script};
use super::what_if::WhatIf;
use super::{Edit, Rounds, Session, Studies};
use crate::budget::Budget;
use crate::game::{counted, listed};
use crate::program::Setting;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// Makes the edit, or takes it back.
    Toggle(Edit),
    Undo,
    /// Reads the game's file again.
    Reload,
}

/// A change that is being made.
pub(super) struct Revising {
    change: Change,
    errand: Errand<Option<Revision>>,
}

/// What takes the place of the session's own once a change is made.
struct Revision {
    what_if: WhatIf,
    file: Option<GameFile>,
    analysis: Arc<Analysis>,
    /// The play as it was when the change began, and the same in the new game.
    script: Script,
    history: History,
    report: String,
}

impl Session {
    /// Changes are made in turn. [`Self::take_report`] tells when one is done.
    pub(crate) fn change(&mut self, change: Change) {
        if change == Change::Reload {
            // A reading of the file that is under way is out of date.
            self.revising.take_if(|revising| revising.change == change);
            self.changes.retain(|waiting| *waiting != change);
        }
        self.changes.push_back(change);
        self.revise();
    }

    /// The change that is being made, and for how long it has been.
    pub(crate) fn revising(&self) -> Option<(&Change, Duration)> {
        self.revising.as_ref().map(|Revising { change, errand }| (change, errand.elapsed()))
    }

    /// Makes the edit that `NAME=VALUE` asks for.
    pub(crate) fn set_constant(&mut self, text: &str) -> anyhow::Result<()> {
        let setting: Setting = text.parse().map_err(anyhow::Error::msg)?;
        let constants = self.game().program().map_or(&[][..], |program| &program.constants);
        let Some(constant) = constants.iter().find(|constant| constant.name == setting.name) else {
            let names = listed(constants.iter().map(|it| it.name.clone()), 8, "and", "more");
            let known = if constants.is_empty() { "none" } else { &names };
            bail!("there is no constant {}; the program has {known}", setting.name);
        };
        ensure!(constant.value != setting.value, "{} is {} already", setting.name, setting.value);
        self.change(Change::Toggle(self.what_if.setting(setting)));
        Ok(())
    }

    pub(crate) fn stop_revising(&mut self) {
        self.changes.clear();
        self.revising = None;
    }

    /// What became of the last change: what it did, or why it was refused.
    pub(crate) fn take_report(&mut self) -> Option<anyhow::Result<String>> {
        self.report.take()
    }

    /// Takes in a change that is done, and starts the next.
    pub(super) fn revise(&mut self) {
        let done = self.revising.as_ref().and_then(|revising| revising.errand.take());
        if let Some(done) = done
            && let Some(Revising { change, .. }) = self.revising.take()
        {
            let is_reload = change == Change::Reload;
            self.origin.error.take_if(|_| is_reload);
            match done {
                // The user has played on meanwhile, and that must not be lost.
                Ok(Some(revision)) if revision.script != self.history.script() => {
                    let script = self.history.script();
                    let work = move |budget: &Budget| {
                        let history =
                            History::replay(&revision.analysis.game, script.clone(), budget)?;
                        Ok(Some(Revision { script, history, ..revision }))
                    };
                    self.revising = Some(Revising { change, errand: self.background.errand(work) });
                }
                Ok(Some(revision)) => self.adopt(revision, is_reload),
                Ok(None) => {}
                Err(error) if is_reload => self.origin.error = Some(error),
                Err(error) => self.report = Some(Err(error)),
            }
        }
        if self.revising.is_none()
            && let Some(change) = self.changes.pop_front()
        {
            let (what_if, file) = (self.what_if.clone(), self.origin.file.clone());
            let (wanted, script) = (change.clone(), self.history.script());
            let work = move |budget: &Budget| Revision::new(wanted, what_if, file, script, budget);
            self.revising = Some(Revising { change, errand: self.background.errand(work) });
        }
    }

    fn adopt(&mut self, revision: Revision, is_reload: bool) {
        let Revision { what_if, file, analysis, history, mut report, .. } = revision;
        let (game, ply) = (Arc::clone(&analysis.game), self.node().ply);
        let reduction = self.rounds.approximants().reduction();
        let rounds = Rounds::new(Arc::clone(&game), reduction);
        let mut before = Some(std::mem::replace(&mut self.analysis, analysis));
        if is_reload || !self.what_if.is_edited() {
            std::mem::swap(&mut self.baseline, &mut before);
        }
        self.background.discard((
            before,
            self.baseline.take_if(|_| !is_reload && !what_if.is_edited()),
            std::mem::replace(&mut self.what_if, what_if),
            std::mem::replace(&mut self.history, history),
            std::mem::replace(&mut self.rounds, rounds),
            std::mem::replace(&mut self.studies, Studies::new(game)),
        ));
        self.origin.file = file;
        self.forget_the_position();
        if self.node().ply < ply {
            let (kept, played) = (self.node().ply, counted(ply, "move"));
            report += &format!(" The play keeps {kept} of its {played}.");
        }
        self.report = Some(Ok(report));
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
            format!("{verb}: {}.", edit.describe(what_if.original()))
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
                match what_if.rebase(Arc::new(original)) {
                    0 => "Reloaded.".to_owned(),
                    lapsed => format!(
                        "Reloaded. The file has overtaken {} of yours.",
                        counted(lapsed, "edit")
                    ),
                }
            }
            _ => return Ok(None),
        };
        let game = what_if.game(budget)?;
        let history = History::replay(&game, script.clone(), budget)?;
        Ok(Some(Revision { what_if, file, analysis: Analysis::new(game), script, history, report }))
    }
}
