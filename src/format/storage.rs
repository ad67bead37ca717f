//! How a file stores its text, so that a changed text can be stored in the same way.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

const MARK: char = '\u{feff}';
/// DOS tools end a file with Ctrl-Z.
const CTRL_Z: char = '\u{1a}';
/// Longest first. The first comes of converting a file twice.
const LINE_ENDS: [&str; 4] = ["\r\r\n", "\r\n", "\r", "\n"];

#[derive(Clone, Debug, Default)]
pub(crate) struct Storage {
    /// `None` for UTF-8.
    pub(super) encoding: Option<&'static Encoding>,
    has_mark: bool,
    has_ctrl_z: bool,
    /// For each line, an index into [`LINE_ENDS`]. Empty if all end with `\n`.
    line_ends: Vec<u8>,
}

/// Lines of a text, and those that take their place. They are counted from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub(crate) before: Range<usize>,
    pub(crate) after: Range<usize>,
}

impl Storage {
    /// The text without a byte-order mark and with `\n` for every line end, and what it had.
    pub(super) fn strip(stored: &str) -> (String, Self) {
        let (has_mark, has_ctrl_z) = (stored.starts_with(MARK), stored.ends_with(CTRL_Z));
        let mut storage = Storage { has_mark, has_ctrl_z, ..Storage::default() };
        let mut rest = stored.trim_start_matches(MARK).trim_end_matches(CTRL_Z);
        let mut text = String::with_capacity(rest.len());
        if rest.contains('\r') {
            while let Some(at) = memchr::memchr2(b'\r', b'\n', rest.as_bytes()) {
                let end = LINE_ENDS.iter().take_while(|&end| !rest[at..].starts_with(end)).count();
                text.extend([&rest[..at], "\n"]);
                storage.line_ends.push(end as u8);
                rest = &rest[at + LINE_ENDS[end].len()..];
            }
        }
        (text + rest, storage)
    }

    /// Gives each line of a text the end that it had before `changes`. A new line ends as the one
    /// that it replaces.
    pub(crate) fn with_line_ends(&self, text: &str, changes: &[Change]) -> String {
        let Some(last) = self.line_ends.last() else { return text.to_owned() };
        let restored = text.split_inclusive('\n').enumerate().flat_map(|(number, line)| {
            let old = match changes[..changes.partition_point(|it| it.after.start <= number)] {
                [] => number,
                [.., ref change] if number < change.after.end => change.before.start,
                [.., ref change] => change.before.end + number - change.after.end,
            };
            let end = LINE_ENDS[usize::from(*self.line_ends.get(old).unwrap_or(last))];
            line.strip_suffix('\n').map_or([line, ""], |line| [line, end])
        });
        restored.collect()
    }

    /// The bytes of a file like this one that holds `text`.
    pub(crate) fn encode(&self, text: &str) -> Vec<u8> {
        let (start, end) = (self.has_mark.then_some(MARK), self.has_ctrl_z.then_some(CTRL_Z));
        let text: String = start.into_iter().chain(text.chars()).chain(end).collect();
        match self.encoding {
            None => text.into_bytes(),
            Some(it) if it == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Some(it) if it == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Some(other) => other.encode(&text).0.into_owned(),
        }
    }
}
