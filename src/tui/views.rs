//! The views, the panes that they are made of, and what each pane needs of a board.

use crate::board::Board;
use crate::game::ensure::Notation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum View {
    Play,
    Rounds,
    Why,
    WhatIf,
    Trees,
    Region,
    Contracts,
    Holes,
    Filled,
    Present,
}

impl View {
    /// In the order of their tabs.
    pub(super) const ALL: [View; 10] = {
        use View::*;
        [Play, Why, WhatIf, Rounds, Trees, Region, Contracts, Holes, Filled, Present]
    };

    pub(super) fn title(self) -> &'static str {
        match self {
            View::Play => "Play",
            View::Rounds => "Rounds",
            View::Why => "Why",
            View::WhatIf => "What if",
            View::Trees => "Trees",
            View::Region => "Region",
            View::Contracts => "Contracts",
            View::Holes => "Holes",
            View::Filled => "Filled",
            View::Present => "Present",
        }
    }

    /// The pane that has the keys when the view opens, and that is there at every size. `None` if
    /// the board has no such view.
    pub(super) fn main_pane(self, board: &dyn Board) -> Option<Pane> {
        let candidates: &[Pane] = match self {
            View::Play | View::Present => &[Pane::Moves],
            View::Why => &[Pane::Why],
            View::WhatIf => &[Pane::Grammar, Pane::Trials],
            View::Rounds => &[Pane::Approximants, Pane::FixedPoints],
            View::Trees => &[Pane::Cut, Pane::Plays],
            View::Region => &[Pane::Region, Pane::Places],
            View::Contracts => &[Pane::Calls],
            View::Holes => &[Pane::Tables],
            View::Filled => &[Pane::Filled],
        };
        candidates.iter().copied().find(|pane| pane.applies_to(board))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pane {
    Position,
    Goal,
    GoalAutomaton,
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
    /// The tree of plays, where [`Pane::Cut`] has no formulas to show.
    Plays,
    /// The winning region, position by position.
    Places,
    FixedPoints,
    /// What the selected round of the fixed points has changed.
    Changed,
    Source,
    Board,
    Calls,
    Events,
    Contract,
    /// The edits of a program.
    Trials,
    /// The user's filling of the blind holes.
    Tables,
    /// Refuter's answer to it.
    Answer,
    Filled,
}

impl Pane {
    /// Views are laid out once for all boards, and leave out the panes that do not apply.
    pub(super) fn applies_to(self, board: &dyn Board) -> bool {
        use Pane::*;
        match self {
            Moves | History | Why => true,
            Tables | Answer => board.program().is_some_and(|it| it.has_blind_holes()),
            GoalAutomaton => board.ensure().is_some_and(|ensure| {
                ensure.requirements.iter().any(|it| it.notation != Notation::Ltl)
            }),
            Goal => board.ensure().is_some(),
            Position | Definitions | Grammar | Automaton | Transitions | Edits | Derivation => {
                board.rules().is_some()
            }
            Summaries | Approximants | Attractor | Box | Origin | Growth | Cut | Region
            | Examples => board.arena().is_none(),
            Plays | Places | FixedPoints | Changed => board.arena().is_some(),
            Source | Board | Calls | Events | Contract | Trials | Filled => {
                board.program().is_some()
            }
        }
    }
}
