//! The arguments of every command that takes a game.

use std::ffi::OsString;

use anyhow::Context;

use super::limits::Limits;
use super::note;
use crate::format;
use crate::game::{Game, Goal};

#[derive(clap::Args)]
pub(super) struct GameArgs {
    /// A path, `-` for standard input, or the name of a bundled game
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub(super) game: OsString,
    #[command(flatten)]
    pub(super) overrides: Overrides,
    #[command(flatten)]
    pub(super) limits: Limits,
}

impl GameArgs {
    /// The game with its overrides. Its warnings go to standard error.
    pub(super) fn load(&self) -> anyhow::Result<Game> {
        let mut loaded = format::load(&self.game)?;
        loaded.warnings.iter().for_each(|warning| note(format_args!("{warning}\n")));
        self.overrides.apply(&mut loaded.game)?;
        Ok(loaded.game)
    }
}

#[derive(clap::Args, Clone, Default)]
pub(super) struct Overrides {
    /// Start from this sentential form, such as "b X"
    #[arg(long, value_name = "FORM")]
    pub(super) from: Option<String>,
    /// What refuter must force, in place of the game's own goal
    #[arg(long, ignore_case = true)]
    goal: Option<GoalArg>,
}

impl Overrides {
    pub(super) fn goal(&self) -> Option<Goal> {
        self.goal.map(Goal::from)
    }

    pub(super) fn apply(&self, game: &mut Game) -> anyhow::Result<()> {
        if let Some(form) = &self.from {
            game.start = format::parse_form(game, form).context("in --from")?;
        }
        game.goal = self.goal().unwrap_or(game.goal);
        Ok(())
    }
}

#[derive(clap::ValueEnum, Clone, Copy)]
pub(super) enum GoalArg {
    /// A word that the automaton rejects
    Reject,
    /// A word that the automaton accepts
    Accept,
    /// Any word
    Terminate,
}

impl From<GoalArg> for Goal {
    fn from(goal: GoalArg) -> Self {
        match goal {
            GoalArg::Reject => Goal::Reject,
            GoalArg::Accept => Goal::Accept,
            GoalArg::Terminate => Goal::Terminate,
        }
    }
}
