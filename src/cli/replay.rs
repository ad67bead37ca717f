//! `cfgame replay`: a saved play in the explorer.

use std::path::PathBuf;

use super::Status;
use super::explore::ExplorerArgs;
use crate::tui::{self, Opening, Options};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A play that the explorer saved, or `-` for standard input
    file: PathBuf,
    #[command(flatten)]
    explorer: ExplorerArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    tui::run(Opening::Play(args.file), Options::from(args.explorer))?;
    Ok(Status::Answered)
}
