//! A grid of terminal cells on which lines join up, and text takes its display width.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::ink::{Ink, Row};

const UP: u8 = 1;
const DOWN: u8 = 2;
const LEFT: u8 = 4;
const RIGHT: u8 = 8;
/// By the directions in which a line leaves the cell.
const LINES: [char; 16] =
    [' ', '│', '│', '│', '─', '╯', '╮', '┤', '─', '╰', '╭', '├', '─', '┴', '┬', '┼'];

#[derive(Clone)]
enum Glyph {
    Line(u8),
    Char(char),
    Cluster(Box<str>),
    /// Under the wide glyph to its left.
    Covered,
}

/// What falls outside is left out. Text may be drawn over lines, but not over other text.
pub(super) struct Canvas {
    width: usize,
    /// Each only as long as what has been drawn in it.
    rows: Vec<Vec<(Glyph, Ink)>>,
}

impl Canvas {
    /// It grows downwards as far as it is drawn on.
    pub(super) fn new(width: usize) -> Self {
        Canvas { width, rows: Vec::new() }
    }

    fn cell(&mut self, x: usize, y: usize) -> Option<&mut (Glyph, Ink)> {
        if x >= self.width {
            return None;
        }
        self.rows.resize(self.rows.len().max(y + 1), Vec::new());
        let row = &mut self.rows[y];
        row.resize(row.len().max(x + 1), (Glyph::Line(0), Ink::Plain));
        row.get_mut(x)
    }

    fn set(&mut self, x: usize, y: usize, glyph: Glyph, ink: Ink) {
        if let Some(cell) = self.cell(x, y) {
            *cell = (glyph, ink);
        }
    }

    pub(super) fn put(&mut self, x: usize, y: usize, glyph: char, ink: Ink) {
        self.set(x, y, Glyph::Char(glyph), ink);
    }

    /// Returns the column after the text.
    pub(super) fn text(&mut self, mut x: usize, y: usize, text: &str, ink: Ink) -> usize {
        for cluster in shortened(text, self.width.saturating_sub(x)).graphemes(true) {
            let mut chars = cluster.chars();
            let glyph = match (chars.next(), chars.next()) {
                (Some(only), None) => Glyph::Char(only),
                _ => Glyph::Cluster(cluster.into()),
            };
            for part in
                [glyph].into_iter().chain(std::iter::repeat(Glyph::Covered)).take(cluster.width())
            {
                self.set(x, y, part, ink);
                x += 1;
            }
        }
        x
    }

    pub(super) fn text_around(&mut self, centre: usize, y: usize, text: &str, ink: Ink) {
        let width = width_of(text);
        let x = centre.saturating_sub(width / 2).min(self.width.saturating_sub(width));
        self.text(x, y, text, ink);
    }

    fn join(&mut self, x: usize, y: usize, direction: u8, ink: Ink) {
        if let Some((Glyph::Line(directions), own)) = self.cell(x, y) {
            *directions |= direction;
            *own = if *own == Ink::Lit { Ink::Lit } else { ink };
        }
    }

    /// A line through `corners`, each of which is in the row or the column of the one before.
    pub(super) fn line(&mut self, corners: &[(usize, usize)], ink: Ink) {
        for pair in corners.windows(2) {
            let ((left, top), (right, bottom)) = (pair[0].min(pair[1]), pair[0].max(pair[1]));
            for x in left..right {
                self.join(x, top, RIGHT, ink);
                self.join(x + 1, top, LEFT, ink);
            }
            for y in top..bottom {
                self.join(left, y, DOWN, ink);
                self.join(left, y + 1, UP, ink);
            }
        }
    }

    /// Draws each crossing as one line passing over the other, so that it is not read as a join.
    pub(super) fn bridge_crossings(&mut self) {
        for (glyph, _) in self.rows.iter_mut().flatten() {
            if matches!(glyph, Glyph::Line(directions) if *directions == UP | DOWN | LEFT | RIGHT) {
                *glyph = Glyph::Line(UP | DOWN);
            }
        }
    }

    pub(super) fn into_rows(self) -> Vec<Row> {
        self.rows.into_iter().map(runs).collect()
    }
}

fn runs(cells: Vec<(Glyph, Ink)>) -> Row {
    let mut row: Row = Vec::new();
    for (glyph, ink) in cells {
        // A blank looks the same in any ink.
        if row.last().is_none_or(|run| run.1 != ink && !matches!(glyph, Glyph::Line(0))) {
            row.push((String::new(), ink));
        }
        let last = row.len() - 1;
        let text = &mut row[last].0;
        match glyph {
            Glyph::Line(directions) => text.push(LINES[usize::from(directions)]),
            Glyph::Char(c) => text.push(c),
            Glyph::Cluster(cluster) => text.push_str(&cluster),
            Glyph::Covered => {}
        }
    }
    row
}

/// The cells that `text` takes.
pub(super) fn width_of(text: &str) -> usize {
    if text.is_ascii() {
        text.len()
    } else {
        text.graphemes(true).map(UnicodeWidthStr::width).sum()
    }
}

/// `text`, or as much of it as fits in `room` cells with `…` behind.
pub(super) fn shortened(text: &str, room: usize) -> String {
    let (mut used, mut kept) = (0, 0);
    for (at, cluster) in text.grapheme_indices(true) {
        used += cluster.width();
        if used > room {
            return format!("{}{}", &text[..kept], if room == 0 { "" } else { "…" });
        }
        if used < room {
            kept = at + cluster.len();
        }
    }
    text.to_owned()
}
