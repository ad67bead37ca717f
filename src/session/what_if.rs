//! The user's edits, kept apart from the game that they apply to.

use std::sync::Arc;

use crate::game::edit::Edit;
use crate::game::{Game, Label, NonTerminal, Symbol, Transition};

pub(crate) struct WhatIf {
    original: Arc<Game>,
    edits: Vec<Edit>,
    /// The edits that were toggled, the latest last.
    toggled: Vec<Edit>,
    /// The edits as they were last written to a file.
    saved: Vec<Edit>,
}

impl WhatIf {
    pub(super) fn new(original: Arc<Game>) -> Self {
        WhatIf { original, edits: Vec::new(), toggled: Vec::new(), saved: Vec::new() }
    }

    /// The game without edits, into which every edit's indexes point.
    pub(crate) fn original(&self) -> &Arc<Game> {
        &self.original
    }

    pub(crate) fn edits(&self) -> &[Edit] {
        &self.edits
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

    /// Moves the edits to a new version of the game. Returns how many have no place in it, either
    /// because what they name is gone or because the file now says the same.
    pub(super) fn rebase(&mut self, original: Arc<Game>) -> usize {
        let was_saved = self.is_saved();
        let old = std::mem::replace(self, WhatIf::new(original));
        for &edit in &old.edits {
            if let Some(edit) = carry(edit, &old.original, &self.original).filter(|&e| !self.has(e))
            {
                let _ = self.toggle(edit);
            }
        }
        if was_saved {
            self.mark_saved();
        }
        old.edits.len() - self.edits.len()
    }
}

/// The edit of `new` that names what `edit` names in `old`.
fn carry(edit: Edit, old: &Game, new: &Game) -> Option<Edit> {
    let symbol = |symbol| new.grammar.symbol(old.grammar.name(symbol));
    let non_terminal = |x| symbol(Symbol::NonTerminal(x))?.non_terminal();
    let state = |q| new.automaton.state(old.automaton.name(q));
    match edit {
        Edit::SwapOwner(x) => {
            let unchanged = |&y: &NonTerminal| new.grammar.owner(y) == old.grammar.owner(x);
            non_terminal(x).filter(unchanged).map(Edit::SwapOwner)
        }
        Edit::DropRule(x, rule) => {
            let y = non_terminal(x)?;
            let right = old.grammar.rules(x)[rule].iter().map(|&s| symbol(s));
            let right = right.collect::<Option<Vec<_>>>()?;
            Some(Edit::DropRule(y, new.grammar.rules(y).iter().position(|rule| *rule == right)?))
        }
        Edit::DropTransition(index) => {
            let Transition { source, label, target } = old.automaton.transitions()[index];
            let (source, target) = (state(source)?, state(target)?);
            let label = match label {
                Label::Letter(letter) => Label::Letter(symbol(Symbol::Letter(letter))?.letter()?),
                other => other,
            };
            let is_same = |&it: &Transition| it == Transition { source, label, target };
            new.automaton.transitions().iter().position(is_same).map(Edit::DropTransition)
        }
        Edit::ToggleAccepting(q) => {
            let accepts = old.automaton.accepting().contains(q);
            let unchanged = |&p: &_| new.automaton.accepting().contains(p) == accepts;
            state(q).filter(unchanged).map(Edit::ToggleAccepting)
        }
    }
}
