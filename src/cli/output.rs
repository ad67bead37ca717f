//! `-o FILE`, for the commands that write one.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::ensure;

use super::input::GameArgs;
use super::{Status, even_if_unread};
use crate::format::{would_replace, write_atomically};

#[derive(clap::Args)]
pub(super) struct Output {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Output {
    pub(super) fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != "-")
    }

    /// Refuses to write over a file that the command reads.
    pub(super) fn spare(&self, inputs: impl IntoIterator<Item: AsRef<Path>>) -> anyhow::Result<()> {
        let Some(output) = self.file() else { return Ok(()) };
        let is_read = inputs.into_iter().any(|input| would_replace(output, input.as_ref()));
        ensure!(!is_read, "the output would replace the input");
        Ok(())
    }

    /// As [`Self::spare`], for the files that make a game.
    pub(super) fn spare_game(&self, args: &GameArgs) -> anyhow::Result<()> {
        let choices = args.overrides.choices();
        self.spare(choices.ensure.iter().filter_map(|goal| goal.file.as_ref()))?;
        self.spare([Path::new(&args.game)].into_iter().chain(choices.grammar.language_file()))
    }

    pub(super) fn write(&self, text: &str) -> anyhow::Result<Status> {
        self.write_bytes(text.as_bytes())
    }

    pub(super) fn write_bytes(&self, bytes: &[u8]) -> anyhow::Result<Status> {
        match self.file() {
            Some(path) => write_atomically(path, bytes)?,
            None => even_if_unread(io::stdout().write_all(bytes))?,
        }
        Ok(Status::Answered)
    }
}
