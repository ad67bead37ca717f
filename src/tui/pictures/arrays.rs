//! A program's arrays: as a board of squares, or as a bar for each number.

use super::canvas::{Canvas, width_of};
use super::ink::{Ink, Row};

pub(crate) struct Square {
    pub(crate) glyph: String,
    /// It holds the value that stands for nothing, such as the first of an enum.
    pub(crate) is_empty: bool,
    pub(crate) has_changed: bool,
    /// What the selected move would put there.
    pub(crate) next: Option<String>,
}

impl Square {
    fn text(&self, has_room_for_both: bool) -> (String, Ink) {
        match &self.next {
            Some(next) if has_room_for_both => (format!("{}→{next}", self.glyph), Ink::Proposed),
            Some(next) => (format!("[{next}]"), Ink::Proposed),
            None if self.has_changed => (format!("‹{}›", self.glyph), Ink::Lit),
            None => (self.glyph.clone(), if self.is_empty { Ink::Faint } else { Ink::Strong }),
        }
    }
}

/// How the program names a square.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Indices {
    One,
    RowAndColumn,
}

/// The largest board that fits, or else one without lines. `widest` is the width of the widest glyph
/// that a square can hold, so that the board keeps its size during a play.
pub(crate) fn board(
    squares: &[Square],
    (columns, indices): (usize, Indices),
    widest: usize,
    (width, height): (usize, usize),
) -> Vec<Row> {
    let rows = squares.len().div_ceil(columns);
    let digits = |count: usize| count.saturating_sub(1).to_string().len();
    let (left, top) = match indices {
        Indices::One => (0, 0),
        Indices::RowAndColumn => (digits(rows) + 1, 1),
    };
    let least = (widest + 2).max(digits(if left == 0 { squares.len() } else { columns }));
    let sizes = [(2 * widest + 11, 5), (2 * widest + 7, 3), (2 * widest + 3, 1), (least, 1)]
        .map(|(x, y)| (x + 1, y + 1));
    let fits = |&(x, y): &(usize, usize)| left + x * columns < width && top + y * rows < height;
    let size = sizes.into_iter().filter(|&(_, y)| rows > 1 || y == 2).find(fits);
    let (step_x, step_y) = size.unwrap_or((least, 1));
    let left = if size.is_some() { left } else { digits(squares.len()) + 1 };
    let mut canvas = Canvas::new(width);
    for (at, square) in squares.iter().enumerate() {
        let (row, column) = (at / columns, at % columns);
        let (x, y) = (left + column * step_x, top + row * step_y);
        let (right, bottom) = (x + step_x, y + step_y);
        if size.is_some() {
            canvas.line(&[(x, y), (right, y), (right, bottom), (x, bottom), (x, y)], Ink::Border);
        }
        let (middle_x, middle_y) = (x + step_x / 2, y + step_y / 2);
        let (text, ink) = square.text(step_x > 2 * widest + 1 && size.is_some());
        canvas.text_around(middle_x, middle_y, &text, ink);
        match indices {
            Indices::One if size.is_some() => {
                _ = canvas.text(x + 1, y, &at.to_string(), Ink::Faint)
            }
            Indices::One if column == 0 => _ = canvas.text(0, y, &at.to_string(), Ink::Faint),
            Indices::One => {}
            Indices::RowAndColumn => {
                canvas.text_around(middle_x, 0, &column.to_string(), Ink::Faint);
                canvas.text(0, middle_y, &row.to_string(), Ink::Faint);
            }
        }
    }
    canvas.into_rows()
}

pub(crate) struct Bar {
    pub(crate) name: String,
    pub(crate) value: u64,
    pub(crate) before: u64,
    /// After the selected move.
    pub(crate) next: u64,
}

/// One stone for each unit where there is room, and otherwise a bar to scale. What the selected
/// move would take away or add is hollow.
pub(crate) fn bars(bars: &[Bar], (width, height): (usize, usize)) -> Vec<Row> {
    let most = bars.iter().flat_map(|bar| [bar.value, bar.before, bar.next]).max().unwrap_or(0);
    let digits = most.to_string().len();
    let indent = bars.iter().map(|bar| width_of(&bar.name)).max().unwrap_or(0) + 2;
    let start = indent + 2 * digits + 4;
    let room = width.saturating_sub(start) as u64;
    let step = if 2 * bars.len() <= height + 1 { 2 } else { 1 };
    let mut canvas = Canvas::new(width);
    for (at, &Bar { ref name, value, before, next }) in bars.iter().enumerate() {
        let (y, ink) = (at * step, if value == before { Ink::Strong } else { Ink::Lit });
        canvas.text(0, y, name, Ink::Faint);
        let end = canvas.text(indent, y, &format!("{value:>digits$}"), ink);
        if next != value {
            canvas.text(end, y, &format!("→{next}"), Ink::Proposed);
        }
        let length = |units: u64| match most <= room {
            true => units as usize,
            false => (u128::from(units) * u128::from(room)).div_ceil(most.into()) as usize,
        };
        let [full, hollow, gone] =
            if most <= room / 2 { ["● ", "○ ", "· "] } else { ["█", "░", "·"] };
        let (kept, touched) = (length(value.min(next)), length(value.max(next)));
        let end = canvas.text(start, y, full.repeat(kept).trim_end(), ink);
        let end = end + usize::from(kept > 0 && full.ends_with(' '));
        let end = canvas.text(end, y, &hollow.repeat(touched - kept), Ink::Proposed);
        canvas.text(end, y, &gone.repeat(length(before).saturating_sub(touched)), Ink::Lit);
    }
    canvas.into_rows()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(rows: Vec<Row>) -> Vec<String> {
        let text = |row: Row| row.into_iter().map(|run| run.0).collect::<String>();
        rows.into_iter().map(|row| text(row).trim_end().to_owned()).collect()
    }

    fn squares() -> Vec<Square> {
        let square = |(at, glyph): (usize, char)| Square {
            glyph: glyph.to_string(),
            is_empty: glyph == '·',
            has_changed: at == 0,
            next: (at == 3).then(|| "O".to_owned()),
        };
        "X·O·".chars().enumerate().map(square).collect()
    }

    #[test]
    fn a_board_marks_the_last_move_and_the_selected_one_at_every_size() {
        let drawn = |indices, room| lines(board(&squares(), (2, indices), 1, room));
        let lined =
            ["╭0────┬1────╮", "│ ‹X› │  ·  │", "├2────┼3────┤", "│  O  │ ·→O │", "╰─────┴─────╯"];
        assert_eq!(drawn(Indices::One, (20, 5)), lined);
        assert_eq!(drawn(Indices::RowAndColumn, (20, 3)), ["   0  1", "0 ‹X› ·", "1  O [O]"]);
        assert_eq!(drawn(Indices::One, (40, 12)).len(), 9);
        assert_eq!(drawn(Indices::One, (40, 20)).len(), 13);
    }

    #[test]
    fn bars_show_what_was_taken_and_what_would_be() {
        let bar =
            |name: &str, value, before, next| Bar { name: name.to_owned(), value, before, next };
        let heaps = [bar("a", 1, 3, 1), bar("b", 4, 4, 2)];
        assert_eq!(lines(bars(&heaps, (20, 2))), ["a  1     ● · ·", "b  4→2   ● ● ○ ○"]);
        assert_eq!(lines(bars(&[bar("a", 1000, 1000, 500)], (19, 1))), ["a  1000→500    ██░░"]);
    }
}
