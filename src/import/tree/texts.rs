//! The texts that a grammar is read from, laid end to end so that one offset names any place.

/// Offsets into the [`Texts`] of a grammar, which are far smaller than 4 GiB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::import) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// For what stands in no file.
    pub(in crate::import) const NONE: Span = Span { start: u32::MAX, end: u32::MAX };

    pub(in crate::import) fn new(start: usize, end: usize) -> Self {
        Span { start: start as u32, end: end.max(start) as u32 }
    }

    /// Where `part`, a slice of `text`, lies.
    pub(in crate::import) fn of(text: &str, part: &str) -> Self {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        Span::new(start, start + part.len())
    }

    pub(in crate::import) fn start(self) -> usize {
        self.start as usize
    }

    pub(in crate::import) fn end(self) -> usize {
        self.end as usize
    }
}

/// The file that was opened, one that it includes, or rules that the notation supplies.
#[derive(Clone, Copy)]
pub(in crate::import) struct Text<'a> {
    pub(in crate::import) offset: usize,
    pub(in crate::import) text: &'a str,
    /// The name of an included file.
    pub(in crate::import) file: Option<&'a str>,
}

/// The file that was opened comes first.
pub(in crate::import) struct Texts<'a>(Vec<Text<'a>>);

impl<'a> Texts<'a> {
    pub(in crate::import) fn new(text: &'a str) -> Self {
        Texts(vec![Text { offset: 0, text, file: None }])
    }

    /// Adds a text, and gives the offset of its end.
    pub(in crate::import) fn push(&mut self, text: &'a str, file: Option<&'a str>) -> usize {
        let last = self.last();
        let offset = last.offset + last.text.len() + 1;
        self.0.push(Text { offset, text, file });
        offset + text.len()
    }

    pub(in crate::import) fn last(&self) -> Text<'a> {
        self.0[self.0.len() - 1]
    }

    pub(in crate::import) fn iter(&self) -> impl Iterator<Item = &Text<'a>> {
        self.0.iter()
    }

    pub(in crate::import) fn at(&self, span: Span) -> &'a str {
        let Text { offset, text, .. } =
            self.0[self.0.partition_point(|it| it.offset <= span.start()) - 1];
        text.get(span.start() - offset..span.end() - offset).unwrap_or_default()
    }
}
