//! The user's edits, kept apart from the game that they apply to.

use std::sync::Arc;

use super::named_edit::NamedEdit;
use crate::game::edit::Edit;
use crate::game::{Game, NonTerminal};

#[derive(Clone)]
pub(crate) struct WhatIf {
    original: Arc<Game>,
    /// For each non-terminal, how many rules of the original come before its own; last, all of them.
    rules_before: Arc<[usize]>,
    edits: Vec<Edit>,
    /// The edits that were toggled, the latest last.
    toggled: Vec<Edit>,
    /// The edits as they were last written to a file.
    saved: Vec<Edit>,
}

impl WhatIf {
    pub(super) fn new(original: Arc<Game>) -> Self {
        let mut count = 0;
        let counts = original.grammar.non_terminals().map(|x| {
            count += original.grammar.rules(x).len();
            count
        });
        let rules_before = [0].into_iter().chain(counts).collect();
        WhatIf { original, rules_before, edits: Vec::new(), toggled: Vec::new(), saved: Vec::new() }
    }

    /// How many rules the original has.
    pub(crate) fn rule_count(&self) -> usize {
        self.rules_before[self.rules_before.len() - 1]
    }

    /// The rule at this place among all those of the original.
    pub(crate) fn rule_at(&self, place: usize) -> Option<(NonTerminal, usize)> {
        let x = self.rules_before.partition_point(|&before| before <= place) - 1;
        (place < self.rule_count()).then(|| (NonTerminal::new(x), place - self.rules_before[x]))
    }

    pub(crate) fn place_of_first_rule(&self, x: NonTerminal) -> usize {
        self.rules_before[x.index()]
    }

    /// The game without edits, into which every edit's indexes point.
    pub(crate) fn original(&self) -> &Arc<Game> {
        &self.original
    }

    pub(crate) fn edits(&self) -> &[Edit] {
        &self.edits
    }

    pub(crate) fn is_edited(&self) -> bool {
        !self.edits.is_empty()
    }

    pub(crate) fn has(&self, edit: Edit) -> bool {
        self.edits.contains(&edit)
    }

    pub(super) fn game(&self) -> anyhow::Result<Arc<Game>> {
        if self.edits.is_empty() {
            return Ok(Arc::clone(&self.original));
        }
        Ok(Arc::new(self.original.edited(&self.edits)?))
    }

    fn flip(&mut self, edit: Edit) {
        match self.edits.iter().position(|&made| made == edit) {
            Some(index) => _ = self.edits.remove(index),
            None => self.edits.push(edit),
        }
    }

    /// Makes the edit, or takes it back. An edit that leaves no game is refused.
    pub(super) fn toggle(&mut self, edit: Edit) -> anyhow::Result<Arc<Game>> {
        self.flip(edit);
        let game = self.game().inspect_err(|_| self.flip(edit))?;
        self.toggled.push(edit);
        Ok(game)
    }

    /// The edit that undoing would toggle.
    pub(crate) fn last_toggled(&self) -> Option<Edit> {
        self.toggled.last().copied()
    }

    pub(super) fn undo(&mut self) -> anyhow::Result<Arc<Game>> {
        if let Some(edit) = self.toggled.pop() {
            self.flip(edit);
        }
        self.game()
    }

    pub(super) fn is_saved(&self) -> bool {
        let is_same =
            |a: &[Edit], b: &[Edit]| a.len() == b.len() && a.iter().all(|e| b.contains(e));
        self.edits.is_empty() || is_same(&self.edits, &self.saved)
    }

    pub(super) fn mark_saved(&mut self) {
        self.saved.clone_from(&self.edits);
    }

    /// The index in the original game of a rule of the edited one.
    pub(crate) fn original_rule(&self, x: NonTerminal, rule: usize) -> usize {
        (0..).filter(|&kept| !self.has(Edit::DropRule(x, kept))).nth(rule).unwrap_or(rule)
    }

    /// An edit of the edited game, as the toggle that has the same effect.
    pub(crate) fn in_original(&self, edit: Edit) -> Edit {
        match edit {
            Edit::DropRule(x, rule) => Edit::DropRule(x, self.original_rule(x, rule)),
            Edit::DropTransition(index) => {
                let mut kept = (0..).map(Edit::DropTransition).filter(|&drop| !self.has(drop));
                kept.nth(index).unwrap_or(edit)
            }
            Edit::SwapOwner(_) | Edit::ToggleAccepting(_) => edit,
        }
    }

    pub(super) fn named_edits(&self) -> Vec<NamedEdit> {
        self.edits.iter().map(|&edit| NamedEdit::new(edit, &self.original)).collect()
    }

    /// Makes those of `edits` that have a place in the game. Returns how many have none.
    pub(super) fn make(&mut self, edits: &[NamedEdit]) -> usize {
        let lapses = |edit: &&NamedEdit| {
            let edit = edit.find(&self.original).filter(|&edit| !self.has(edit));
            edit.is_none_or(|edit| self.toggle(edit).is_err())
        };
        edits.iter().filter(lapses).count()
    }

    /// Moves the edits to a new version of the game. Returns how many have no place in it, either
    /// because what they name is gone or because the file now says the same.
    pub(super) fn rebase(&mut self, original: Arc<Game>) -> usize {
        let old = std::mem::replace(self, WhatIf::new(original));
        let lapsed = self.make(&old.named_edits());
        if old.is_saved() {
            self.mark_saved();
        }
        lapsed
    }
}
