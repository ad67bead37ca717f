//! The arguments of every command that takes a game.

use super::limits::Limits;
use crate::game::Game;

#[derive(clap::Args)]
pub(super) struct GameArgs {
    /// A path, `-` for standard input, or the name of a bundled game
    pub(super) game: String,
    #[command(flatten)]
    pub(super) limits: Limits,
}

impl GameArgs {
    pub(super) fn load(&self) -> anyhow::Result<Game> {
        anyhow::bail!("reading games is not built yet")
    }
}
