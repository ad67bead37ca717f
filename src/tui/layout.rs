//! Which panes each view shows, and where.
//!
//! Sizes follow from the game and never from the position, so that nothing jumps during a play.

use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Constraint, Direction, Layout, Rect};

use super::panes::Pane;
use crate::game::{Game, Symbol};

/// From this size on, the board shows every pane.
const ROOMY: (u16, u16) = (108, 28);
/// Below this size a view shows little but its main pane.
const CRAMPED: (u16, u16) = (44, 13);
const LOWEST_FOR_TWO: u16 = 7;
/// Below this height, the position and the moves stand side by side.
const LOW: u16 = 18;
/// Below this width panes are stacked.
const NARROW: u16 = 76;
const BORDERS: u16 = 2;
/// The height in which the strategy's last reason and its memory usually fit.
const STRATEGY: u16 = 9;
/// About the width that a rule has beside its value, in a pane of half the screen.
const WRAPPED_RULE: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum View {
    Play,
    Rounds,
    Why,
    WhatIf,
    Trees,
    Region,
    Present,
}

impl View {
    pub(super) const ALL: [View; 7] = {
        use View::*;
        [Play, Rounds, Why, WhatIf, Trees, Region, Present]
    };

    pub(super) fn title(self) -> &'static str {
        match self {
            View::Play => "Play",
            View::Rounds => "Rounds",
            View::Why => "Why",
            View::WhatIf => "What if",
            View::Trees => "Trees",
            View::Region => "Region",
            View::Present => "Present",
        }
    }

    /// The pane that has the keys when the view opens. It is there at every size.
    pub(super) fn main_pane(self) -> Pane {
        match self {
            View::Play | View::Present => Pane::Moves,
            View::Rounds => Pane::Approximants,
            View::Why => Pane::Why,
            View::WhatIf => Pane::Grammar,
            View::Trees => Pane::Cut,
            View::Region => Pane::Region,
        }
    }
}

/// How many rows a game can fill.
#[derive(Clone, Copy)]
pub(super) struct Needs {
    moves: usize,
    /// The same where long rules have to wrap.
    wrapped_moves: usize,
    non_terminals: usize,
    states: usize,
}

impl Needs {
    pub(super) fn of(game: &Game) -> Needs {
        let grammar = &game.grammar;
        let most = |rows: &dyn Fn(&Vec<Symbol>) -> usize| {
            let all_rows = grammar.non_terminals().map(|x| grammar.rules(x).iter().map(rows).sum());
            all_rows.max().unwrap_or(0)
        };
        let width =
            |rule: &Vec<Symbol>| rule.iter().map(|&symbol| grammar.name(symbol).len() + 1).sum();
        Needs {
            moves: most(&|_| 1),
            wrapped_moves: most(&|rule| usize::div_ceil(width(rule), WRAPPED_RULE).max(1)),
            non_terminals: grammar.non_terminals().len(),
            states: game.automaton.state_count(),
        }
    }
}

enum Tile {
    Pane(Pane),
    Split(Direction, Vec<(Constraint, Tile)>),
}

impl From<Pane> for Tile {
    fn from(pane: Pane) -> Tile {
        Tile::Pane(pane)
    }
}

macro_rules! stack {
    ($($size:expr => $tile:expr),* $(,)?) => {
        Tile::Split(Direction::Vertical, vec![$(($size, $tile.into())),*])
    };
}

macro_rules! beside {
    ($($size:expr => $tile:expr),* $(,)?) => {
        Tile::Split(Direction::Horizontal, vec![$(($size, $tile.into())),*])
    };
}

impl Tile {
    fn place(self, area: Rect, placed: &mut Vec<(Pane, Rect)>) {
        match self {
            Tile::Pane(pane) if area.height > BORDERS => placed.push((pane, area)),
            Tile::Pane(_) => {}
            Tile::Split(direction, tiles) => {
                let areas = Layout::new(direction, tiles.iter().map(|tile| tile.0)).split(area);
                for ((_, tile), &area) in tiles.into_iter().zip(areas.iter()) {
                    tile.place(area, placed);
                }
            }
        }
    }
}

fn is_cramped(area: Rect) -> bool {
    area.width < CRAMPED.0 || area.height < CRAMPED.1
}

/// The panes of `view` that have a place in `area`.
pub(super) fn arrange(view: View, area: Rect, needs: Needs) -> Vec<(Pane, Rect)> {
    let sizes = Sizes::new(area, needs);
    let tile = match view.main_pane() {
        pane if area.height < LOWEST_FOR_TWO => return vec![(pane, area)],
        Pane::Moves if is_cramped(area) => stack![Length(3) => Pane::Form, Fill(1) => Pane::Moves],
        pane if is_cramped(area) => pane.into(),
        _ if area.width < NARROW => sizes.narrow(view),
        _ if area.width < ROOMY.0 || area.height < ROOMY.1 => sizes.compact(view),
        _ => sizes.roomy(view),
    };
    let mut placed = Vec::new();
    tile.place(area, &mut placed);
    placed
}

/// The panes that Tab visits. On a cramped screen they take turns to fill it.
pub(super) fn tab_order(view: View, area: Rect, needs: Needs) -> Vec<Pane> {
    let area = if is_cramped(area) { Rect::new(0, 0, NARROW, 20) } else { area };
    arrange(view, area, needs).into_iter().map(|(pane, _)| pane).collect()
}

struct Sizes {
    is_low: bool,
    position: Constraint,
    moves: Constraint,
    /// For moves beside other panes.
    narrow_moves: Constraint,
    approximants: Constraint,
    /// With room for a long equation.
    tall_approximants: Constraint,
    /// The upper part of the board, which has the play on the left and the theory on the right.
    upper: Constraint,
}

impl Sizes {
    fn new(area: Rect, needs: Needs) -> Sizes {
        let rows = |wanted: usize, least: u16, most: u16| {
            let wanted = u16::try_from(wanted + usize::from(BORDERS)).unwrap_or(u16::MAX);
            wanted.max(least).min(most)
        };
        let height = area.height;
        let position = (height / 3 + 2).min(if height < 40 { 8 } else { 9 });
        let narrow_moves = rows(needs.wrapped_moves, 4, height / 4);
        // Above the non-terminals is a heading, and below them the equation.
        let table = needs.non_terminals + 5;
        let approximants = rows(table, 9, height * 9 / 20);
        let boxes = rows((2 * needs.states).max(needs.non_terminals / 2 + 2), 6, height / 4);
        let upper = (position + narrow_moves + STRATEGY).max(approximants + boxes);
        Sizes {
            is_low: height < LOW,
            position: Length(position),
            moves: Length(rows(needs.moves, 4, (height * 7 / 20).max(4))),
            narrow_moves: Length(narrow_moves),
            approximants: Length(approximants),
            tall_approximants: Length(rows(
                table + usize::from(height / 10),
                9,
                (height * 3 / 5).min(12).max(height / 2),
            )),
            upper: Length(upper.min(height * 7 / 10)),
        }
    }

    fn roomy(&self, view: View) -> Tile {
        use Pane::*;
        let &Sizes { position, narrow_moves, approximants, tall_approximants, upper, .. } = self;
        let board =
            |below: Pane| stack![position => Position, narrow_moves => Moves, Fill(1) => below];
        match view {
            View::Play => stack![
                upper => beside![
                    Percentage(46) => board(Strategy),
                    Fill(1) => stack![
                        approximants => Approximants,
                        Fill(1) => beside![Fill(1) => Attractor, Fill(1) => Box],
                    ],
                ],
                Fill(1) => beside![Fill(1) => History, Fill(1) => Definitions, Fill(1) => Automaton],
            ],
            View::Rounds => stack![
                tall_approximants => Approximants,
                Fill(1) => beside![
                    Fill(2) => stack![Fill(1) => Box, Fill(1) => Attractor],
                    Fill(3) => stack![Fill(4) => Origin, Fill(3) => Growth],
                ],
            ],
            View::Why => beside![Percentage(42) => board(History), Fill(1) => Why],
            View::WhatIf => beside![
                Fill(5) => stack![Fill(3) => Grammar, Fill(2) => Edits],
                Fill(4) => stack![Fill(3) => Transitions, Fill(2) => Automaton],
            ],
            View::Trees => beside![Percentage(46) => board(Derivation), Fill(1) => Cut],
            View::Region => beside![Percentage(42) => board(Examples), Fill(1) => Region],
            View::Present => self.compact(view),
        }
    }

    fn compact(&self, view: View) -> Tile {
        use Pane::*;
        let &Sizes { position, moves, tall_approximants, .. } = self;
        match view {
            View::Play if self.is_low => stack![
                Length(8) => beside![Fill(1) => Position, Fill(1) => Moves],
                Fill(1) => beside![Fill(3) => Strategy, Fill(2) => History],
            ],
            View::Play => stack![
                position => Position,
                moves => Moves,
                Fill(1) => beside![Fill(1) => Strategy, Fill(1) => History],
            ],
            View::Rounds => stack![
                tall_approximants => Approximants,
                Fill(1) => beside![Fill(7) => Box, Fill(6) => Attractor, Fill(7) => Growth],
            ],
            View::WhatIf => beside![
                Fill(3) => stack![Fill(3) => Grammar, Fill(2) => Edits],
                Fill(2) => stack![Fill(3) => Transitions, Fill(2) => Automaton],
            ],
            View::Trees => beside![Fill(2) => Derivation, Fill(3) => Cut],
            View::Present => stack![
                Length(5) => Form,
                moves => Moves,
                Fill(1) => beside![Fill(1) => Derivation, Fill(1) => Automaton],
            ],
            View::Region => beside![Fill(1) => Examples, Fill(2) => Region],
            View::Why => self.narrow(view),
        }
    }

    fn narrow(&self, view: View) -> Tile {
        use Pane::*;
        let &Sizes { position, moves, tall_approximants, .. } = self;
        match view {
            View::Play => {
                stack![position => Position, moves => Moves, Fill(1) => Strategy, Fill(1) => History]
            }
            View::Rounds => stack![
                tall_approximants => Approximants,
                Fill(1) => beside![Fill(1) => Box, Fill(1) => Attractor],
            ],
            View::Why => stack![Length(3) => Form, Fill(1) => Why],
            View::WhatIf => stack![Fill(1) => Grammar, Fill(1) => Edits, Fill(1) => Transitions],
            View::Trees => stack![Fill(1) => Derivation, Fill(1) => Cut],
            View::Region => stack![Fill(1) => Examples, Fill(2) => Region],
            View::Present => stack![Length(4) => Form, moves => Moves, Fill(1) => Derivation],
        }
    }
}
