//! `cfgame play`: a play line by line, for pipes and screen readers.

mod console;
mod program;
mod rules;

use self::console::{Console, End};
use super::input::GameArgs;
use super::{Status, a_player, even_if_unread, one_of};
use crate::budget::Exhausted;
use crate::game::Player;
use crate::strategy::StrategyKind;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    input: GameArgs,
    /// The side that you play; cfgame plays the other
    #[arg(long = "as", value_name = "PLAYER", value_parser = a_player(), ignore_case = true)]
    side: Player,
    /// How cfgame plays refuter, except in a .cfp program
    #[arg(long, default_value_t, value_parser = one_of(&StrategyKind::ALL), ignore_case = true)]
    strategy: StrategyKind,
    /// Stop after this many moves, of both players together
    #[arg(long, value_name = "N", default_value_t = 1000)]
    max_moves: u64,
    /// Print a line of JSON for every position
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let Args { input, side, strategy, max_moves, json } = args;
    anyhow::ensure!(
        input.game != "-",
        "play reads your moves from standard input, so the game must be a file"
    );
    let console = Console { limits: &input.limits, side, max_moves, json };
    let outcome = input.load().and_then(|game| match game.program() {
        Some(_) => program::play(game, &console),
        None => rules::play(&game, strategy, &console),
    });
    match &outcome {
        Ok(end) => console.close(end)?,
        Err(error) if json && error.is::<Exhausted>() => {
            even_if_unread(console.close(&End::Limit))?
        }
        Err(_) => {}
    }
    outcome.map(|_| Status::Answered)
}
