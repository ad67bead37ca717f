//! `cfgame new`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;

use super::{Status, note};
use crate::format;
use crate::game::spelling::printable;
use crate::open::bundled;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The file to create, or `-` for standard output; an existing file is never replaced
    file: PathBuf,
    /// Copy this bundled game instead of the starter
    #[arg(long, value_name = "GAME", hide_possible_values = true)]
    #[arg(value_parser = PossibleValuesParser::new(bundled::names()))]
    like: Option<String>,
}

pub(super) fn run(Args { file, like }: Args) -> anyhow::Result<Status> {
    let text = like.as_deref().and_then(bundled::source).unwrap_or(bundled::STARTER);
    if file.as_os_str() == "-" {
        io::stdout().write_all(text.as_bytes())?;
    } else {
        format::write_new(&file, text)?;
        let file = file.to_string_lossy();
        let file = printable(&file);
        note(format_args!("Wrote {file}. Open it with: cfgame {}", shell_words::quote(&file)));
    }
    Ok(Status::Answered)
}
