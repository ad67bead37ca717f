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
    /// The trees and the region of a program would be those of its encoding.
    pub(super) fn all(is_program: bool) -> [View; 7] {
        use View::*;
        match is_program {
            true => [Play, Why, WhatIf, Filled, Contracts, Rounds, Present],
            false => [Play, Rounds, Why, WhatIf, Trees, Region, Present],
        }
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
    pub(super) fn main_pane(self, is_program: bool) -> Pane {
        match self {
            View::Why if is_program => Pane::ProgramWhy,
            View::WhatIf if is_program => Pane::Trials,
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
    /// The position, large and without its analysis.
    Form,
    Moves,
    About,
    Strategy,
    /// What the strategy remembers, without its reasons.
    Memory,
    History,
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
    Globals,
    Calls,
    Events,
    Contract,
    ProgramWhy,
    /// The edits of a program.
    Trials,
    Filled,
}
