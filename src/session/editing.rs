//! What the edits have changed, and saving what the user has made.

use std::path::Path;

use super::refuge::Refuge;
use super::saved_play::{Played, SavedPlay};
use super::what_if::WhatIf;
use super::{Answer, Session, saved_play};
use crate::format;
use crate::format::source::Source;
use crate::game::{NonTerminal, Player, Symbol};
use crate::open::FileKind;

/// Comparing the winners of more non-terminals would take longer than a frame.
const MOST_COMPARED: usize = 20_000;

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

    /// Who won `x` before the change, if there was a change and `x` was there.
    fn winner_before(&self, x: NonTerminal) -> Option<Answer<&Player>> {
        let baseline = self.baseline.as_ref()?;
        let (old, name) =
            (&baseline.game.grammar, self.game().grammar.name(Symbol::NonTerminal(x)));
        // An edit leaves every non-terminal in its place.
        let is_in_place =
            x.index() < old.non_terminals().len() && old.name(Symbol::NonTerminal(x)) == name;
        Some(baseline.winner(if is_in_place { x } else { old.symbol(name)?.non_terminal()? }).get())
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
        let all = self.game().grammar.non_terminals();
        let count = if self.game().program().is_some() { 0 } else { all.len() };
        let compared = all.take(count.min(MOST_COMPARED));
        let changed =
            |x| Some((x, compare(self.winner_before(x)?, self.analysis.winner(x).get())?));
        let non_terminals = compared.filter_map(changed).collect();
        let is_partial = is_partial || count > MOST_COMPARED;
        Some(Changes { start, non_terminals, is_partial })
    }

    /// Whether leaving would lose comments.
    pub(crate) fn has_unsaved_comments(&self) -> bool {
        self.has_unsaved_comments
    }

    /// Lets go of the copy that would outlive a signal.
    pub(crate) fn discard_comments(&mut self) {
        self.has_unsaved_comments = false;
        self.refuge.iter().for_each(Refuge::clear);
    }

    pub(crate) fn comment(&mut self, comment: String) {
        if comment != self.history.comment(self.history.current()) {
            self.history.set_comment(comment);
            self.has_unsaved_comments = true;
            self.shelter_comments();
        }
    }

    fn shelter_comments(&self) {
        let Some(refuge) = &self.refuge else { return };
        let play = self.saved_play();
        refuge.keep(&self.background, move || saved_play::write(&play));
    }

    fn saved_play(&self) -> SavedPlay {
        let played = match self.origin.file.as_ref().filter(|file| file.kind != FileKind::Game) {
            Some(file) => {
                // The folder is nobody else's business, and the name tells the kind of file.
                let name = Path::new(&file.source.name).file_name().unwrap_or_default();
                let source = Source::new(&name.to_string_lossy(), &file.source.text);
                let (choices, edits) = (file.choices.clone().into(), self.what_if.named_edits());
                Played::Source { source, choices, edits }
            }
            None => Played::Game(self.game().clone().into()),
        };
        SavedPlay { played, script: self.history.script(), shelved: self.history.shelved() }
    }

    /// Why unsaved comments would not outlive a signal, the first time that it is asked.
    pub(crate) fn take_refuge_error(&self) -> Option<anyhow::Error> {
        self.refuge.as_ref()?.take_error()
    }

    pub(crate) fn has_unsaved_edits(&self) -> bool {
        !self.what_if.is_saved()
    }

    /// Replaces no file but the one that this play came from or was last saved to.
    pub(crate) fn save_play(&mut self, path: &Path) -> anyhow::Result<()> {
        let text = saved_play::write(&self.saved_play())?;
        if self.origin.play.as_deref() == Some(path) {
            format::write_atomically(path, text)?;
        } else {
            format::write_new(path, text)?;
        }
        self.origin.play = Some(path.to_owned());
        self.discard_comments();
        self.what_if.mark_saved();
        Ok(())
    }

    /// Writes the game or the program with its edits, and never over an existing file.
    pub(crate) fn save_game(&mut self, path: &Path) -> anyhow::Result<()> {
        let program = self.game().program().map(|program| program.edited_text(&[]));
        format::write_new(path, program.unwrap_or_else(|| self.game().to_ron()))?;
        self.what_if.mark_saved();
        Ok(())
    }
}
