//! What the command line asks of the explorer.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use super::theme::Theme;
use crate::open::Choices;
use crate::session::Settings;

pub(crate) struct Options {
    pub(crate) theme: Theme,
    pub(crate) mouse: bool,
    pub(crate) presenter: bool,
    pub(crate) settings: Settings,
    pub(crate) choices: Choices,
    pub(crate) timeout: Option<Duration>,
    pub(crate) memory_mib: u64,
    /// The folder in which unsaved comments are kept.
    pub(crate) recovery: Option<PathBuf>,
}

pub(crate) enum Opening {
    Gallery,
    Tour,
    /// A path, `-`, or a bundled game's name.
    Game(OsString),
    Play(PathBuf),
}
