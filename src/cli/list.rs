//! `cfgame list`.

use std::io::Write;

use serde_json::json;

use super::print::text_output;
use super::{Status, print_json};
use crate::open::{FileKind, bundled};
use crate::program::Heading;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Print each one's name, kind, title and description as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let all = bundled::names()
        .filter_map(|name| Some((name, bundled::kind(name)?, bundled::about(name)?)));
    if args.json {
        let entry = |(name, kind, Heading { title, description }): (_, FileKind, _)| json!({"name": name, "title": title, "description": description, "kind": kind.to_string()});
        print_json(&all.map(entry).collect::<Vec<_>>())?;
    } else {
        let width = bundled::names().map(str::len).max().unwrap_or_default();
        for (name, kind, about) in all {
            let kind = if kind == FileKind::Game { String::new() } else { format!(" (a {kind})") };
            writeln!(text_output(), "{name:width$}  {}{kind}", about.title.unwrap_or_default())?;
        }
    }
    Ok(Status::Answered)
}
