//! The arguments of every command that takes a game.

use std::ffi::OsString;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use serde::Serialize;

use super::grammar_args::GrammarArgs;
use super::limits::{Limits, with_progress};
use super::{even_if_unread, note, print_json};
use crate::board::Board;
use crate::budget::Exhausted;
use crate::format::diagnostic::{Diagnostic, ReadError};
use crate::format::ensure::GivenGoal;
use crate::game::{Game, Goal};
use crate::open::{self, Choices, OpenedBoard};
use crate::program::Setting;

#[derive(clap::Args)]
pub(super) struct GameArgs {
    /// A game, grammar or program: a path, `-` for standard input, or a bundled name
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub(super) game: OsString,
    #[command(flatten)]
    pub(super) overrides: Overrides,
    #[command(flatten)]
    pub(super) limits: Limits,
}

impl GameArgs {
    /// The board with its overrides. Its warnings go to standard error.
    pub(super) fn board(&self) -> anyhow::Result<Arc<dyn Board>> {
        let opened = self.open()?;
        warn(&opened.warnings);
        Ok(opened.game)
    }

    /// The board as rules. A program is compiled for that, on the command's budget.
    pub(super) fn whole(&self, board: Arc<dyn Board>) -> anyhow::Result<Arc<Game>> {
        let (budget, progress) = (self.limits.budget(), AtomicUsize::new(0));
        let doing = || format!("compiling: {} positions", progress.load(Relaxed));
        let (game, warnings) = with_progress(&budget, doing, || board.whole(&budget, &progress))?;
        warn(&warnings);
        Ok(game)
    }

    fn open(&self) -> anyhow::Result<OpenedBoard> {
        let (choices, budget) = (self.overrides.choices(), self.limits.fresh_budget());
        let read = || open::open_board(&self.game, &choices, &budget);
        with_progress(&budget, || "reading".to_owned(), read)
    }

    /// As [`Self::board`]. If reading runs out of budget, `unknown` is printed as the command's JSON.
    pub(super) fn board_or_print(
        &self,
        unknown: Option<impl Serialize>,
    ) -> anyhow::Result<Arc<dyn Board>> {
        or_print(self.board(), unknown)
    }
}

fn warn(warnings: &[Diagnostic]) {
    warnings.iter().for_each(|warning| note(format_args!("{warning}\n")));
}

/// Prints `unknown` as the command's JSON if `loaded` ran out of budget.
pub(super) fn or_print<T>(
    loaded: anyhow::Result<T>,
    unknown: Option<impl Serialize>,
) -> anyhow::Result<T> {
    if let Some(unknown) = unknown
        && loaded.as_ref().is_err_and(anyhow::Error::is::<Exhausted>)
    {
        even_if_unread(print_json(&unknown))?;
    }
    loaded
}

#[derive(clap::Args, Clone, Default)]
pub(super) struct Overrides {
    /// Start from this sentential form, such as "b X"
    #[arg(long, value_name = "FORM")]
    pub(super) from: Option<String>,
    /// What refuter must force, in place of the game's own goal
    #[arg(long, ignore_case = true)]
    goal: Option<GoalArg>,
    /// What prover owes on every play: an LTL formula such as "G (a -> F b)", or FILE.hoa; repeatable
    #[arg(long, value_name = "GOAL", value_parser = given_goal)]
    pub(super) ensure: Vec<GivenGoal>,
    /// Give a constant of a program another value; repeatable
    #[arg(long = "set", value_name = "NAME=VALUE")]
    settings: Vec<Setting>,
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub(super) fn given_goal(argument: &str) -> Result<GivenGoal, String> {
    let cause = |error: ReadError| error.to_string().trim_start_matches("error: ").to_owned();
    GivenGoal::open(argument).map_err(cause)
}

impl Overrides {
    pub(super) fn goal(&self) -> Option<Goal> {
        self.goal.map(Goal::from)
    }

    pub(super) fn choices(&self) -> Choices {
        Choices {
            grammar: self.grammar.clone().into(),
            from: self.from.clone(),
            goal: self.goal(),
            ensure: self.ensure.clone(),
            settings: self.settings.clone(),
            ..Choices::default()
        }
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
