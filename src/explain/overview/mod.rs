//! The answer in a few paragraphs and tables, which `why` prints and the Why view opens on.
//!
//! What is said does not depend on the room. [`Overview::lines`] sets it in any width, and within
//! any number of lines, by cutting long cells and the ends of tables.

mod text;

pub(crate) use text::{Text, Tone};

use crate::game::Position;

const INDENT: usize = 2;
const GAP: usize = 2;
const NARROW: usize = 100;
/// The most lines of a paragraph or a word, if the room is limited.
const MOST_IN_PARAGRAPH: usize = 5;

/// Sections, which blank lines set apart.
#[derive(Clone, Debug, Default)]
pub(crate) struct Overview {
    pub(crate) sections: Vec<Vec<Block>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Block {
    Prose(Text),
    /// Set in, with `^` under what has the tone [`Tone::Offence`].
    Word(Text),
    Table(Table),
    /// Side by side, in as many bands as the width needs.
    Pictures(Vec<Picture>),
}

/// Lines that stay together and are never broken, such as a board under its caption.
pub(crate) type Picture = Vec<Text>;

/// Rows of cells in aligned columns, the most telling rows first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub(crate) rows: Vec<Row>,
    /// How many more there are, of which only the number is shown.
    pub(crate) left_out: usize,
}

/// A row's last cell may run on into the columns that the row lacks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub(crate) cells: Vec<Text>,
    pub(crate) position: Option<Position>,
}

/// One line as it is shown.
#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    pub(crate) text: Text,
    /// The position that it is about, if it is about one.
    pub(crate) position: Option<Position>,
}

impl Block {
    pub(crate) fn prose(text: impl Into<Text>) -> Self {
        Block::Prose(text.into())
    }
}

impl Table {
    /// The first `most` of `rows`.
    pub(crate) fn first(rows: impl ExactSizeIterator<Item = Row>, most: usize) -> Self {
        Table { left_out: rows.len().saturating_sub(most), rows: rows.take(most).collect() }
    }

    /// In a narrow pane a table gives up its remarks, rather than break every row for them.
    fn without_remarks(&self, width: usize) -> Option<Table> {
        let widths = self.column_widths(usize::from(u16::MAX));
        let wanted = INDENT + widths.iter().filter(|&&it| it > 0).map(|it| it + GAP).sum::<usize>();
        if width >= NARROW || wanted <= width + GAP {
            return None;
        }
        let mut table = self.clone();
        for row in table.rows.iter_mut().filter(|row| row.cells.len() == widths.len()) {
            row.cells.pop_if(|cell| cell.spans().all(|(_, tone)| tone == Tone::Faint));
        }
        Some(table)
    }

    fn lines(&self, width: usize, most_in_cell: usize) -> Vec<Line> {
        let widths = self.column_widths(width.saturating_sub(INDENT));
        let mut lines = Vec::new();
        for Row { cells, position } in &self.rows {
            let (mut texts, mut left) = (Vec::<Text>::new(), INDENT);
            for (column, cell) in cells.iter().enumerate() {
                let is_last = column + 1 == cells.len();
                let room = if is_last { width.saturating_sub(left) } else { widths[column] };
                for (at, part) in cell.wrap(room, most_in_cell).into_iter().enumerate() {
                    texts.resize(texts.len().max(at + 1), Text::default());
                    texts[at] = std::mem::take(&mut texts[at]).pad_to(left).then(part);
                }
                left += if widths[column] > 0 { widths[column] + GAP } else { 0 };
            }
            let line = |text: &Text| Line { text: text.trimmed(), position: position.clone() };
            lines.extend(texts.iter().map(line));
        }
        let more = format!("{:INDENT$}… and {} more", "", self.left_out);
        lines.extend((self.left_out > 0).then(|| Text::of(more, Tone::Faint).into()));
        lines
    }

    /// Each column has the width of its cells, or if `room` is short, the widest share the rest.
    fn column_widths(&self, room: usize) -> Vec<usize> {
        let count = self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let mut widths = vec![0; count];
        for Row { cells, .. } in &self.rows {
            for (column, cell) in cells.iter().enumerate() {
                let runs_on = column + 1 == cells.len() && cells.len() < count;
                widths[column] = widths[column].max(if runs_on { 0 } else { cell.width() });
            }
        }
        let gaps = GAP * widths.iter().filter(|&&width| width > 0).count().saturating_sub(1);
        let total = |most: usize| gaps + widths.iter().map(|&it| it.min(most)).sum::<usize>();
        let most = (1..=room.min(widths.iter().copied().max().unwrap_or(1)))
            .rev()
            .find(|&most| total(most) <= room)
            .unwrap_or(1);
        widths.iter().map(|&width| width.min(most)).collect()
    }
}

impl<const N: usize> From<[Text; N]> for Row {
    fn from(cells: [Text; N]) -> Self {
        Row { cells: cells.into(), position: None }
    }
}

impl From<Text> for Line {
    fn from(text: Text) -> Self {
        Line { text, position: None }
    }
}

impl Overview {
    /// The sentences of the first section.
    pub(crate) fn opening(&self) -> Vec<String> {
        let blocks = self.sections.iter().take(1).flatten();
        let sentence = |block: &Block| match block {
            Block::Prose(text) => Some(text.to_string()),
            _ => None,
        };
        blocks.filter_map(sentence).collect()
    }

    pub(crate) fn mentions(&self, sign: char) -> bool {
        let has = |text: &Text| text.spans().any(|(span, _)| span.contains(sign));
        self.sections.iter().flatten().any(|block| match block {
            Block::Prose(text) | Block::Word(text) => has(text),
            Block::Table(table) => table.rows.iter().flat_map(|row| &row.cells).any(has),
            Block::Pictures(pictures) => pictures.iter().flatten().any(has),
        })
    }

    /// All of it, in lines of `width` columns.
    pub(crate) fn lines(&self, width: usize) -> Vec<Line> {
        self.set(width, usize::MAX, usize::MAX)
    }

    /// As [`Self::lines`], but no more than `most` of them.
    pub(crate) fn lines_within(&self, width: usize, most: usize) -> Vec<Line> {
        let (mut shorter, mut most_in_cell) = (self.clone(), 3);
        loop {
            let mut lines = shorter.set(width, MOST_IN_PARAGRAPH, most_in_cell);
            if lines.len() <= most || (most_in_cell == 1 && !shorter.drop_a_row()) {
                lines.truncate(most);
                return lines;
            }
            most_in_cell = (most_in_cell - 1).max(1);
        }
    }

    /// Shortens the last table that has rows to spare, and tells whether there is one.
    fn drop_a_row(&mut self) -> bool {
        self.sections.iter_mut().flatten().rev().any(|block| match block {
            Block::Table(table) if table.rows.len() > 3 => {
                table.left_out += 1;
                table.rows.pop().is_some()
            }
            _ => false,
        })
    }

    fn set(&self, width: usize, most_in_paragraph: usize, most_in_cell: usize) -> Vec<Line> {
        let mut lines = Vec::new();
        for section in self.sections.iter().filter(|section| !section.is_empty()) {
            lines.extend((!lines.is_empty()).then(Line::default));
            for block in section {
                match block {
                    Block::Prose(text) => {
                        let wrapped = text.wrap(width, most_in_paragraph);
                        lines.extend(wrapped.iter().map(|text| text.trimmed().into()));
                    }
                    Block::Word(word) => {
                        for part in word.wrap(width.saturating_sub(INDENT), most_in_paragraph) {
                            let part = Text::default().pad_to(INDENT).then(part);
                            let shown = [part.trimmed(), part.carets()].into_iter();
                            lines.extend(shown.filter(|text| !text.is_empty()).map(Line::from));
                        }
                    }
                    Block::Table(table) => {
                        let narrow = table.without_remarks(width);
                        lines.extend(narrow.as_ref().unwrap_or(table).lines(width, most_in_cell));
                    }
                    Block::Pictures(pictures) => lines.extend(side_by_side(pictures, width)),
                }
            }
        }
        lines
    }
}

fn side_by_side(pictures: &[Picture], width: usize) -> Vec<Line> {
    let (mut lines, mut top, mut left) = (Vec::<Text>::new(), 0, INDENT);
    for picture in pictures {
        let room = picture.iter().map(Text::width).max().unwrap_or(0);
        if left > INDENT && left + room > width {
            (top, left) = (lines.len() + 1, INDENT);
        }
        lines.resize(lines.len().max(top + picture.len()), Text::default());
        for (line, text) in lines[top..].iter_mut().zip(picture) {
            let text = text.wrap(width.saturating_sub(INDENT), 1).remove(0);
            *line = std::mem::take(line).pad_to(left).then(text);
        }
        left += room + 2 * GAP;
    }
    lines.iter().map(|line| line.trimmed().into()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(lines: &[Line]) -> Vec<String> {
        lines.iter().map(|line| line.text.to_string()).collect()
    }

    #[test]
    fn carets_follow_the_offence_onto_the_next_line_and_count_columns() {
        let word = Text::from("一 two ").with("three four", Tone::Offence).plain(" five");
        let overview = Overview { sections: vec![vec![Block::Word(word)]] };
        assert_eq!(
            shown(&overview.lines(14)),
            ["  一 two three", "         ^^^^^", "  four five", "  ^^^^"]
        );
    }

    #[test]
    fn pictures_go_on_in_a_new_band_when_the_line_is_full() {
        let pictures = ["one", "two", "six"].map(|name| vec![name.into(), "x o".into()]);
        let overview = Overview { sections: vec![vec![Block::Pictures(pictures.into())]] };
        assert_eq!(
            shown(&overview.lines(14)),
            ["  one    two", "  x o    x o", "", "  six", "  x o"]
        );
    }

    #[test]
    fn a_table_gives_up_long_cells_and_then_its_last_rows() {
        let row = |at: usize| Row::from([at.to_string().into(), "one two three".into()]);
        let table = Block::Table(Table::first((0..9).map(row), 6));
        let overview = Overview { sections: vec![vec![Block::prose("Rows:"), table]] };
        assert_eq!(shown(&overview.lines(15))[1..3], ["  0  one two", "     three"]);
        let expected = ["  2  one two t…", "  3  one two t…", "  … and 5 more"];
        assert_eq!(shown(&overview.lines_within(15, 6))[3..], expected);
    }
}
