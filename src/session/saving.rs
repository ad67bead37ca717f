//! Comments, and saving what the user has made.

use std::path::Path;

use super::refuge::Refuge;
use super::saved_play::{Played, SavedPlay};
use super::{Session, saved_play};
use crate::format;
use crate::format::source::Source;
use crate::open::FileKind;

impl Session {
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
