//! `cfgame new`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;

use super::{Status, note};
use crate::format;
use crate::game::spelling::printable;
use crate::open::{FileKind, bundled};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The file to create, a program if it ends in .cfp, or `-` for standard output; an existing
    /// file is never replaced
    file: PathBuf,
    /// Copy this bundled game, grammar or program instead of the starter
    #[arg(long, value_name = "GAME", hide_possible_values = true)]
    #[arg(value_parser = PossibleValuesParser::new(bundled::names()))]
    like: Option<String>,
}

pub(super) fn run(Args { file, like }: Args) -> anyhow::Result<Status> {
    let named_as = FileKind::by_extension(&file);
    if let Some((like, named_as)) = like.as_deref().zip(named_as)
        && let Some(kind) = bundled::kind(like).filter(|&kind| kind != named_as)
    {
        let file = file.to_string_lossy();
        anyhow::bail!("{like} is a {kind}, but {} is the name of a {named_as}", printable(&file));
    }
    let is_program = named_as == Some(FileKind::Program);
    let starter = if is_program { bundled::STARTER_PROGRAM } else { bundled::STARTER };
    let text = like.as_deref().and_then(bundled::source).unwrap_or(starter);
    if file.as_os_str() == "-" {
        io::stdout().write_all(text.as_bytes())?;
    } else {
        format::write_new(&file, text)?;
        let file = file.to_string_lossy();
        let file = printable(&file);
        let grammar = like.as_deref().and_then(bundled::Grammar::named);
        let options = grammar.map_or(Vec::new(), bundled::Grammar::options);
        let arguments = shell_words::join([&*file].into_iter().chain(options));
        note(format_args!("Wrote {file}. Open it with: cfgame {arguments}"));
    }
    Ok(Status::Answered)
}
