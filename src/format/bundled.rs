//! The games of assets/games, embedded in the binary.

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
