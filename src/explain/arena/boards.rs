//! A program's two-dimensional array, drawn after each move.

use unicode_width::UnicodeWidthStr;

use super::moves::Move;
use crate::explain::overview::{Block, Picture, Text, Tone};
use crate::game::spelling::printable;
use crate::program::{Machine, Value, Variable};

const MOST_ROWS: usize = 10;
const MOST_COLUMNS: usize = 12;

/// Whether it is an array of arrays that is small enough to draw.
pub(crate) fn is_grid(variable: &Variable) -> bool {
    matches!(variable.shape[..], [2..=MOST_ROWS, 2..=MOST_COLUMNS])
}

/// The name of a grid, and then its rows.
pub(crate) fn drawn(grid: &Variable) -> Picture {
    picture(Text::of(&grid.name, Tone::Faint), grid, grid, Tone::Plain)
}

/// The index of the first global that is a small grid, and that one of the moves changes.
pub(super) fn board_of(moves: &[Move]) -> Option<usize> {
    let grid = |(before, after): (&Variable, &Variable)| is_grid(before) && before != after;
    let machines = moves.iter().filter_map(|it| it.machines.as_ref());
    machines
        .filter_map(|[before, after]| before.globals().iter().zip(&after.globals()).position(grid))
        .min()
}

/// The board after each move that changes it, and with `is_first`, before them all.
pub(super) fn pictures(moves: &[Move], board: usize, is_first: bool) -> Block {
    let of = |machine: &Machine| machine.globals().swap_remove(board);
    let mut pictures = Vec::new();
    for (played, [before, after]) in moves.iter().filter_map(|it| Some((it, it.machines.as_ref()?)))
    {
        let (before, after) = (of(before), of(after));
        if is_first && pictures.is_empty() {
            pictures.push(drawn(&before));
        }
        let tone = Tone::Of(played.player);
        pictures.extend(
            (before != after)
                .then(|| picture(Text::of(played.player, tone), &before, &after, tone)),
        );
    }
    Block::Pictures(pictures)
}

/// One word, so that a row splits into its cells at its spaces.
fn glyph(grid: &Variable, value: Value) -> String {
    let glyph = String::from_iter(printable(&grid.glyph(value)).split_whitespace());
    if glyph.is_empty() { "·".to_owned() } else { glyph }
}

/// The cells that differ from `before` have `tone`.
fn picture(caption: Text, before: &Variable, now: &Variable, tone: Tone) -> Picture {
    let glyphs = Vec::from_iter(now.values.iter().map(|&it| glyph(now, it)));
    let width = glyphs.iter().map(|it| it.width()).max().unwrap_or(0);
    let cell = |row: Text, cell: usize| {
        let tone = if before.values[cell] == now.values[cell] { Tone::Plain } else { tone };
        let gap = width - glyphs[cell].width() + usize::from(!row.is_empty());
        row.plain(" ".repeat(gap)).with(&glyphs[cell], tone)
    };
    let columns = now.shape[1];
    let row = |at: usize| (at * columns..(at + 1) * columns).fold(Text::default(), cell);
    [caption].into_iter().chain((0..now.shape[0]).map(row)).collect()
}
