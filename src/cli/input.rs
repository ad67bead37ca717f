//! The arguments of every command that takes a game.

use std::ffi::OsString;

use super::grammar_args::GrammarArgs;
use super::limits::Limits;
use super::note;
use crate::game::{Game, Goal};
use crate::open::{self, Choices};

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
        let opened = open::open(&self.game, &self.overrides.choices(), &self.limits.budget())?;
        opened.warnings.iter().for_each(|warning| note(format_args!("{warning}\n")));
        Ok(opened.game)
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
    #[command(flatten)]
    grammar: GrammarArgs,
}

impl Overrides {
    pub(super) fn goal(&self) -> Option<Goal> {
        self.goal.map(Goal::from)
    }

    pub(super) fn choices(&self) -> Choices {
        Choices { grammar: self.grammar.clone().into(), from: self.from.clone(), goal: self.goal() }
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
