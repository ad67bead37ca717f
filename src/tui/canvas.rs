//! A frame in the making: its cells, and the places that answer to the mouse.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::style::Style;

use super::command::Command;
use super::row::{Row, Targets, paint_all};
use super::sheet::{Cursor, Frame, Sheet};
use super::theme::{Ink, Theme};

pub(super) struct Canvas<'a> {
    pub(super) theme: Theme,
    pub(super) buffer: &'a mut Buffer,
    pub(super) targets: Targets,
}

impl Canvas<'_> {
    pub(super) fn rows(&mut self, rows: Vec<Row>, area: Rect) {
        paint_all(rows, area.inner(Margin::new(1, 0)), self.buffer, &mut self.targets);
    }

    pub(super) fn sheet(
        &mut self,
        sheet: Sheet,
        frame: &Frame,
        cursor: Cursor,
        area: Rect,
    ) -> Cursor {
        if area.width < 2 || area.height < 2 {
            return cursor;
        }
        sheet.draw(frame, cursor, area, self.buffer, &mut self.targets)
    }

    pub(super) fn dim(&mut self, area: Rect) {
        self.buffer.set_style(area, Style::reset().patch(self.theme.style(Ink::Border)));
    }

    /// A sheet that the keys do not reach.
    pub(super) fn panel(&mut self, title: &str, sheet: Sheet, area: Rect) {
        let frame = Frame { theme: self.theme, title, focused: false, click: &Command::Pick };
        self.sheet(sheet, &frame, Cursor::default(), area);
    }

    /// Draws a panel across the top of `area`, and returns what is left.
    pub(super) fn band(&mut self, title: &str, sheet: Sheet, area: Rect) -> Rect {
        let height = framed_height(&sheet, area.height / 2);
        let [band, rest] = Layout::vertical([Length(height), Fill(1)]).areas(area);
        self.panel(title, sheet, band);
        rest
    }
}

pub(super) fn framed_height(sheet: &Sheet, most: u16) -> u16 {
    (sheet.rows_wanted(most.into()) as u16).saturating_add(2).min(most)
}
