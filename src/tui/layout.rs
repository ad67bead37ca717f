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
    pub(super) main: Pane,
    /// Board draws an array, and needs height for it.
    pub(super) has_picture: bool,
    /// The game has a goal, or History draws a loop. Both need height.
    pub(super) has_loop: bool,
}

/// A pane without anything to show is left out later, and so is one for which there is no room.
pub(super) fn tile(
    view: View,
    Shape { area, rule_width, main, has_picture, has_loop }: Shape,
) -> Tile {
    use Pane::*;
    let is_roomy = area.width >= ROOMY.0 && area.height >= ROOMY.1;
    // The number, the value and the star take 30 columns beside a rule.
    let has_long_rules = rule_width > 0 && rule_width + 30 > area.width * 11 / 20;
    // Lists go to the side that has room for them.
    let (mut play, mut text) =
        (vec![Board, Moves], vec![Definitions, Source, Automaton, GoalAutomaton, Summaries]);
    if has_picture || (has_loop && !is_roomy) { &mut text } else { &mut play }
        .extend([Calls, History]);
    play.extend((view == View::Present).then_some(Derivation));
    let [play, text] = [play, text].map(stacked);
    let tile = match (main, is_roomy || view == View::Present) {
        (Moves, true) => stack![Position, Goal, beside![21 => play, 20 => text], Events],
        (Moves, false) if has_long_rules && !has_loop => {
            stack![Position, Goal, Moves, beside![1 => History, 1 => text]]
        }
        (Moves, false) => stack![Goal, beside![11 => stack![Position, play], 9 => text], Events],
        (Why, true) => {
            beside![2 => stack![Position, Board, Moves, Source, History], 3 => main]
        }
        (Grammar, _) => beside![4 => stack![Grammar, Edits], 3 => stack![Transitions, Automaton]],
        (Trials, true) => beside![9 => Source, 11 => Trials],
        (Trials, false) => stack![Source, Trials],
        (Approximants, true) => {
            stack![Approximants, beside![2 => stack![Box, Attractor], 3 => stack![Origin, Growth]]]
        }
        (Approximants, false) => {
            stack![Approximants, beside![7 => Box, 6 => Attractor, 7 => Growth], Origin]
        }
        (Cut, true) => beside![1 => stack![Position, Moves, Derivation], 1 => Cut],
        (Cut, false) => beside![2 => Derivation, 3 => Cut],
        (Region, true) => beside![1 => stack![Position, Moves, Examples], 2 => Region],
        (Region, false) => beside![1 => Examples, 2 => Region],
        (Plays | Places, true) => {
            beside![2 => stack![Position, Board, Definitions, Source], 3 => main]
        }
        (Plays, false) => beside![2 => stack![Position, Board, Definitions, Source], 3 => Plays],
        (FixedPoints, true) => {
            beside![1 => FixedPoints, 1 => stack![Changed, Position, Board, Source]]
        }
        (FixedPoints, false) => beside![3 => FixedPoints, 2 => Changed],
        (Calls, _) => beside![1 => stack![Source, Board], 1 => stack![Calls, Contract]],
        (Tables, _) => beside![1 => stack![Tables, Answer], 1 => Source],
        (Filled, _) => beside![9 => Source, 11 => Filled],
        _ => main.into(),
    };
    if area.width < NARROW { stacked(tile.panes()) } else { tile }
}

fn stacked(panes: Vec<Pane>) -> Tile {
    Tile::Stack(panes.into_iter().map(Tile::from).collect())
}
