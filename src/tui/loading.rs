//! Opening a game, which for a large file or a program takes long enough to be watched.

use std::time::Duration;

use super::app::App;
use super::command::{Command, Question};
use super::explorer::Explorer;
use super::keymap;
use super::notice::Notice;
use super::views::View;
use crate::budget::Budget;
use crate::open::Choices;
use crate::session::{Document, Errand, Session};

pub(super) struct Loading {
    pub(super) name: String,
    pub(super) errand: Errand<Document>,
}

impl App {
    pub(super) fn load(
        &mut self,
        name: String,
        open: impl FnOnce(&Choices, &Budget) -> anyhow::Result<Document> + Send + 'static,
    ) {
        let (choices, refuge) = (self.options.choices.clone(), self.options.refuge.clone());
        let errand = self.background.errand(move |budget| {
            let document = open(&choices, budget)?;
            refuge
                .iter()
                .try_fold(document, |document, folder| document.sheltered_in(folder, budget))
        });
        self.loading = Some(Loading { name, errand });
    }

    /// Opens the game that is being loaded, if it is ready within `patience`.
    pub(super) fn await_game(&mut self, patience: Duration) {
        let Some(loaded) = self.loading.as_ref().and_then(|it| it.errand.wait(patience)) else {
            return;
        };
        self.loading = None;
        match loaded {
            Ok(document) => self.open(document),
            Err(error) if self.gallery.is_some() => self.tell(Notice::error(&error)),
            Err(error) => self.failure = Some(error),
        }
    }

    /// Why the game of the command line could not be opened.
    pub(super) fn take_failure(&mut self) -> anyhow::Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    pub(super) fn open(&mut self, document: Document) {
        let about = keymap::key_for(Command::Ask(Question::About));
        self.notice = match document.origin.warnings() {
            _ if document.is_recovered => Some(Notice::hint(
                "Your unsaved comments from last time are back; `Ctrl-s` saves them.",
            )),
            [] => None,
            _ => Some(Notice::Hint(format!("The file has warnings; `{about}` shows them."))),
        };
        let session = Session::new(document, self.options.settings, self.background.clone());
        let view = if self.options.presenter { View::Present } else { View::Play };
        self.enter(Some(Explorer::new(session, view)));
    }

    pub(super) fn enter(&mut self, explorer: Option<Explorer>) {
        if let Some(left) = std::mem::replace(&mut self.explorer, explorer) {
            self.background.discard(left.session);
        }
        (self.gallery, self.loading, self.dialog) = (None, None, None);
    }
}
