//! `cfgame list`.

use std::io::{self, Write};

use serde_json::json;

use super::{Status, print_json};
use crate::game::Game;
use crate::open::bundled;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Print each game's name, title and description as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let games = bundled::names().filter_map(|name| Some((name, Game::bundled(name)?)));
    if args.json {
        let entry = |(name, Game { title, description, .. })| json!({"name": name, "title": title, "description": description});
        print_json(&games.map(entry).collect::<Vec<_>>())?;
    } else {
        let width = bundled::names().map(str::len).max().unwrap_or_default();
        for (name, game) in games {
            writeln!(io::stdout(), "{name:width$}  {}", game.title.unwrap_or_default())?;
        }
    }
    Ok(Status::Answered)
}
