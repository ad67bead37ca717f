//! Changing the game under a running play, and saving what the user has made.

use std::path::Path;
use std::sync::Arc;

use super::evaluation::Analysis;
use super::what_if::WhatIf;
use super::{Answer, Ladder, Session, saved_play};
use crate::format;
use crate::game::edit::Edit;
use crate::game::{Game, NonTerminal, Player, Symbol, counted};

/// The winners that differ from those before the edits, or before the file was saved.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Changes {
    /// Who wins the start now, if that has changed.
    pub(crate) start: Option<Player>,
    pub(crate) non_terminals: Vec<(NonTerminal, Player)>,
    /// Whether some winner, old or new, is not known.
    pub(crate) is_partial: bool,
}

impl Session {
    pub(crate) fn what_if(&self) -> &WhatIf {
        &self.what_if
    }

    pub(crate) fn toggle(&mut self, edit: Edit) -> anyhow::Result<()> {
        let is_first = self.what_if.edits().is_empty();
        let game = self.what_if.toggle(edit)?;
        self.show_edited(game, is_first);
        Ok(())
    }

    pub(crate) fn undo_edit(&mut self) -> anyhow::Result<()> {
        let is_first = self.what_if.edits().is_empty();
        let game = self.what_if.undo()?;
        self.show_edited(game, is_first);
        Ok(())
    }

    fn show_edited(&mut self, game: Arc<Game>, was_unedited: bool) {
        let before = self.change_game(game);
        if was_unedited {
            self.baseline = Some(before);
        } else if self.what_if.edits().is_empty() {
            self.baseline = None;
        }
    }

    /// Returns the analysis of the game that was.
    fn change_game(&mut self, game: Arc<Game>) -> Arc<Analysis> {
        self.ladder = Arc::new(Ladder::new(&game.grammar));
        let before = std::mem::replace(&mut self.analysis, Analysis::new(game));
        self.start_afresh();
        self.set_reduction(self.rounds.approximants().reduction());
        before
    }

    /// Reads the game's file again. If the game has changed, says what became of the user's work.
    pub(crate) fn reload(&mut self) -> Option<String> {
        let original = self.origin.reread()?;
        if original.to_ron() == self.what_if.original().to_ron() {
            return None;
        }
        let (ply, lapsed) = (self.node().ply, self.what_if.rebase(Arc::new(original)));
        self.baseline = Some(self.change_game(self.what_if.game().ok()?));
        let mut report = "Reloaded.".to_owned();
        if self.node().ply < ply {
            report +=
                &format!(" The play keeps {} of its {}.", self.node().ply, counted(ply, "move"));
        }
        if lapsed > 0 {
            report += &format!(" The file has overtaken {} of yours.", counted(lapsed, "edit"));
        }
        Some(report)
    }

    /// Who won `x` before the change, if there was a change and `x` was there.
    fn winner_before(&self, x: NonTerminal) -> Option<Answer<&Player>> {
        let baseline = self.baseline.as_ref()?;
        let name = self.game().grammar.name(Symbol::NonTerminal(x));
        Some(baseline.winner(baseline.game.grammar.symbol(name)?.non_terminal()?).get())
    }

    pub(crate) fn has_changed(&self, x: NonTerminal) -> bool {
        let winners =
            self.winner_before(x).and_then(Answer::known).zip(self.analysis.winner(x).known());
        winners.is_some_and(|(before, now)| before != now)
    }

    /// `None` if the game is as it was opened.
    pub(crate) fn changes(&self) -> Option<Changes> {
        let mut is_partial = false;
        let mut compare = |before: Answer<&Player>, now: Answer<&Player>| {
            let winners = before.known().zip(now.known());
            is_partial |= winners.is_none();
            winners.filter(|(before, now)| before != now).map(|(_, &now)| now)
        };
        let start = compare(self.baseline.as_ref()?.start.get(), self.analysis.start.get());
        let changed =
            |x| Some((x, compare(self.winner_before(x)?, self.analysis.winner(x).get())?));
        let non_terminals = self.game().grammar.non_terminals().filter_map(changed).collect();
        Some(Changes { start, non_terminals, is_partial })
    }

    /// Whether leaving would lose comments.
    pub(crate) fn has_unsaved_comments(&self) -> bool {
        self.has_unsaved_comments
    }

    pub(crate) fn has_unsaved_edits(&self) -> bool {
        !self.what_if.is_saved()
    }

    /// Replaces no file but the one that this play came from or was last saved to.
    pub(crate) fn save_play(&mut self, path: &Path) -> anyhow::Result<()> {
        let text = saved_play::write(self.game(), &self.history)?;
        if self.origin.play.as_deref() == Some(path) {
            format::write_atomically(path, text)?;
        } else {
            format::write_new(path, text)?;
        }
        self.origin.play = Some(path.to_owned());
        self.has_unsaved_comments = false;
        self.what_if.mark_saved();
        Ok(())
    }

    /// Writes the game with its edits, and never over an existing file.
    pub(crate) fn save_game(&mut self, path: &Path) -> anyhow::Result<()> {
        format::write_new(path, self.game().to_ron())?;
        self.what_if.mark_saved();
        Ok(())
    }
}
