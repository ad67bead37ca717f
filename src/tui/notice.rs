//! What the interface tells the user below the panes.

/// A message that stays until the next command.
pub(super) enum Notice {
    /// cfgame's own words, with keys between backticks.
    Hint(String),
    Done(String),
    Error(String),
    /// The winners that have changed follow it, as they become known.
    Changed(String),
}

impl Notice {
    pub(super) fn hint(text: &str) -> Notice {
        Notice::Hint(text.to_owned())
    }

    pub(super) fn error(error: &anyhow::Error) -> Notice {
        let text = format!("{error:#}");
        let first_line = text.lines().next().unwrap_or_default();
        Notice::Error(first_line.trim_start_matches("error: ").to_owned())
    }
}
