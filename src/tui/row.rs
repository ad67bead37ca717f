//! One line of styled text. Everything on the screen passes through [`Row::with`], so that is
//! where control characters are made visible and widths are measured.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::command::Command;
use super::theme::{Ink, Theme, badge};
use crate::game::spelling::printable;
use crate::game::{Player, bytes_within};

/// Words that belong together are kept on one row up to this width.
const LONGEST_PHRASE: usize = 18;
const NARROWEST_WRAP: usize = 8;

#[derive(Clone)]
pub(super) struct Row {
    theme: Theme,
    runs: Vec<Run>,
    width: usize,
}

#[derive(Clone)]
struct Run {
    text: String,
    width: usize,
    style: Style,
    click: Option<Command>,
}

/// The places on the screen that answer to the mouse; later ones lie on top.
pub(super) type Targets = Vec<(Rect, Command)>;

impl Theme {
    pub(super) fn row(self) -> Row {
        Row { theme: self, runs: Vec::new(), width: 0 }
    }
}

impl Row {
    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn text(&self) -> String {
        self.runs.iter().map(|run| run.text.as_str()).collect()
    }

    fn push(&mut self, text: String, style: Style, click: Option<Command>) {
        let width = text.width();
        self.width += width;
        self.runs.push(Run { text, width, style, click });
    }

    pub(super) fn with(mut self, text: impl AsRef<str>, ink: Ink) -> Row {
        let text = self.theme.transcribe(&printable(text.as_ref())).into_owned();
        self.push(text, self.theme.style(ink), None);
        self
    }

    pub(super) fn plain(self, text: impl AsRef<str>) -> Row {
        self.with(text, Ink::Plain)
    }

    pub(super) fn faint(self, text: impl AsRef<str>) -> Row {
        self.with(text, Ink::Faint)
    }

    /// `○ refuter`.
    pub(super) fn player(self, player: Player) -> Row {
        self.with(format!("{} {player}", badge(player)), Ink::Of(player))
    }

    /// The program's own text, in which keys stand between backticks.
    pub(super) fn keyed(self, text: &str, ink: Ink) -> Row {
        let inks = [ink, Ink::Accent].into_iter().cycle();
        text.split('`').zip(inks).fold(self, |row, (piece, ink)| row.with(piece, ink))
    }

    pub(super) fn then(mut self, other: Row) -> Row {
        self.width += other.width;
        self.runs.extend(other.runs);
        self
    }

    pub(super) fn when(self, condition: bool, change: impl FnOnce(Row) -> Row) -> Row {
        if condition { change(self) } else { self }
    }

    pub(super) fn pad_to(self, width: usize) -> Row {
        let missing = width.saturating_sub(self.width);
        self.plain(" ".repeat(missing))
    }

    /// Exactly `width` wide.
    pub(super) fn fit(self, width: usize) -> Row {
        self.clip(width).pad_to(width)
    }

    /// This row on the left and `right` on the right, which has the first claim to room.
    pub(super) fn against(self, right: Row, width: usize) -> Row {
        let room = width.saturating_sub(right.width);
        self.clip(room.saturating_sub(usize::from(right.width > 0))).pad_to(room).then(right)
    }

    pub(super) fn centred(self, width: usize) -> Row {
        let margin = width.saturating_sub(self.width) / 2;
        self.indented(margin)
    }

    pub(super) fn indented(self, margin: usize) -> Row {
        self.theme.row().pad_to(margin).then(self)
    }

    /// Lays `ground` under the text, whose own colours stay.
    pub(super) fn on(mut self, ground: Style) -> Row {
        self.runs.iter_mut().for_each(|run| run.style = ground.patch(run.style));
        self
    }

    pub(super) fn bold(self) -> Row {
        self.on(Style::new().bold())
    }

    pub(super) fn on_click(mut self, command: Command) -> Row {
        self.runs.iter_mut().for_each(|run| run.click = run.click.or(Some(command)));
        self
    }

    /// At most `width` wide, ending in an ellipsis if something is left out.
    pub(super) fn clip(self, width: usize) -> Row {
        if self.width <= width {
            return self;
        }
        let ellipsis = self.theme.row().faint("…");
        match width.checked_sub(ellipsis.width) {
            Some(room) => self.split_at(room).0.then(ellipsis),
            None => self.split_at(width).0,
        }
    }

    /// The part that fits in `width` columns, and the rest.
    pub(super) fn split_at(self, width: usize) -> (Row, Row) {
        let (mut left, mut right) = (self.theme.row(), self.theme.row());
        for Run { mut text, style, click, .. } in self.runs {
            let room = if right.runs.is_empty() { width.saturating_sub(left.width) } else { 0 };
            let rest = text.split_off(bytes_within(&text, room));
            left.push(text, style, click);
            if !rest.is_empty() {
                right.push(rest, style, click);
            }
        }
        (left, right)
    }

    /// Breaks the row at spaces. Rows after the first are indented.
    pub(super) fn wrap(self, width: usize, indent: usize) -> Vec<Row> {
        self.wrap_within(width, indent, usize::MAX)
    }

    /// As [`Self::wrap`], into at most `most` rows, of which the last may be clipped.
    pub(super) fn wrap_within(self, width: usize, indent: usize, most: usize) -> Vec<Row> {
        if self.width <= width || width < NARROWEST_WRAP {
            return vec![self];
        }
        let fresh = self.theme.row().pad_to(indent.min(width / 2));
        let (mut rows, mut row) = (Vec::new(), self.theme.row());
        for (mut word, spaces) in self.words() {
            while row.width + word.width > width {
                if rows.len() + 1 >= most {
                    rows.push(row.then(word).clip(width));
                    return rows;
                }
                if fresh.width + word.width > width {
                    let head;
                    (head, word) = word.split_at(width.saturating_sub(row.width));
                    // A single cluster that is wider than a whole row cannot be shown.
                    word =
                        word.when(head.width == 0 && row.width <= fresh.width, |word| word.clip(0));
                    row = row.then(head);
                }
                rows.push(std::mem::replace(&mut row, fresh.clone()).split_at(width).0);
            }
            row = row.then(word).then(spaces);
        }
        rows.push(row.split_at(width).0);
        rows
    }

    /// Each word with the spaces after it. A short box such as `[a b]` counts as one word, and so
    /// do an arrow and its neighbours.
    fn words(self) -> Vec<(Row, Row)> {
        let blank = (self.theme.row(), self.theme.row());
        let (mut words, mut word) = (Vec::new(), blank.clone());
        for run in &self.runs {
            for piece in run.text.split_inclusive(' ') {
                let letters = piece.trim_end_matches(' ');
                if word.1.width > 0 && !letters.is_empty() {
                    let (done, spaces) = std::mem::replace(&mut word, blank.clone());
                    match done.width < LONGEST_PHRASE && holds_on_to(&done.text(), letters) {
                        true => word.0 = done.then(spaces),
                        false => words.push((done, spaces)),
                    }
                }
                word.0.push(letters.to_owned(), run.style, run.click);
                word.1.push(piece[letters.len()..].to_owned(), run.style, run.click);
            }
        }
        words.push(word);
        words
    }

    /// Draws the row in the first line of `area`.
    pub(super) fn paint(self, area: Rect, buffer: &mut Buffer, targets: &mut Targets) {
        let area = area.intersection(buffer.area);
        if area.is_empty() {
            return;
        }
        let mut x = area.x;
        for run in self.clip(area.width.into()).runs.into_iter().filter(|run| run.width > 0) {
            let room = area.right().saturating_sub(x).into();
            let (end, _) =
                buffer.set_stringn(x, area.y, &run.text, room, Style::reset().patch(run.style));
            targets.extend(run.click.map(|command| (Rect::new(x, area.y, end - x, 1), command)));
            x = end;
        }
    }
}

/// Draws as many of `rows` as fit in `area`, from the top.
pub(super) fn paint_all(rows: Vec<Row>, area: Rect, buffer: &mut Buffer, targets: &mut Targets) {
    rows.into_iter().zip(area.rows()).for_each(|(row, line)| row.paint(line, buffer, targets));
}

fn holds_on_to(word: &str, next: &str) -> bool {
    let is_arrow = |text: Option<&str>| matches!(text, Some("→" | "->"));
    is_arrow(Some(next)) || is_arrow(word.rsplit(' ').next()) || word.rfind('[') > word.rfind(']')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(text: &str) -> Row {
        Theme::default().row().plain(text)
    }

    fn wrapped(row: Row, width: usize, indent: usize) -> Vec<String> {
        row.wrap(width, indent).iter().map(|row| row.text().trim_end().to_owned()).collect()
    }

    #[test]
    fn rows_break_at_spaces_and_inside_a_word_only_if_it_is_too_long() {
        assert_eq!(wrapped(row("one two").faint(", three"), 9, 2), ["one two,", "  three"]);
        assert_eq!(wrapped(row("playing X → a or [a b]"), 11, 0), ["playing", "X → a or", "[a b]"]);
        assert_eq!(wrapped(row("a 0123456789abcdef"), 8, 0), ["a 012345", "6789abcd", "ef"]);
    }

    #[test]
    fn the_last_row_that_is_allowed_is_filled() {
        let rows = row("one two three four five").wrap_within(12, 0, 1);
        assert_eq!(rows.iter().map(Row::text).collect::<Vec<_>>(), ["one two thr…"]);
    }

    #[test]
    fn widths_are_display_widths() {
        assert_eq!(row("状態遷移").clip(6).text(), "状態…");
        assert_eq!(row("状態遷移").fit(6).width(), 6);
    }

    #[test]
    fn control_characters_become_visible() {
        assert_eq!(row("a\x1b[2J\u{9b}").text(), "a\\u{1b}[2J\\u{9b}");
    }

    #[test]
    fn the_ascii_look_spells_out_every_other_character() {
        let ascii = Theme { ascii: true, ..Theme::default() };
        assert_eq!(ascii.row().plain("α → ε").text(), "\\u{3b1} -> \"\"");
    }
}
