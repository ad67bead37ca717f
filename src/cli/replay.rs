//! `cfgame replay`: a saved play in the explorer.

use std::path::PathBuf;

use super::Status;
use super::explore::ExplorerArgs;
use crate::session::Document;
use crate::tui::{self, Opening, Options};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A play that the explorer saved, or `-` for standard input
    file: PathBuf,
    #[command(flatten)]
    explorer: ExplorerArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let options = Options::from(args.explorer);
    let play = Document::open_play(&args.file, &options.choices)?;
    tui::run(Opening::Document(Box::new(play)), options)?;
    Ok(Status::Answered)
}
