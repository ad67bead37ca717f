//! Text whose parts say what they are, so that a screen can colour them.

use std::fmt;
use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::game;
use crate::game::Player;

/// What a piece of text is. The text is whole without it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Plain,
    Strong,
    Faint,
    /// Where a word goes wrong.
    Offence,
    Of(Player),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Text(Vec<(String, Tone)>);

impl Text {
    pub(crate) fn of(text: impl ToString, tone: Tone) -> Self {
        Text::default().with(text, tone)
    }

    pub(crate) fn spans(&self) -> impl Iterator<Item = (&str, Tone)> {
        self.0.iter().map(|(text, tone)| (text.as_str(), *tone))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn width(&self) -> usize {
        self.spans().map(|(text, _)| text.width()).sum()
    }

    pub(crate) fn with(mut self, text: impl ToString, tone: Tone) -> Self {
        let text = text.to_string();
        match self.0.last_mut() {
            _ if text.is_empty() => {}
            Some((last, same)) if *same == tone => *last += &text,
            _ => self.0.push((text, tone)),
        }
        self
    }

    pub(crate) fn plain(self, text: impl ToString) -> Self {
        self.with(text, Tone::Plain)
    }

    pub(crate) fn then(self, more: Text) -> Self {
        more.0.into_iter().fold(self, |text, (span, tone)| text.with(span, tone))
    }

    pub(super) fn pad_to(self, width: usize) -> Self {
        let missing = width.saturating_sub(self.width());
        self.plain(" ".repeat(missing))
    }

    pub(super) fn trimmed(&self) -> Self {
        self.slice(0..self.to_string().trim_end().len())
    }

    /// `^` under each column of the offence; empty if there is none.
    pub(super) fn carets(&self) -> Self {
        let under = |line: Text, (text, tone): (&str, Tone)| match tone {
            Tone::Offence => line.with("^".repeat(text.width()), tone),
            _ => line.plain(" ".repeat(text.width())),
        };
        self.spans().fold(Text::default(), under).trimmed()
    }

    /// At most `most` lines of `width` columns, broken at spaces where that wastes little room.
    /// If they do not hold it all, the last ends in `…`.
    pub(super) fn wrap(&self, width: usize, most: usize) -> Vec<Text> {
        let (whole, mut from, mut lines) = (self.to_string(), 0, Vec::new());
        loop {
            let rest = &whole[from..];
            let fitting = bytes_within(rest, width);
            if fitting == rest.len() {
                lines.push(self.slice(from..whole.len()));
                return lines;
            }
            if lines.len() + 1 >= most {
                let kept = bytes_within(rest, width.saturating_sub(1));
                lines.push(self.slice(from..from + kept).with("…", Tone::Faint));
                return lines;
            }
            let (end, next) = match rest[..fitting].rfind(' ') {
                _ if rest[fitting..].starts_with(' ') => (fitting, fitting + 1),
                Some(space) if space >= fitting / 3 => (space + 1, space + 1),
                _ => (fitting, fitting),
            };
            lines.push(self.slice(from..from + end));
            from += next;
        }
    }

    fn slice(&self, bytes: Range<usize>) -> Self {
        let (mut part, mut at) = (Text::default(), 0);
        for (text, tone) in self.spans() {
            let [from, to] = [bytes.start, bytes.end].map(|it| it.clamp(at, at + text.len()) - at);
            part = part.with(&text[from..to], tone);
            at += text.len();
        }
        part
    }
}

/// How much of `text` fits in `width` columns, but at least one character.
fn bytes_within(text: &str, width: usize) -> usize {
    game::bytes_within(text, width).max(text.graphemes(true).next().map_or(0, str::len))
}

impl<T: AsRef<str>> From<T> for Text {
    fn from(text: T) -> Self {
        Text::of(text.as_ref(), Tone::Plain)
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.spans().try_for_each(|(text, _)| f.write_str(text))
    }
}
