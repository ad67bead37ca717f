//! Opening a game, which for a large file or a program takes long enough to be watched.

use std::ffi::OsString;
use std::path::PathBuf;

use super::gallery::Entry;
use super::options::Options;
use crate::budget::Budget;
use crate::open::Choices;
use crate::session::{Background, Document, Errand};

pub(super) struct Loading {
    pub(super) name: String,
    pub(super) errand: Errand<Document>,
}

impl Loading {
    pub(super) fn game(spec: OsString, options: &Options, background: &Background) -> Self {
        let name = spec.to_string_lossy().into_owned();
        Self::start(name, options, background, move |it, budget| Document::open(&spec, it, budget))
    }

    pub(super) fn play(path: PathBuf, options: &Options, background: &Background) -> Self {
        let name = path.to_string_lossy().into_owned();
        Self::start(name, options, background, move |it, budget| {
            Document::open_play(&path, it, budget)
        })
    }

    pub(super) fn entry(entry: Entry, options: &Options, background: &Background) -> Self {
        Self::start(entry.name(), options, background, move |it, budget| entry.open(it, budget))
    }

    fn start(
        name: String,
        options: &Options,
        background: &Background,
        open: impl FnOnce(&Choices, &Budget) -> anyhow::Result<Document> + Send + 'static,
    ) -> Self {
        let (choices, refuge) = (options.choices.clone(), options.refuge.clone());
        let errand = background.errand(move |budget| {
            let document = open(&choices, budget)?;
            refuge
                .iter()
                .try_fold(document, |document, folder| document.sheltered_in(folder, budget))
        });
        Loading { name, errand }
    }
}
