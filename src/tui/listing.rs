//! A program's text, line by line and in colour.

use std::ops::Range;
use std::sync::Arc;

use ratatui::style::Style;

use super::row::Row;
use super::theme::{Ink, Theme};
use crate::game::Player;
use crate::program::syntax::{KEYWORDS, pieces};

const NARROW: usize = 60;
const NARROWEST_WRAPPED: usize = 46;
/// No more of a line is shown.
const LONGEST_LINE: usize = 600;

/// Without the comment that describes the program: About has that, and it may hold a solution.
#[derive(Clone)]
pub(super) struct Listing {
    text: Arc<str>,
    /// The bytes of each line that is listed.
    lines: Arc<[Range<usize>]>,
    left_out: usize,
}

impl Listing {
    pub(super) fn of(text: &str) -> Listing {
        let mut start = 0;
        let bytes = |line: &str| {
            let range = start..start + line.len();
            start = range.end + 1;
            range
        };
        let lines: Vec<_> = text.trim_end().split('\n').map(bytes).collect();
        let blank = text.lines().take_while(|line| line.trim().is_empty()).count();
        let heading = text.lines().skip(blank).take_while(|line| line.trim().starts_with("//"));
        let mut left_out = blank + heading.count();
        left_out += text.lines().skip(left_out).take_while(|line| line.trim().is_empty()).count();
        let lines = lines.get(left_out..).unwrap_or_default().into();
        Listing { text: text.into(), lines, left_out }
    }

    pub(super) fn len(&self) -> usize {
        self.lines.len()
    }

    /// The item that shows a line, which counts from 1.
    pub(super) fn item_of(&self, line: usize) -> usize {
        line.saturating_sub(self.left_out + 1)
    }

    pub(super) fn line_at(&self, item: usize) -> usize {
        self.left_out + item + 1
    }

    pub(super) fn text(&self, item: usize) -> &str {
        self.text[self.lines[item].clone()].trim_end_matches('\r')
    }

    /// An item behind `mark` and its line's number. The bytes `lit` of the whole text stand out.
    /// On a narrow pane it is cut to one row, unless it `is_whole`.
    pub(super) fn rows(
        &self,
        theme: Theme,
        item: usize,
        (mark, is_whole): (Row, bool),
        lit: &Range<usize>,
        width: usize,
    ) -> Vec<Row> {
        let digits = self.line_at(self.len()).to_string().len();
        let number = format!("{:>digits$} ", self.line_at(item));
        let gutter = theme.row().with(number, Ink::Border).then(mark.pad_to(2));
        let (text, start) = (self.text(item), self.lines[item].start);
        let code = text.trim_start();
        // On a narrow pane, deep blocks would leave no room for their code.
        let indent = text[..text.len() - code.len()].replace('\t', "    ").len();
        let indent = if width < NARROW { indent.div_ceil(2) } else { indent }.min(width / 3);
        let mut row = gutter.plain(" ".repeat(indent));
        let (hanging, mut at) = (row.width() + 2, start + text.len() - code.len());
        let (is_too_wide, mut was_blank) = (row.width() + code.len() > width, false);
        for piece in pieces(&code[..code.floor_char_boundary(LONGEST_LINE)]) {
            // The gap that lines comments up is not worth a second row.
            let is_gap = piece.trim().is_empty() && (piece.len() > 1 || was_blank);
            let shown = if is_gap && is_too_wide { &" "[usize::from(was_blank)..] } else { piece };
            was_blank = piece.trim().is_empty();
            let spelt = theme.row().with(shown.replace('\t', " "), ink_of(piece));
            row = row.then(spelt.when(lit.contains(&at), |it| it.on(Style::new().underlined())));
            at += piece.len();
        }
        row.wrap_within(
            width,
            hanging,
            if is_whole || width >= NARROWEST_WRAPPED { usize::MAX } else { 1 },
        )
    }
}

fn ink_of(piece: &str) -> Ink {
    match piece {
        "refuter" => Ink::Of(Player::Refuter),
        "prover" => Ink::Of(Player::Prover),
        "true" | "false" => Ink::Plain,
        // These are not reserved, but seldom a name.
        "language" | "avoid" | "ensure" | "never" | "enum" | "match" | "for" | "in" | "loop"
        | "break" | "continue" | "using" | "atomic" => Ink::Strong,
        _ if KEYWORDS.contains(&piece) => Ink::Strong,
        _ if piece.starts_with("//") => Ink::Faint,
        _ => Ink::Plain,
    }
}
