//! Opening a game, which for a large file or a program takes long enough to be watched.

use std::ffi::OsString;
use std::path::PathBuf;

use super::gallery::Entry;
use super::options::Options;
use crate::budget::Budget;
use crate::open::Choices;
use crate::session::{Background, Document, Task};

pub(super) struct Loading {
    pub(super) name: String,
    pub(super) task: Task<Document>,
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
        let (choices, recovery) = (options.choices.clone(), options.recovery.clone());
        let task = background.task(move |budget| {
            let document = open(&choices, budget)?;
            recovery
                .iter()
                .try_fold(document, |document, folder| document.with_recovery(folder, budget))
        });
        Loading { name, task }
    }
}
