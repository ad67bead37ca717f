//! A program's board, drawn after each move.

use unicode_width::UnicodeWidthStr;

use super::moves::Move;
use crate::explain::overview::{Block, Picture, Text, Tone};
use crate::game::spelling::printable;
use crate::program::{Kind, Machine, Program, Value, Variable};

const MOST_ROWS: usize = 10;
const MOST_COLUMNS: usize = 12;
const MOST_GRIDS: usize = 4;

/// A global that is drawn in rows.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub(crate) global: usize,
    columns: usize,
}

impl Grid {
    /// An array of arrays is a grid, and so is a flat one if a constant gives its width, or if it is
    /// a square of an enum.
    pub(crate) fn all(program: &Program) -> impl Iterator<Item = Grid> {
        let width = program.constants.iter().find(|it| matches!(&*it.name, "WIDTH" | "COLUMNS"));
        let width = width.and_then(|it| usize::try_from(it.value.raw()).ok());
        program.globals.iter().enumerate().filter_map(move |(global, it)| {
            let (cells, is_enum) =
                (it.shape.iter().product::<usize>(), matches!(it.declared.kind, Kind::Enum(_)));
            let side =
                Some(cells.isqrt()).filter(|&side| side > 2 && side * side == cells && is_enum);
            let columns = match it.shape[..] {
                [_, columns] => columns,
                [_] => width.or(side)?,
                _ => return None,
            };
            let fits = (2..=MOST_COLUMNS).contains(&columns) && cells.is_multiple_of(columns);
            (fits && (2..=MOST_ROWS).contains(&(cells / columns)))
                .then_some(Grid { global, columns })
        })
    }

    /// The first that one of the moves changes.
    pub(super) fn changed_by(moves: &[Move]) -> Option<Grid> {
        let machines = Vec::from_iter(moves.iter().filter_map(|it| it.machines.as_ref()));
        let is_changed =
            |grid: &Grid| machines.iter().any(|[before, after]| grid.of(before) != grid.of(after));
        Grid::all(machines.first()?[0].program()).take(MOST_GRIDS).find(is_changed)
    }

    fn of(self, machine: &Machine) -> Variable {
        machine.globals().swap_remove(self.global)
    }

    /// Its name, and then its rows.
    pub(crate) fn drawn(self, machine: &Machine) -> Picture {
        let now = self.of(machine);
        self.picture(Text::of(&now.name, Tone::Faint), &now, &now, Tone::Plain)
    }

    /// The board at first, and after each move that changes it.
    pub(super) fn pictures(self, moves: &[Move]) -> Block {
        let first = moves.first().and_then(|it| it.machines.as_ref());
        let mut pictures = Vec::from_iter(first.map(|[before, _]| self.drawn(before)));
        for (played, machines) in moves.iter().filter_map(|it| Some((it, it.machines.as_ref()?))) {
            let ([before, after], tone) =
                (machines.each_ref().map(|it| self.of(it)), Tone::Of(played.player));
            pictures.extend(
                (before != after)
                    .then(|| self.picture(Text::of(played.player, tone), &before, &after, tone)),
            );
        }
        Block::Pictures(pictures)
    }

    /// The cells that differ from `before` have `tone`.
    fn picture(self, caption: Text, before: &Variable, now: &Variable, tone: Tone) -> Picture {
        let glyphs = Vec::from_iter(now.values.iter().map(|&it| glyph(now, it)));
        let width = glyphs.iter().map(|it| it.width()).max().unwrap_or(0);
        let cell = |row: Text, cell: usize| {
            let tone = if before.values[cell] == now.values[cell] { Tone::Plain } else { tone };
            let gap = width - glyphs[cell].width() + usize::from(!row.is_empty());
            row.plain(" ".repeat(gap)).with(&glyphs[cell], tone)
        };
        let row = |first: usize| (first..first + self.columns).fold(Text::default(), cell);
        [caption].into_iter().chain((0..glyphs.len()).step_by(self.columns).map(row)).collect()
    }
}

/// One word, so that a row splits into its cells at its spaces.
fn glyph(grid: &Variable, value: Value) -> String {
    let glyph = match value {
        Value::Bool(truth) => if truth { "#" } else { "" }.to_owned(),
        Value::Number(_) => String::from_iter(printable(&grid.glyph(value)).split_whitespace()),
    };
    if glyph.is_empty() { "·".to_owned() } else { glyph }
}
