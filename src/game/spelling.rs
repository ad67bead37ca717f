//! Names as people read and type them.

use std::borrow::Cow;

pub(crate) use super::phrases::elided;

/// Whether a character shows as nothing, or steers the terminal or the direction of text.
pub(crate) fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

/// A name as it stands in a form: quoted if it must be, and free of control characters.
pub(crate) fn spell(name: &str) -> Cow<'_, str> {
    let is_reserved = matches!(name, "" | "ε" | "λ") || name.starts_with('\'');
    if is_reserved || name.contains(|c: char| c.is_whitespace() || is_hidden(c)) {
        return quote(name).into();
    }
    name.into()
}

pub(crate) fn quote(name: &str) -> String {
    format!("'{}'", escape(name, '\''))
}

/// `text` as it stands between two `quote`s, in the escapes that Rust and RON share.
pub(crate) fn escape(text: &str, quote: char) -> Cow<'_, str> {
    let is_odd_space = |c: char| c.is_whitespace() && c != ' ';
    escape_where(text, |c| c == quote || c == '\\' || is_hidden(c) || is_odd_space(c))
}

/// Free text, such as a title or a comment, with its control characters made visible.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    escape_where(text, is_hidden)
}

/// One character as it stands in a string that is shown. What cannot be seen is escaped in the
/// way that a text regex takes it, so that it can be asked about.
pub(crate) fn spell_character(c: char) -> String {
    let is_unprintable = !c.is_ascii() && c.escape_debug().len() > 1;
    match c {
        '"' | '\\' | '\n' | '\r' | '\t' => c.escape_default().to_string(),
        ' ' => c.into(),
        _ if !(is_hidden(c) || c.is_whitespace() || is_unprintable) => c.into(),
        '\0'..='\u{ff}' => format!("\\x{:02X}", u32::from(c)),
        _ => format!("\\u{{{:X}}}", u32::from(c)),
    }
}

/// A text in double quotes.
pub(crate) fn spell_text(text: &str) -> String {
    format!("\"{}\"", text.chars().map(spell_character).collect::<String>())
}

fn escape_where(text: &str, needs_escape: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(&needs_escape) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if needs_escape(c) { escaped.extend(c.escape_default()) } else { escaped.push(c) }
    }
    escaped.into()
}

/// One symbol of a typed form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Token<'a> {
    pub(crate) name: Cow<'a, str>,
    /// The slice of the text that spells it, quotes included.
    pub(crate) written: &'a str,
}

/// A symbol in single quotes that cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BadQuote<'a> {
    pub(crate) written: &'a str,
    pub(crate) cause: &'static str,
    pub(crate) help: &'static str,
}

impl<'a> Token<'a> {
    /// The symbol that opens `text`. White space ends it, and so does an operator.
    pub(crate) fn read(text: &'a str, operators: &[char]) -> Result<Self, BadQuote<'a>> {
        let is_end = |c: char| c.is_whitespace() || operators.contains(&c);
        if !text.starts_with('\'') {
            let written = text.split(is_end).next().unwrap_or_default();
            return Ok(Token { name: written.into(), written });
        }
        let token = Self::read_quoted(text)?;
        let (cause, help) = match text[token.written.len()..].chars().next() {
            _ if token.name.is_empty() => (
                "a symbol needs a name",
                r"the empty word is written ε, and the letter ' is '\'' (in a RON string, '\\'')",
            ),
            Some(next) if !is_end(next) => ("text follows the closing quote", "add a space"),
            _ => return Ok(token),
        };
        Err(BadQuote { written: token.written, cause, help })
    }

    /// The symbol that opens `text`, between two of its first character.
    pub(crate) fn read_quoted(text: &'a str) -> Result<Self, BadQuote<'a>> {
        let mut name = String::new();
        let mut rest = text[1..].chars();
        loop {
            let next = rest.next();
            let written = &text[..text.len() - rest.as_str().len()];
            match next {
                Some(c) if text.starts_with(c) => return Ok(Token { name: name.into(), written }),
                Some('\\') => name.push(unescape(&mut rest).ok_or(BadQuote {
                    written,
                    cause: "unknown escape in a quoted symbol",
                    help: r"the escapes are \\, \', \n, \r, \t and \u{1f3b2}",
                })?),
                Some(c) => name.push(c),
                None => {
                    let help = "a symbol that starts with ' ends with another";
                    return Err(BadQuote { written, cause: "this quote is never closed", help });
                }
            }
        }
    }

    pub(crate) fn is_empty_word(&self) -> bool {
        matches!(self.written, "ε" | "λ")
    }
}

/// Reads what follows a backslash.
fn unescape(rest: &mut std::str::Chars) -> Option<char> {
    match rest.next()? {
        c @ ('\\' | '\'' | '"') => Some(c),
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        'u' => {
            let (digits, after) = rest.as_str().strip_prefix('{')?.split_once('}')?;
            *rest = after.chars();
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)
        }
        _ => None,
    }
}

/// The symbols of a typed form, up to its first mistake: the inverse of [`spell`].
pub(crate) fn tokens(mut text: &str) -> impl Iterator<Item = Result<Token<'_>, BadQuote<'_>>> {
    let all = std::iter::from_fn(move || {
        let rest = Some(text.trim_start()).filter(|rest| !rest.is_empty())?;
        let token = Token::read(rest, &[]);
        text = token.as_ref().map_or("", |token| &rest[token.written.len()..]);
        Some(token)
    });
    all.filter(|token| !token.as_ref().is_ok_and(Token::is_empty_word))
}
