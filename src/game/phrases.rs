//! Lists and texts that stay short enough for a sentence.

use std::borrow::Cow;
use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// `1 claim`, `2 claims`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a, b or c`, or with more than `most` items, `a, b or 7 other boxes`.
pub(crate) fn listed(
    items: impl ExactSizeIterator<Item = String>,
    most: usize,
    conjunction: &str,
    others: &str,
) -> String {
    let count = items.len();
    let mut shown: Vec<_> = items.take(most).collect();
    if count > most {
        shown[most - 1] = format!("{} {others}", count - (most - 1));
    }
    match shown.split_last() {
        Some((last, first)) if !first.is_empty() => {
            format!("{} {conjunction} {last}", first.join(", "))
        }
        _ => shown.concat(),
    }
}

/// `text`, without its middle if it has more than `most` characters.
pub(crate) fn elided(text: &str, most: usize) -> Cow<'_, str> {
    if text.chars().nth(most).is_none() {
        return text.into();
    }
    let head = text.char_indices().nth(most - most / 3 - 1).map_or(0, |(at, _)| at);
    let tail = text.char_indices().nth_back(most / 3 - 1).map_or(0, |(at, _)| at);
    let (head, tail) = (uncut_around(text, head).start, uncut_around(text, tail).end);
    match (head, text.len() - tail) {
        (0, 0) => "[…]".into(),
        _ => format!("{}…{}", &text[..head], &text[tail..]).into(),
    }
}

/// The class `[a-z]`, range `a-z` or escape `\x1f` that a cut at this byte would go through, or
/// else an empty range there. Half of any of them reads as something else.
pub(crate) fn uncut_around(text: &str, cut: usize) -> Range<usize> {
    let (mut start, mut quote) = (0, None);
    while start < cut {
        let rest = &text[start..];
        let first = escaped_length(rest);
        let length = match (rest.as_bytes()[0], quote) {
            (b'[', None) => class_length(rest).unwrap_or(first),
            (b'"' | b'\'', None) | (_, Some(_)) => first,
            _ => match rest[first..].strip_prefix('-') {
                Some(last) if last.starts_with(|c: char| c.is_alphanumeric() || c == '\\') => {
                    first + 1 + escaped_length(last)
                }
                _ => first,
            },
        };
        quote = match (rest.as_bytes()[0], quote) {
            (mark @ (b'"' | b'\''), None) => Some(mark),
            (mark, quote) => quote.filter(|&opening| opening != mark),
        };
        if start + length > cut {
            return start..start + length;
        }
        start += length;
    }
    cut..cut
}

/// The bytes of the character or escape that `text` opens with.
fn escaped_length(text: &str) -> usize {
    let digits = |most| text[2..].bytes().take(most).take_while(u8::is_ascii_hexdigit).count();
    match text.as_bytes() {
        [b'\\', b'u' | b'x' | b'p', b'{', rest @ ..] => {
            rest.iter().take(16).position(|&it| it == b'}').map_or(3, |at| at + 4)
        }
        [b'\\', b'x', ..] => 2 + digits(2),
        [b'\\', b'u', ..] => 2 + digits(4),
        [b'\\', ..] => text.chars().take(2).map(char::len_utf8).sum(),
        _ => text.chars().next().map_or(0, char::len_utf8),
    }
}

/// The bytes of the class that `text` opens with. A list or an option, `[a, b]` or `[ a b ]`, is none.
fn class_length(text: &str) -> Option<usize> {
    const LONGEST: usize = 400;
    let (mut length, mut spaces) = (1, 0);
    while length < LONGEST && spaces < 2 {
        match text[length..].chars().next()? {
            ']' => return Some(length + 1),
            other => spaces += usize::from(other == ' '),
        }
        length += escaped_length(&text[length..]);
    }
    None
}

pub(crate) fn capitalised(text: impl ToString) -> String {
    let text = text.to_string();
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// How much of `text` fits in `width` columns.
pub(crate) fn bytes_within(text: &str, width: usize) -> usize {
    let mut used = 0;
    let overflow = text.grapheme_indices(true).find(|(_, grapheme)| {
        used += grapheme.width();
        used > width
    });
    overflow.map_or(text.len(), |(at, _)| at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_elision_keeps_or_drops_a_class_whole() {
        let rule = r#""[" ([^"\\] | "\\u" [0-9a-fA-F] [0-9a-fA-F] [\x00-\x1f])"#;
        for most in 6..rule.len() {
            let short = elided(rule, most);
            let (head, tail) = short.split_once('…').unwrap();
            for part in [head.trim_start_matches(r#""["#), tail] {
                assert_eq!(part.matches('[').count(), part.matches(']').count(), "{short}");
            }
        }
        assert_eq!(elided(r"a-z\x00-\x1f0-9\u{10000}-\u{10FFFF}A-Z", 18), r"a-z…A-Z");
        assert_eq!(elided("[abcdefghijklmnop]", 9), "[…]");
        assert_eq!(elided("[1, 2, 3, 4, 5, 6]", 9), "[1, 2… 6]");
    }
}
