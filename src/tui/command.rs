//! Everything that a key or a click can ask for.

use super::views::{Pane, View};
use crate::session::Stride;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Command {
    Play(Play),
    Rounds(Rounds),
    WhatIf(WhatIf),
    Look(Navigate),
    Ask(Question),
    /// Moves the selection in whatever has the keys.
    Go(Motion),
    /// Takes back the latest edit or move.
    Undo,
    /// Acts on the selection.
    Choose,
    /// Leaves the innermost thing: a dialog, the zoom, the view, the tour.
    Escape,
    /// A click on an item of a dialog or of the gallery.
    Pick(usize),
    General(General),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Play {
    /// The move at this place of the list.
    Listed(usize),
    /// Whatever comes next: the recorded move, or else the strategy's.
    Next,
    Step,
    Back,
    Forward,
    /// By statements, in a program.
    Ahead(Stride),
    Behind(Stride),
    Restart,
    Swap,
    HideValues,
    Autoplay,
    Demonstrate,
    Faster,
    Slower,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rounds {
    Earlier,
    Later,
    NextBox,
    PreviousBox,
    Reduce,
    GoOn,
    Autoplay,
    /// A click on the `atom`-th box in a cell of the approximants.
    Cell {
        row: usize,
        round: u32,
        atom: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WhatIf {
    Toggle,
    SwapOwner,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fold {
    /// Unfolds the selected node, or else goes down.
    Open,
    /// Folds it, or else goes to its parent.
    Close,
    Toggle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Navigate {
    Show(View),
    NextPane,
    PreviousPane,
    Zoom,
    Fold(Fold),
    /// Moves the cut in the tree of plays.
    Deepen(i32),
    NextMatch,
    PreviousMatch,
    /// A click on a pane, or on one of its items.
    Focus(Pane, Option<usize>),
    Wheel(Pane, Motion),
}

/// What a dialog can be opened for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    Help,
    About,
    Players,
    Form,
    Comment,
    Search,
    SavePlay,
    SaveGame,
    SaveFilled,
    Constant,
    Expression,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Motion {
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    First,
    Last,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum General {
    Gallery,
    Tour,
    /// Forwards or back by so many lessons.
    Lesson(isize),
    Editor,
    NextLook,
    Mouse,
    Repaint,
    Photograph,
    Suspend,
    Quit,
    /// Answers to "this is not saved".
    Save,
    Discard,
}

impl Motion {
    /// Where this leads from `at` in a list of `len` items, of which `page` are in view.
    pub(super) fn apply(self, at: usize, len: usize, page: usize) -> usize {
        let moved = match self {
            Motion::Up => at.saturating_sub(1),
            Motion::Down => at.saturating_add(1),
            Motion::Left | Motion::Right => at,
            Motion::PageUp => at.saturating_sub(page.max(1)),
            Motion::PageDown => at.saturating_add(page.max(1)),
            Motion::First => 0,
            Motion::Last => len,
        };
        moved.min(len.saturating_sub(1))
    }
}
