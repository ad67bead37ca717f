//! The games and programs of assets/, embedded in the binary.

use super::choices::FileKind;
use crate::budget::Budget;
use crate::format::source::Source;
use crate::game::Game;
use crate::program::{self, Heading};

macro_rules! embed {
    ($folder:literal, $extension:literal: $($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../assets/", $folder, "/", $name, $extension)))),*]
    };
}

/// Each game's name and text, from easy to hard.
pub(crate) const ALL: &[(&str, &str)] = embed!["games", ".ron":
    "running",
    "pennies",
    "forecast",
    "filibuster",
    "procrastinator",
    "nim",
    "qbf",
    "json",
    "locks",
    "locks-bug",
    "files",
    "rewriting",
    "doubling",
    "counter",
];

/// Each program's name and text.
pub(crate) const PROGRAMS: &[(&str, &str)] = embed!["programs", ".cfp":
    "heaps",
    "hexapawn",
    "cache",
    "cleanup",
    "eggs",
    "interrupts",
];

/// What `cfgame new` writes: a small game or program with every part explained.
pub(crate) const STARTER: &str = include_str!("../../assets/games/templates/starter.ron");
pub(crate) const STARTER_PROGRAM: &str =
    include_str!("../../assets/programs/templates/starter.cfp");

fn find(among: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    among.iter().find(|&&(known, _)| known == name).map(|&(_, text)| text)
}

pub(crate) fn source(name: &str) -> Option<&'static str> {
    find(ALL, name).or_else(|| find(PROGRAMS, name))
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    ALL.iter().chain(PROGRAMS).map(|&(name, _)| name)
}

pub(crate) fn kind(name: &str) -> Option<FileKind> {
    find(ALL, name)
        .map(|_| FileKind::Game)
        .or_else(|| find(PROGRAMS, name).map(|_| FileKind::Program))
}

/// The title and the description, without compiling anything.
pub(crate) fn about(name: &str) -> Option<Heading> {
    find(PROGRAMS, name).map(Heading::of).or_else(|| {
        Game::bundled(name).map(|Game { title, description, .. }| Heading { title, description })
    })
}

impl Game {
    /// The game that `cfgame list` lists under this name.
    ///
    /// ```
    /// assert!(cfgame::Game::bundled("running").is_some());
    /// ```
    pub fn bundled(name: &str) -> Option<Game> {
        let game = match find(PROGRAMS, name) {
            Some(text) => {
                let unlimited = Budget::new().with_memory_mib(u64::MAX);
                program::compile(Source::new(name, text), &[], &unlimited)
                    .ok()
                    .map(|(game, _)| game)
            }
            None => Game::from_ron(find(ALL, name)?).ok(),
        };
        Some(game.expect("a test reads every one"))
    }
}
