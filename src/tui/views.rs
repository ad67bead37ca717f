//! The views, and the panes that they are made of.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum View {
    Play,
    Rounds,
    Why,
    WhatIf,
    Trees,
    Region,
    Contracts,
    Filled,
    Present,
}

impl View {
    /// In the order of their tabs.
    pub(super) const ALL: [View; 9] = {
        use View::*;
        [Play, Why, WhatIf, Rounds, Trees, Region, Contracts, Filled, Present]
    };

    pub(super) fn needs_rules(self) -> bool {
        matches!(self, View::Rounds | View::Trees | View::Region)
    }

    pub(super) fn needs_source(self) -> bool {
        matches!(self, View::Contracts | View::Filled)
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            View::Play => "Play",
            View::Rounds => "Rounds",
            View::Why => "Why",
            View::WhatIf => "What if",
            View::Trees => "Trees",
            View::Region => "Region",
            View::Contracts => "Contracts",
            View::Filled => "Filled",
            View::Present => "Present",
        }
    }

    /// The pane that has the keys when the view opens. It is there at every size.
    pub(super) fn main_pane(self, has_source: bool) -> Pane {
        match self {
            View::Why if has_source => Pane::ProgramWhy,
            View::WhatIf if has_source => Pane::Trials,
            View::Contracts => Pane::Calls,
            View::Filled => Pane::Filled,
            View::Play | View::Present => Pane::Moves,
            View::Rounds => Pane::Approximants,
            View::Why => Pane::Why,
            View::WhatIf => Pane::Grammar,
            View::Trees => Pane::Cut,
            View::Region => Pane::Region,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pane {
    Position,
    Moves,
    History,
    /// The approximants and attractor levels of the non-terminals at hand.
    Summaries,
    Approximants,
    Attractor,
    Box,
    Origin,
    Growth,
    /// The grammar to look at, where [`Pane::Grammar`] is for editing.
    Definitions,
    Grammar,
    Automaton,
    Transitions,
    Edits,
    Why,
    Derivation,
    Cut,
    Region,
    Examples,
    Source,
    Board,
    Calls,
    Events,
    Contract,
    ProgramWhy,
    /// The edits of a program.
    Trials,
    Filled,
}
