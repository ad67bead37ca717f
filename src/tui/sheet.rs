//! What a pane holds, and how any pane is drawn: frame, scrolling, selection.
//!
//! A sheet makes its items on demand, so a frame costs what is visible and not what exists.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use super::command::{Command, Motion};
use super::row::{Row, Targets, paint_all};
use super::theme::{Ink, Look, Theme};

/// The space inside a pane's border and padding.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) width: usize,
    pub(super) height: usize,
}

impl Room {
    pub(super) fn inside(area: Rect) -> Room {
        let inner = area.inner(Margin::new(2, 1));
        Room { width: inner.width.into(), height: inner.height.into() }
    }
}

/// The selected item and the first visible one. In a sheet without selection they are the same.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    pub(super) selected: usize,
    top: usize,
}

impl Cursor {
    pub(super) fn at(selected: usize, before: Cursor) -> Cursor {
        Cursor { selected, ..before }
    }
}

/// The text of each item, for a search on another thread.
pub(super) type Texts = Box<dyn Fn(usize) -> String + Send>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Selection {
    None,
    WhenFocused,
    Always,
}

pub(super) struct Sheet<'a> {
    /// Takes the place of the frame's title.
    title: Option<&'static str>,
    /// Stands in the top border, on the right.
    note: Option<Row>,
    head: Vec<Row>,
    len: usize,
    item: Box<dyn Fn(usize) -> Vec<Row> + 'a>,
    foot: Vec<Row>,
    selection: Selection,
    /// The item that stands for the present moment of the play.
    anchor: Option<usize>,
    texts: Option<Texts>,
    /// How many items stay in view on either side of the selection.
    margin: usize,
    is_in_the_middle: bool,
}

/// How a sheet is framed.
pub(super) struct Frame<'a> {
    pub(super) theme: Theme,
    pub(super) title: &'a str,
    pub(super) focused: bool,
    /// What a click on an item does.
    pub(super) click: &'a dyn Fn(usize) -> Command,
}

impl<'a> Sheet<'a> {
    /// Items of any height, of which one is selected.
    pub(super) fn paragraphs(len: usize, item: impl Fn(usize) -> Vec<Row> + 'a) -> Self {
        let (head, foot, selection) = (Vec::new(), Vec::new(), Selection::WhenFocused);
        let (note, anchor, texts) = (None, None, None);
        Sheet {
            title: None,
            note,
            head,
            len,
            item: Box::new(item),
            foot,
            selection,
            anchor,
            texts,
            margin: 0,
            is_in_the_middle: false,
        }
    }

    /// Items of one row each, of which one is selected.
    pub(super) fn list(len: usize, item: impl Fn(usize) -> Row + 'a) -> Self {
        Self::paragraphs(len, move |index| vec![item(index)])
    }

    /// Rows that only scroll.
    pub(super) fn text(rows: Vec<Row>) -> Self {
        Self::list(rows.len(), move |index| rows[index].clone()).selection(Selection::None)
    }

    pub(super) fn title(self, title: &'static str) -> Self {
        Sheet { title: Some(title), ..self }
    }

    pub(super) fn note(self, note: Row) -> Self {
        Sheet { note: Some(note), ..self }
    }

    /// Rows that stay above the items.
    pub(super) fn head(self, head: Vec<Row>) -> Self {
        Sheet { head, ..self }
    }

    /// Rows that stay at the bottom.
    pub(super) fn foot(self, foot: Vec<Row>) -> Self {
        Sheet { foot, ..self }
    }

    pub(super) fn selection(self, selection: Selection) -> Self {
        Sheet { selection, ..self }
    }

    /// Keeps an item in view while the pane lacks the keys. With [`Selection::Always`] it is the
    /// selection, also while the pane has them.
    pub(super) fn anchor(self, anchor: Option<usize>) -> Self {
        Sheet { anchor, ..self }
    }

    pub(super) fn margin(self, margin: usize) -> Self {
        Sheet { margin, ..self }
    }

    /// Rows that the items leave go half above them.
    pub(super) fn in_the_middle(self) -> Self {
        Sheet { is_in_the_middle: true, ..self }
    }

    /// For a sheet with so many items that a search cannot spell them out beforehand.
    pub(super) fn texts(self, texts: impl Fn(usize) -> String + Send + 'static) -> Self {
        Sheet { texts: Some(Box::new(texts)), ..self }
    }

    /// The items that can be searched and their texts: all of them, or those around `from`.
    pub(super) fn into_texts(self, from: usize) -> (Range<usize>, Texts) {
        const MOST_SPELT: usize = 2000;
        if let Some(texts) = self.texts {
            return (0..self.len, texts);
        }
        let start = from.saturating_sub(MOST_SPELT / 2).min(self.len.saturating_sub(MOST_SPELT));
        let items = start..self.len.min(start + MOST_SPELT);
        let text = |index| (self.item)(index).iter().map(Row::text).collect();
        let texts: Vec<String> = items.clone().map(text).collect();
        (items, Box::new(move |index| texts[index - start].clone()))
    }

    /// The height that shows everything, or `most` if that is less.
    pub(super) fn rows_wanted(&self, most: usize) -> usize {
        let mut rows = self.head.len() + self.foot.len();
        if rows + self.len >= most {
            return most;
        }
        for index in 0..self.len {
            rows += (self.item)(index).len();
            if rows >= most {
                return most;
            }
        }
        rows
    }

    /// The heights of head, items and foot. The items keep a share however little room there is.
    fn heights(&self, height: usize) -> [usize; 3] {
        let spare = height - self.len.min(height.div_ceil(3));
        let head = self.head.len().min(spare);
        let foot = self.foot.len().min(spare - head);
        [head, height - head - foot, foot]
    }

    /// The first item from which everything up to `last` fits in `height`.
    fn top_for(&self, last: usize, height: usize) -> usize {
        let mut used = 0;
        let overflow = (0..=last).rev().find(|&index| {
            used += (self.item)(index).len();
            used > height
        });
        overflow.map_or(0, |index| (index + 1).min(last))
    }

    /// `cursor` within the items, and scrolled so that its selection is in view.
    fn settle(&self, cursor: Cursor, height: usize) -> Cursor {
        let Some(last) = self.len.checked_sub(1) else { return Cursor::default() };
        let (selected, last_top) = (cursor.selected.min(last), self.top_for(last, height));
        if self.selection == Selection::None {
            let top = selected.min(last_top);
            return Cursor { selected: top, top };
        }
        let least = self.top_for((selected + self.margin).min(last), height).min(selected);
        let most = selected.saturating_sub(self.margin).max(least);
        // A step scrolls as little as it can, and a jump lands in the middle.
        let is_near = (least.saturating_sub(1)..=selected + 1).contains(&cursor.top);
        let top = if is_near { cursor.top } else { self.top_for(selected, height.div_ceil(2)) };
        let top = top.min(last_top).clamp(least, most);
        Cursor { selected, top }
    }

    pub(super) fn anchored(&self, cursor: Cursor, focused: bool) -> Cursor {
        let anchor = self.anchor.filter(|_| !focused || self.selection == Selection::Always);
        Cursor { selected: anchor.unwrap_or(cursor.selected), ..cursor }
    }

    pub(super) fn moved(&self, cursor: Cursor, motion: Motion, room: Room) -> Cursor {
        let cursor = self.anchored(cursor, true);
        let [_, height, _] = self.heights(room.height);
        let selected = motion.apply(cursor.selected, self.len, height.saturating_sub(1));
        self.settle(Cursor { selected, ..cursor }, height)
    }

    /// Returns the cursor as it was drawn.
    pub(super) fn draw(
        mut self,
        frame: &Frame,
        cursor: Cursor,
        area: Rect,
        buffer: &mut Buffer,
        targets: &mut Targets,
    ) -> Cursor {
        frame.draw_border(self.title, self.note.take(), area, buffer, targets);
        let inner = area.inner(Margin::new(2, 1));
        if inner.is_empty() {
            return cursor;
        }
        let [head, height, foot] = self.heights(inner.height.into());
        let band = |top: usize, height: usize| Rect {
            y: inner.y + top as u16,
            height: height as u16,
            ..inner
        };
        let cursor = self.settle(self.anchored(cursor, frame.focused), height);
        let above = if self.is_in_the_middle { height.saturating_sub(self.len) / 2 } else { 0 };
        let end =
            self.draw_items(frame, cursor, band(head + above, height - above), buffer, targets);
        frame.draw_thumb(cursor.top..end, self.len, band(head, height), buffer);
        paint_all(std::mem::take(&mut self.head), band(0, head), buffer, targets);
        paint_all(
            self.foot.split_off(self.foot.len() - foot),
            band(head + height, foot),
            buffer,
            targets,
        );
        cursor
    }

    /// Returns the index of the first item that is not wholly in view.
    fn draw_items(
        &self,
        frame: &Frame,
        cursor: Cursor,
        area: Rect,
        buffer: &mut Buffer,
        targets: &mut Targets,
    ) -> usize {
        let is_shown = self.selection == Selection::Always
            || (self.selection == Selection::WhenFocused && frame.focused);
        let mut lines = area.rows();
        for index in cursor.top..self.len {
            for (at, row) in (self.item)(index).into_iter().enumerate() {
                let Some(line) = lines.next() else { return index };
                let padded = Rect { x: line.x - 1, width: line.width + 2, ..line };
                if self.selection != Selection::None {
                    targets.push((padded, (frame.click)(index)));
                }
                if is_shown && index == cursor.selected && (at == 0 || row.width() > 0) {
                    frame.selected(row, line.width.into()).paint(padded, buffer, targets);
                } else {
                    row.paint(line, buffer, targets);
                }
            }
        }
        self.len
    }
}

impl Frame<'_> {
    fn ink(&self) -> Ink {
        if self.focused { Ink::Accent } else { Ink::Border }
    }

    fn selected(&self, row: Row, width: usize) -> Row {
        let mark = self.theme.row().with(if self.theme.ascii { ">" } else { "▌" }, self.ink());
        let row = row.clip(width).pad_to(width + 1);
        mark.then(row.when(self.focused, |row| row.on(self.theme.selection())))
    }

    fn draw_border(
        &self,
        title: Option<&str>,
        note: Option<Row>,
        area: Rect,
        buffer: &mut Buffer,
        targets: &mut Targets,
    ) {
        let theme = self.theme;
        let without_colour = theme.look == Look::Plain || theme.ascii;
        let lines =
            if self.focused && without_colour { BorderType::Double } else { BorderType::Rounded };
        Clear.render(area, buffer);
        let style = theme.style(self.ink()).not_bold();
        Block::bordered().border_type(lines).border_style(style).render(area, buffer);
        let top = Rect { height: 1, ..area }.inner(Margin::new(1, 0));
        let ink = if self.focused { Ink::Accent } else { Ink::Strong };
        let title = theme.row().plain(" ").with(title.unwrap_or(self.title), ink).plain(" ");
        let room = usize::from(top.width).saturating_sub(title.width() + 3);
        title.paint(top, buffer, targets);
        if let Some(note) = note.filter(|note| note.width() > 0 && room > 6) {
            let note = theme.row().plain(" ").then(note.clip(room)).plain(" ");
            let width = note.width() as u16;
            note.paint(Rect { x: top.right() - width, width, ..top }, buffer, targets);
        }
    }

    /// Marks on the right border which part of the items is in view.
    fn draw_thumb(&self, seen: Range<usize>, len: usize, area: Rect, buffer: &mut Buffer) {
        let height = usize::from(area.height);
        if seen.len() == len || height == 0 {
            return;
        }
        let size = (seen.len() * height / len).clamp(1, height);
        let start = seen.start * (height - size) / (len - seen.len());
        for line in area.rows().skip(start).take(size) {
            let style = self.theme.style(if self.focused { Ink::Accent } else { Ink::Faint });
            buffer.set_string(area.right() + 1, line.y, "┃", style);
        }
    }
}
