//! Which panes each view shows, and where.

use ratatui::layout::Rect;

use super::tiling::Tile;
use super::views::Pane;
use super::views::View;

/// From this size on, the board also shows the theory.
const ROOMY: (u16, u16) = (108, 26);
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
    /// A lesson has few panes, so there is room for them side by side.
    pub(super) is_lesson: bool,
    pub(super) is_program: bool,
}

pub(super) fn tile(view: View, shape: Shape) -> Tile {
    let Rect { width, height, .. } = shape.area;
    // The number, the value and the star take this much beside a rule.
    let has_long_rules = shape.rule_width + 30 > width * 11 / 20;
    match view {
        _ if shape.is_program => of_program(view, shape),
        _ if width < NARROW => narrow(view),
        View::Play if shape.is_lesson => lesson(),
        _ if shape.is_lesson || (width >= ROOMY.0 && height >= ROOMY.1) => roomy(view),
        View::Play if has_long_rules => {
            use Pane::*;
            stack![
                Position,
                Moves,
                beside![1 => stack![About, Strategy], 1 => stack![Automaton, History]]
            ]
        }
        _ => compact(view),
    }
}

fn of_program(view: View, shape: Shape) -> Tile {
    use Pane::*;
    let Rect { width, height, .. } = shape.area;
    let is_roomy = width >= ROOMY.0 && height >= ROOMY.1;
    let pair = |left: Tile, share: u16, right: Tile| match width < NARROW {
        true => stack![left, right],
        false => beside![share => left, 20 - share => right],
    };
    match view {
        View::Play if is_roomy => {
            let variables = beside![1 => Globals, 1 => Calls];
            pair(Source.into(), 10, stack![About, Moves, variables, Events, Strategy, History])
        }
        View::Play if shape.is_lesson => pair(Source.into(), 9, stack![Moves, Globals]),
        View::Play => {
            pair(stack![Source, Moves], 12, stack![About, Globals, Calls, Events, History])
        }
        View::Why if is_roomy => pair(stack![Source, Moves], 9, ProgramWhy.into()),
        View::Why => stack![ProgramWhy],
        View::WhatIf if is_roomy => pair(Source.into(), 9, Trials.into()),
        View::WhatIf => stack![Source, Trials],
        View::Filled => pair(Source.into(), 9, Filled.into()),
        View::Contracts => pair(stack![Source, Globals], 10, stack![Calls, Contract]),
        View::Rounds => stack![Position, Approximants, beside![1 => Box, 1 => Attractor]],
        _ if is_roomy => pair(Source.into(), 11, stack![Moves, Globals, Calls, Events, Strategy]),
        _ => pair(stack![Source, Moves], 12, stack![Globals, Calls, Events, Strategy]),
    }
}

fn lesson() -> Tile {
    use Pane::*;
    let news = stack![Automaton, Definitions, History, Attractor, Strategy, Derivation];
    beside![1 => stack![Position, Moves], 1 => news]
}

fn roomy(view: View) -> Tile {
    use Pane::*;
    match view {
        View::Play => beside![
            1 => stack![Position, Moves, Strategy, beside![1 => History, 1 => Derivation]],
            1 => stack![About, Automaton, Approximants, beside![3 => Definitions, 2 => Attractor]],
        ],
        View::Rounds => {
            stack![Approximants, beside![2 => stack![Box, Attractor], 3 => stack![Origin, Growth]],]
        }
        View::Why => beside![2 => stack![Position, Moves, History], 3 => Why],
        View::WhatIf => beside![5 => stack![Grammar, Edits], 4 => stack![Transitions, Automaton]],
        View::Trees => beside![1 => stack![Position, Moves, Derivation], 1 => Cut],
        View::Region => beside![1 => stack![Position, Moves, Examples], 2 => Region],
        View::Present | View::Contracts | View::Filled => stack![
            Form,
            beside![1 => stack![Moves, Memory, Definitions], 1 => stack![Automaton, Derivation]],
        ],
    }
}

fn compact(view: View) -> Tile {
    use Pane::*;
    match view {
        View::Play => {
            beside![11 => stack![Position, Moves, Strategy, Definitions], 9 => stack![About, Automaton, History]]
        }
        View::Rounds => {
            stack![Approximants, beside![7 => Box, 6 => Attractor, 7 => Growth], Origin]
        }
        View::WhatIf => beside![3 => stack![Grammar, Edits], 2 => stack![Transitions, Automaton]],
        View::Trees => beside![2 => Derivation, 3 => Cut],
        View::Present | View::Contracts | View::Filled => stack![
            Form,
            beside![11 => stack![Moves, Memory, Derivation], 9 => stack![Definitions, Automaton]],
        ],
        View::Region => beside![1 => Examples, 2 => Region],
        View::Why => narrow(view),
    }
}

fn narrow(view: View) -> Tile {
    use Pane::*;
    match view {
        View::Play => {
            stack![Position, Moves, About, Automaton, Strategy, History, Definitions, Attractor]
        }
        View::Rounds => stack![Approximants, beside![1 => Box, 1 => Attractor], Origin],
        View::Why => stack![Why],
        View::WhatIf => stack![Grammar, Edits, Transitions],
        View::Trees => stack![Derivation, Cut],
        View::Region => stack![Examples, Region],
        View::Present | View::Contracts | View::Filled => {
            stack![Form, Moves, Memory, Definitions, Automaton, Derivation]
        }
    }
}
