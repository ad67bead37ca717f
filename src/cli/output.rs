//! `-o FILE`, for the commands that write one.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::ensure;

use super::{Status, even_if_unread};
use crate::format::write_atomically;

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
        let Some(output) = self.file().and_then(|path| path.canonicalize().ok()) else {
            return Ok(());
        };
        let mut inputs = inputs.into_iter().filter_map(|path| path.as_ref().canonicalize().ok());
        ensure!(!inputs.any(|input| input == output), "the output would replace the input");
        Ok(())
    }

    pub(super) fn write(&self, text: &str) -> anyhow::Result<Status> {
        match self.file() {
            Some(path) => write_atomically(path, text)?,
            None => even_if_unread(io::stdout().write_all(text.as_bytes()))?,
        }
        Ok(Status::Answered)
    }
}
