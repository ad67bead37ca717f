//! What the command line says of a file.

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use anyhow::Context;
use serde::{Deserialize, Serialize};

use crate::format;
use crate::format::ensure::{self, GivenGoal};
use crate::game::{Game, Goal};
use crate::import;
use crate::program::Setting;

/// They apply each time that the file is read.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Choices {
    pub(crate) grammar: import::Choices,
    pub(crate) settings: Vec<Setting>,
    pub(crate) from: Option<String>,
    #[serde(with = "stored_goal")]
    pub(crate) goal: Option<Goal>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) ensure: Vec<GivenGoal>,
    /// While a program is compiled, the positions found so far, for another thread to show.
    #[serde(skip)]
    pub(crate) progress: Arc<AtomicUsize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    Game,
    Grammar,
    Program,
}

impl FileKind {
    /// What a file of this name is meant to be, if its extension says so.
    pub(crate) fn by_extension(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_string_lossy().to_lowercase() {
            "ron" => Some(FileKind::Game),
            "cfp" => Some(FileKind::Program),
            "bnf" | "ebnf" | "jff" | "jflap" => Some(FileKind::Grammar),
            other => import::Syntax::by_extension(other).map(|_| FileKind::Grammar),
        }
    }
}

impl fmt::Display for FileKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            FileKind::Game => "game",
            FileKind::Grammar => "grammar",
            FileKind::Program => "program",
        })
    }
}

impl Choices {
    /// Refuses an option that means nothing for this kind of file.
    pub(super) fn fit(&self, kind: FileKind, name: &str) -> anyhow::Result<()> {
        let for_rules = self.from.as_ref().map(|_| "--from").or(self.goal.map(|_| "--goal"));
        let options = [
            (self.grammar.first_given(), kind == FileKind::Grammar, "grammar files"),
            (self.settings.first().map(|_| "--set"), kind == FileKind::Program, "programs"),
            (for_rules, kind != FileKind::Program, "games and grammar files"),
        ];
        for (option, fits, is_for) in options {
            if let Some(option) = option.filter(|_| !fits) {
                anyhow::bail!("{option} is for {is_for}, and {name} is a {kind}");
            }
        }
        Ok(())
    }

    /// Applies `--from`, `--goal` and `--ensure`.
    pub(crate) fn apply(&self, game: &mut Game) -> anyhow::Result<()> {
        if let Some(form) = &self.from {
            game.start = format::parse_form(game, form).context("in --from")?;
        }
        if let Some(goal) = self.goal {
            self.grammar.allow_goal()?;
            (game.goal, game.aim) = (goal, None);
        }
        Ok(ensure::add_to_game(game, &self.ensure)?)
    }
}

/// [`Goal`] is public, and does not promise a stored form.
mod stored_goal {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::game::Goal;

    #[derive(Serialize, Deserialize)]
    #[serde(remote = "Goal")]
    enum Named {
        Reject,
        Accept,
        Terminate,
    }

    #[derive(Serialize, Deserialize)]
    #[serde(transparent)]
    struct Stored(#[serde(with = "Named")] Goal);

    pub(super) fn serialize<S: Serializer>(goal: &Option<Goal>, to: S) -> Result<S::Ok, S::Error> {
        goal.map(Stored).serialize(to)
    }

    pub(super) fn deserialize<'d, D: Deserializer<'d>>(from: D) -> Result<Option<Goal>, D::Error> {
        Ok(Option::deserialize(from)?.map(|Stored(goal)| goal))
    }
}
