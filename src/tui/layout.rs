//! Which panes each view shows, and where.

use ratatui::layout::Rect;

use super::tiling::Tile;
use super::views::{Pane, View};

/// From this size on, a view has room for its lesser panes.
const ROOMY: (u16, u16) = (108, 24);
/// Below this width panes are stacked.
const NARROW: u16 = 72;

macro_rules! stack {
    ($($tile:expr),* $(,)?) => { Tile::Stack(vec![$($tile.into()),*]) };
}

macro_rules! beside {
    ($($share:expr => $tile:expr),* $(,)?) => { Tile::Beside(vec![$(($share, $tile.into())),*]) };
}

/// What decides between the layouts of a view.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) area: Rect,
    /// The width that the game's rules usually take.
    pub(super) rule_width: u16,
    pub(super) has_source: bool,
}

/// A pane without anything to show is left out later, and so is one for which there is no room.
pub(super) fn tile(view: View, shape: Shape) -> Tile {
    let Rect { width, height, .. } = shape.area;
    let is_roomy = width >= ROOMY.0 && height >= ROOMY.1;
    let tile = match shape.has_source {
        true => of_source(view, is_roomy),
        // The number, the value and the star take 30 columns beside a rule.
        false => of_rules(view, is_roomy, shape.rule_width + 30 > width * 11 / 20),
    };
    if width < NARROW {
        Tile::Stack(tile.panes().into_iter().map(Tile::from).collect())
    } else {
        tile
    }
}

fn of_rules(view: View, is_roomy: bool, has_long_rules: bool) -> Tile {
    use Pane::*;
    let rules = stack![Definitions, Automaton, Summaries];
    match (view, is_roomy) {
        (View::Play, false) if has_long_rules => {
            stack![Position, Moves, beside![1 => History, 1 => stack![Definitions, Automaton]]]
        }
        (View::Play, false) => beside![11 => stack![Position, Moves, History], 9 => rules],
        (View::Play, true) => stack![Position, beside![11 => stack![Moves, History], 10 => rules]],
        (View::Rounds, true) => {
            stack![Approximants, beside![2 => stack![Box, Attractor], 3 => stack![Origin, Growth]]]
        }
        (View::Rounds, false) => {
            stack![Approximants, beside![7 => Box, 6 => Attractor, 7 => Growth], Origin]
        }
        (View::Why, true) => beside![2 => stack![Position, Moves, History], 3 => Why],
        (View::Why, false) => Why.into(),
        (View::WhatIf, _) => {
            beside![4 => stack![Grammar, Edits], 3 => stack![Transitions, Automaton]]
        }
        (View::Trees, true) => beside![1 => stack![Position, Moves, Derivation], 1 => Cut],
        (View::Trees, false) => beside![2 => Derivation, 3 => Cut],
        (View::Region, true) => beside![1 => stack![Position, Moves, Examples], 2 => Region],
        (View::Region, false) => beside![1 => Examples, 2 => Region],
        (View::Present | View::Contracts | View::Filled, _) => stack![
            Position,
            beside![1 => stack![Moves, Derivation], 1 => stack![Definitions, Automaton]],
        ],
    }
}

fn of_source(view: View, is_roomy: bool) -> Tile {
    use Pane::*;
    match (view, is_roomy) {
        (View::Play, _) => {
            stack![beside![1 => stack![Board, Moves, Calls], 1 => stack![Source, History]], Events,]
        }
        (View::Present, _) => {
            stack![beside![1 => stack![Board, Moves, Calls], 1 => Source], Events]
        }
        (View::Why, true) => beside![9 => stack![Source, Moves], 11 => ProgramWhy],
        (View::Why, false) => ProgramWhy.into(),
        (View::WhatIf, true) => beside![9 => Source, 11 => Trials],
        (View::WhatIf, false) => stack![Source, Trials],
        (View::Filled, _) => beside![9 => Source, 11 => Filled],
        (View::Contracts, _) => beside![1 => stack![Source, Board], 1 => stack![Calls, Contract]],
        (View::Rounds, _) => stack![Position, Approximants, beside![1 => Box, 1 => Attractor]],
        (View::Trees | View::Region, _) => of_rules(view, is_roomy, false),
    }
}
