//! The games of assets/games, embedded in the binary.

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../assets/games/", $name, ".ron")))),*]
    };
}

/// Each game's name and text, from easy to hard.
pub(crate) const ALL: &[(&str, &str)] = embed!["running", "procrastinator", "doubling"];

pub(crate) fn source(name: &str) -> Option<&'static str> {
    ALL.iter().find(|&&(known, _)| known == name).map(|&(_, text)| text)
}
