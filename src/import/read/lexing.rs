//! Tokens that several notations have. Each function looks at the start of a text, and gives the
//! length of what it finds there.

use std::borrow::Cow;

use regex_syntax::hir::ClassUnicode;

use crate::format::diagnostic::{Problem, first_character};
use crate::import::characters::class_of;
use crate::import::tree::Counts;

pub(super) type Parsed<'a, T> = Result<T, Problem<'a>>;

/// The signs for the empty word that can mean nothing else.
pub(super) const EMPTY_WORDS: [&str; 7] = ["ε", "ϵ", "𝜀", "ɛ", "Ɛ", "λ", "Λ"];

pub(super) fn prefix(text: &str, is_part: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !is_part(c)).unwrap_or(text.len())]
}

/// Combining marks count, so that a decomposed `ñ` is part of its word.
pub(super) fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || !c.is_ascii() && regex_syntax::is_word_character(c)
}

/// Letters, digits and `_`. It may be empty.
pub(super) fn word(text: &str) -> &str {
    prefix(text, is_word_character)
}

/// Words with one of `joints` between each two, as in `if-stmt`.
pub(super) fn joined_words<'t>(text: &'t str, joints: &[char]) -> &'t str {
    let mut end = word(text).len();
    while let Some(next) =
        text[end..].strip_prefix(joints).map(word).filter(|next| end > 0 && !next.is_empty())
    {
        end += 1 + next.len();
    }
    &text[..end]
}

/// `name`, with each run of blanks as one space.
pub(super) fn single_spaced(name: &str) -> Cow<'_, str> {
    match name.contains(char::is_whitespace) {
        true => name.split_whitespace().collect::<Vec<_>>().join(" ").into(),
        false => name.into(),
    }
}

/// `<name>`, unless the `<` is a terminal, as in `<a> < <b>`.
pub(super) fn angled(text: &str) -> Option<(usize, Cow<'_, str>)> {
    let inside = text.strip_prefix(['<', '⟨'])?;
    let (name, after) = inside.split_at(inside.find(['<', '>', '⟨', '⟩', '|', '\n'])?);
    let length = text.len() - after.strip_prefix(['>', '⟩'])?.len();
    let is_name = name.contains(char::is_alphanumeric) && !name.trim().starts_with('=');
    is_name.then(|| (length, single_spaced(name)))
}

pub(super) fn line_comment(text: &str, opening: &str) -> Option<usize> {
    text.starts_with(opening).then(|| text.find('\n').unwrap_or(text.len()))
}

/// `None` also if it is never closed, so that the parser stops at it.
pub(super) fn block_comment(text: &str, opening: &str, closing: &str) -> Option<usize> {
    Some(opening.len() + text.strip_prefix(opening)?.find(closing)? + closing.len())
}

pub(super) fn c_comment(text: &str) -> Option<usize> {
    line_comment(text, "//").or_else(|| block_comment(text, "/*", "*/"))
}

pub(super) fn unclosed(text: &str) -> Problem<'_> {
    let opening = first_character(text);
    let what = if "\"'`".contains(opening) { "quote".to_owned() } else { format!("`{opening}`") };
    Problem::new(format!("this {what} is never closed")).at(opening)
}

/// A string on one line, in which a backslash is a character like any other.
pub(super) fn raw_string(text: &str) -> Parsed<'_, (usize, Cow<'_, str>)> {
    let quote = char::from(text.as_bytes()[0]);
    match text[1..].find([quote, '\n']).filter(|&end| text[1 + end..].starts_with(quote)) {
        Some(end) => Ok((end + 2, text[1..=end].into())),
        // The only way to write a line break.
        None if text[1..].strip_prefix('\n').is_some_and(|it| it.starts_with(quote)) => {
            Ok((3, "\n".into()))
        }
        None => Err(unclosed(text)
            .help("there are no escapes: write '\"' and \"'\" for the quotes themselves")),
    }
}

/// The length of a token on one line that runs to `closing`, which a backslash hides.
pub(super) fn delimited(text: &str, closing: u8) -> Parsed<'_, usize> {
    let (bytes, mut at) = (text.as_bytes(), 1);
    loop {
        match bytes.get(at) {
            None | Some(b'\n') => return Err(unclosed(text)),
            Some(b'\\') => at += 2,
            Some(&byte) if byte == closing => return Ok(at + 1),
            Some(_) => at += 1,
        }
    }
}

/// The offset of the `delimiter` that ends a token, on whatever line. A backslash hides one.
pub(super) fn closing(text: &str, delimiter: char) -> Option<usize> {
    let mut is_escaped = false;
    let is_end = |c| {
        let is_end = c == delimiter && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        is_end
    };
    text[1..].find(is_end).map(|end| end + 1)
}

/// A string with the escapes of C.
pub(super) fn escaped_string(text: &str) -> Parsed<'_, (usize, Cow<'_, str>)> {
    let length = delimited(text, text.as_bytes()[0])?;
    Ok((length, unescaped(&text[1..length - 1])?))
}

pub(super) fn unescaped(inside: &str) -> Parsed<'_, Cow<'_, str>> {
    unescaped_by(inside, escaped_character)
}

pub(super) fn unescaped_by(mut inside: &str, character: Character) -> Parsed<'_, Cow<'_, str>> {
    if !inside.contains('\\') {
        return Ok(inside.into());
    }
    let (whole, mut units) = (inside, Vec::new());
    while !inside.is_empty() {
        let (length, code) = character(inside)?;
        // Through UTF-16, since Java writes a character past U+FFFF as two escapes.
        match char::from_u32(code) {
            Some(c) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
            None => units.push(u16::try_from(code).unwrap_or(0xdc00)),
        }
        inside = &inside[length..];
    }
    let not_text = |_| Problem::new("an escape in this string is no character").at(whole);
    String::from_utf16(&units).map(Cow::from).map_err(not_text)
}

pub(super) fn plain_character(text: &str) -> (usize, u32) {
    text.chars().next().map_or((0, 0), |c| (c.len_utf8(), c.into()))
}

/// The digits of W3C's `#x20`.
pub(super) fn hex_code(text: &str) -> Option<&str> {
    let digits = prefix(text.strip_prefix("#x")?, |c| c.is_ascii_hexdigit());
    Some(digits).filter(|digits| !digits.is_empty())
}

/// The code point of a character or of an escape.
pub(super) fn escaped_character(text: &str) -> Parsed<'_, (usize, u32)> {
    let Some(after) = text.strip_prefix('\\') else { return Ok(plain_character(text)) };
    let number = |skipped: usize, most: usize, radix: u32| {
        let digits = after[skipped..].bytes().take(most);
        let count = digits.take_while(|&digit| char::from(digit).is_digit(radix)).count();
        let code = u32::from_str_radix(&after[skipped..skipped + count], radix).ok()?;
        Some((1 + skipped + count, code))
    };
    let exactly = |count| number(1, count, 16).filter(|&(length, _)| length == count + 2);
    let found = after.chars().next().and_then(|c| match c {
        'x' => number(1, 2, 16),
        'u' if after.starts_with("u{") => number(2, 6, 16)
            .filter(|&(length, _)| text[length..].starts_with('}'))
            .map(|(length, code)| (length + 1, code)),
        'u' => exactly(4),
        'U' => exactly(8),
        '0'..='7' => number(0, 3, 8),
        _ if !c.is_alphanumeric() => Some((1 + c.len_utf8(), c.into())),
        _ => "abtnvfre".find(c).map(|index| (2, [7, 8, 9, 10, 11, 12, 13, 27][index])),
    });
    found.ok_or_else(|| {
        let problem = Problem::new("unknown escape").at(&text[..1 + first_character(after).len()]);
        problem.help(r"the escapes are \n, \r, \t, \xHH, \uHHHH, \UHHHHHHHH, and \ before a sign")
    })
}

/// A class as a file gives it: code points, which need not all be characters.
pub(super) struct WrittenClass {
    pub(super) length: usize,
    pub(super) ranges: Vec<(u32, u32)>,
    pub(super) is_negated: bool,
}

impl WrittenClass {
    pub(super) fn range(length: usize, range: (u32, u32)) -> Self {
        WrittenClass { length, ranges: vec![range], is_negated: false }
    }
}

/// Reads a character or an escape, and gives its length and its code point.
type Character = fn(&str) -> Parsed<'_, (usize, u32)>;

fn ends_class(text: &str) -> bool {
    text.is_empty() || text.starts_with([']', '\n'])
}

/// `[a-z_]` or `[^a-z_]`.
pub(super) fn class(text: &str, character: Character) -> Parsed<'_, WrittenClass> {
    let is_negated = text.starts_with("[^");
    let (mut rest, mut ranges) = (&text[1 + usize::from(is_negated)..], Vec::new());
    while !ends_class(rest) {
        let (length, range) = class_range(rest, character)?;
        ranges.push(range);
        rest = &rest[length..];
    }
    let rest = rest.strip_prefix(']').ok_or_else(|| unclosed(text))?;
    Ok(WrittenClass { length: text.len() - rest.len(), ranges, is_negated })
}

/// `a` or `a-z` in a class.
pub(super) fn class_range(text: &str, character: Character) -> Parsed<'_, (usize, (u32, u32))> {
    let (length, first) = character(text)?;
    let Some(after) = text[length..].strip_prefix('-').filter(|after| !ends_class(after)) else {
        return Ok((length, (first, first)));
    };
    let (its_length, last) = character(after)?;
    let written = &text[..length + 1 + its_length];
    if first > last {
        let problem = Problem::new("this range runs backwards").at(written);
        return Err(problem.help("the character - stands first or last in a class"));
    }
    Ok((written.len(), (first, last)))
}

/// The class from one string of one character up to another.
pub(super) fn range<'t>(first: &str, last: &str, written: &'t str) -> Parsed<'t, ClassUnicode> {
    match [first, last].map(str::parse::<char>) {
        [Ok(first), Ok(last)] if first <= last => Ok(class_of([(first.into(), last.into())])),
        _ => Err(bad_range(written)),
    }
}

pub(super) fn bad_range(written: &str) -> Problem<'_> {
    Problem::new("a range runs from one character up to another").at(written)
}

/// The digits that open `text`, and their number if there are any.
pub(super) fn number(text: &str) -> Parsed<'_, (usize, Option<usize>)> {
    match prefix(text, |c| c.is_ascii_digit()) {
        "" => Ok((0, None)),
        digits => (digits.parse().map(|number| (digits.len(), Some(number))))
            .map_err(|_| Problem::new("this number is too large").at(digits)),
    }
}

pub(super) fn in_order(counts: Counts, written: &str) -> Parsed<'_, Counts> {
    match counts {
        (least, Some(most)) if least > most => {
            Err(Problem::new("the lower count comes first").at(written))
        }
        _ => Ok(counts),
    }
}

/// `*`, `+`, `?`, `{m}`, `{m,}`, `{,n}` or `{m,n}`. xgrammar writes `{m,}` as `{m, -1}`.
pub(super) fn repetition(text: &str) -> Parsed<'_, Option<(usize, Counts)>> {
    let inside = match text.as_bytes().first() {
        Some(b'*') => return Ok(Some((1, (0, None)))),
        Some(b'+') => return Ok(Some((1, (1, None)))),
        Some(b'?') => return Ok(Some((1, (0, Some(1))))),
        Some(b'{') => prefix(&text[1..], |c| c.is_ascii_digit() || ", -".contains(c)),
        _ => return Ok(None),
    };
    let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
    let [least, most] = [least.trim(), if most.trim() == "-1" { "" } else { most.trim() }];
    let is_well_formed = text[1 + inside.len()..].starts_with('}')
        && inside.contains(|c: char| c.is_ascii_digit())
        && ![least, most].iter().any(|count| count.contains([',', ' ', '-']));
    if !is_well_formed {
        return Ok(None);
    }
    let written = &text[..inside.len() + 2];
    let counts = in_order((number(least)?.1.unwrap_or(0), number(most)?.1), written)?;
    Ok(Some((written.len(), counts)))
}

/// Program text in braces or square brackets, which nest and may stand in its strings and comments.
pub(super) fn code(text: &str) -> Parsed<'_, usize> {
    let bytes = text.as_bytes();
    let (opening, closing) = if bytes[0] == b'[' { (b'[', b']') } else { (b'{', b'}') };
    let (mut depth, mut at) = (0_usize, 0);
    while let Some(&byte) = bytes.get(at) {
        depth = depth + usize::from(byte == opening) - usize::from(byte == closing);
        if depth == 0 {
            return Ok(at + 1);
        }
        let skipped = match byte {
            b'/' if text[at..].starts_with("/*") => {
                Some(c_comment(&text[at..]).ok_or_else(|| unclosed(text))?)
            }
            b'/' => c_comment(&text[at..]),
            b'"' | b'\'' | b'`' => delimited(&text[at..], byte).ok(),
            b'\\' => Some(2),
            _ => None,
        };
        at += skipped.unwrap_or(1);
    }
    Err(unclosed(text))
}
