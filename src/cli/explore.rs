//! `cfgame [GAME]`: the explorer, or the gallery.

use std::ffi::OsString;

use super::input::Overrides;
use super::limits::Limits;
use super::{Status, one_of};
use crate::game::Player;
use crate::session::{Controller, Players, Settings, recovery};
use crate::strategy::StrategyKind;
use crate::tui::{self, Look, Opening, Options, Theme};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A path, `-` for standard input, or the name of a bundled game
    #[arg(value_hint = clap::ValueHint::FilePath)]
    game: Option<OsString>,
    /// Take the guided tour
    #[arg(long, conflicts_with = "game")]
    tour: bool,
    #[command(flatten)]
    explorer: ExplorerArgs,
}

#[derive(clap::Args)]
pub(super) struct ExplorerArgs {
    /// The side that you play [default: that of the game's exercise, or the one that loses]
    #[arg(long = "as", value_name = "SIDE", ignore_case = true)]
    side: Option<Side>,
    /// Refuter's strategy
    #[arg(long, value_parser = one_of(&StrategyKind::ALL), default_value_t = StrategyKind::FiniteMemory)]
    strategy: StrategyKind,
    /// Seeds the moves that are left to chance
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Open in the presenter's layout
    #[arg(long)]
    present: bool,
    /// The colours [default: plain under NO_COLOR, light if COLORFGBG says so, else dark]
    #[arg(long, value_parser = one_of(&Look::ALL))]
    look: Option<Look>,
    /// Draw with ASCII characters only [default: where the locale lacks UTF-8]
    #[arg(long)]
    ascii: bool,
    /// Leave the mouse to the terminal, so that text can be copied
    #[arg(long)]
    no_mouse: bool,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    limits: Limits,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Side {
    Refuter,
    Prover,
    Both,
    Neither,
}

impl From<Side> for Players {
    fn from(side: Side) -> Players {
        match side {
            Side::Refuter => Players::challenge(Player::Refuter, Controller::User),
            Side::Prover => Players::challenge(Player::Prover, Controller::User),
            Side::Both => Players::both(Controller::User),
            Side::Neither => Players::both(Controller::Strategy),
        }
    }
}

impl From<ExplorerArgs> for Options {
    fn from(args: ExplorerArgs) -> Options {
        let ExplorerArgs { side, strategy, seed, overrides, limits, .. } = args;
        let Theme { look, ascii } = Theme::from_environment();
        Options {
            theme: Theme { look: args.look.unwrap_or(look), ascii: args.ascii || ascii },
            mouse: !args.no_mouse,
            presenter: args.present,
            settings: Settings { players: side.map(Players::from), strategy, seed },
            choices: overrides.choices(),
            timeout: limits.timeout,
            memory_mib: limits.max_memory,
            recovery: recovery::usual_folder(),
        }
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let options = Options::from(args.explorer);
    let opening = match args.game {
        Some(game) => Opening::Game(game),
        None if args.tour => Opening::Tour,
        None => Opening::Gallery,
    };
    tui::run(opening, options)?;
    Ok(Status::Answered)
}
