//! The games of assets/games, embedded in the binary.

use crate::game::Game;

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../assets/games/", $name, ".ron")))),*]
    };
}

/// Each game's name and text, from easy to hard.
pub(crate) const ALL: &[(&str, &str)] = embed![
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

pub(crate) fn source(name: &str) -> Option<&'static str> {
    ALL.iter().find(|&&(known, _)| known == name).map(|&(_, text)| text)
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    ALL.iter().map(|&(name, _)| name)
}

/// What `cfgame new` writes: a small game with every field explained.
pub(crate) const STARTER: &str = include_str!("../../assets/games/templates/starter.ron");

impl Game {
    /// The game that `cfgame list` lists under this name.
    ///
    /// ```
    /// assert!(cfgame::Game::bundled("running").is_some());
    /// ```
    pub fn bundled(name: &str) -> Option<Game> {
        source(name).map(|text| Game::from_ron(text).expect("a test reads every one"))
    }
}
