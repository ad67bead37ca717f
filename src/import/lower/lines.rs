//! The line of each span. The lines of an included file count on from those before it.

use crate::import::origins::Line;
use crate::import::tree::{Span, Texts};

pub(super) struct Lines {
    /// The offset at which each line starts, in order.
    starts: Vec<u32>,
    /// The spans of the rules that the notation supplies, which have no line.
    supplied: Vec<Span>,
    /// The name of each included file, after the number of lines before it.
    pub(super) included: Vec<(Line, String)>,
}

impl Lines {
    pub(super) fn of(texts: &Texts) -> Self {
        let mut lines = Lines { starts: Vec::new(), supplied: Vec::new(), included: Vec::new() };
        for text in texts.iter() {
            if text.offset > 0 && text.file.is_none() {
                lines.supplied.push(Span::new(text.offset, text.offset + text.text.len()));
                continue;
            }
            lines.included.extend(text.file.map(|it| (lines.starts.len() as Line, it.to_owned())));
            let later = memchr::memchr_iter(b'\n', text.text.as_bytes()).map(|end| end + 1);
            lines.starts.extend([0].into_iter().chain(later).map(|it| (text.offset + it) as u32));
        }
        lines
    }

    pub(super) fn at(&self, span: Span) -> Line {
        let holds_it = |text: &Span| (text.start()..=text.end()).contains(&span.start());
        if span == Span::NONE || self.supplied.iter().any(holds_it) {
            return 0;
        }
        self.starts.partition_point(|&start| start as usize <= span.start()) as Line
    }
}
