//! A file's text, and places in it.

use std::ops::Range;

use super::storage::Storage;

/// A file's text, without a byte-order mark and with `\n` for every line end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
    /// The file named no encoding and is not UTF-8, so Windows-1252 is a guess.
    pub(crate) guessed: bool,
    pub(crate) storage: Storage,
    /// Texts from elsewhere that were copied in, each with its offset.
    pub(crate) insertions: Vec<(usize, Source)>,
}

impl Source {
    pub(crate) fn new(name: &str, text: &str) -> Self {
        let (text, storage) = Storage::strip(text);
        Source { name: name.to_owned(), text, storage, ..Source::default() }
    }

    /// Where a slice of the text lies, or `None` if `part` is a string from elsewhere.
    pub(crate) fn span(&self, part: &str) -> Option<Range<usize>> {
        let start = part.as_ptr().addr().checked_sub(self.text.as_ptr().addr())?;
        let is_inside = !self.text.is_empty() && start + part.len() <= self.text.len();
        is_inside.then(|| start..start + part.len())
    }

    /// The source that the user wrote `part` in, and where.
    pub(super) fn origin(&self, part: &str) -> Option<(&Source, Range<usize>)> {
        let span = self.span(part)?;
        let inserted = self.insertions.iter().find_map(|(offset, source)| {
            let within = span.start.checked_sub(*offset)?..span.end - offset;
            source.text.get(within.clone()).map(|_| (source, within))
        });
        inserted.or(Some((self, span)))
    }

    pub(crate) fn line_of(&self, part: &str) -> Option<usize> {
        self.span(part).map(|span| self.text[..span.start].matches('\n').count() + 1)
    }
}
