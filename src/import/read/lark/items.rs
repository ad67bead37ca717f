//! The right-hand sides of rules and terminals. A regex is an [`Item::Name`], named as written.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::format::diagnostic::{Problem, clip};
use crate::import::read::lexing::{self, Parsed, line_comment, prefix, word};
use crate::import::read::parser::{Dialect, Parser};
use crate::import::tree::{Item, Sequence, Shape, Tool};

pub(super) struct Lark {
    pub(super) tool: Tool,
    /// The offsets of the groups that stand for a template and its arguments.
    pub(super) uses: FxHashSet<usize>,
    pub(super) skips_at_start: bool,
    pub(super) has_special_tokens: bool,
}

impl Lark {
    pub(super) fn new(tool: Tool) -> Self {
        let (uses, skips_at_start) = (FxHashSet::default(), tool == Tool::Lark);
        Lark { tool, uses, skips_at_start, has_special_tokens: false }
    }

    pub(super) fn is_llguidance(&self) -> bool {
        self.tool == Tool::Llguidance
    }

    pub(super) fn name<'t>(&self, text: &'t str) -> &'t str {
        match text {
            _ if text.starts_with(|c: char| c.is_ascii_digit()) => "",
            _ if self.is_llguidance() => lexing::joined_words(text, &['-']),
            _ => word(text),
        }
    }
}

/// A name from another file, such as `common__DIGIT`, goes by its last part.
pub(super) fn is_terminal(name: &str) -> bool {
    let first_letter = |part: &str| part.chars().find(|c| c.is_alphabetic());
    name.rsplit("__").find_map(first_letter).is_some_and(char::is_uppercase)
}

pub(super) fn is_regex(name: &str) -> bool {
    name.starts_with('/')
}

/// The pattern and the flags of a regex.
pub(super) fn regex_parts(name: &str) -> (&str, &str) {
    name[1..].rsplit_once('/').expect("a regex has two slashes")
}

impl Dialect for Lark {
    fn comment(&self, text: &str, _: bool) -> Option<usize> {
        let joined =
            text.strip_prefix('\\').and_then(|it| it.trim_start_matches(' ').strip_prefix('\n'));
        (line_comment(text, "//"))
            .or_else(|| line_comment(text, "#"))
            .or_else(|| joined.map(|after| text.len() - after.len()))
    }

    fn item<'a>(p: &mut Parser<'a, Self>) -> Parsed<'a, Option<Item>> {
        if p.is_at_line_start && p.depth == 0 {
            return Ok(None);
        }
        if let Some(alias) = p.rest.strip_prefix("->").map(str::trim_start) {
            p.ignore(p.rest.len() - alias.len() + word(alias).len());
            return Ok(None);
        }
        let Some(item) = atom(p)? else { return Ok(None) };
        let counts = match p.rest.as_bytes() {
            _ if p.is_at_line_start && p.depth == 0 => return Ok(Some(item)),
            _ if p.eat("*") => (0, None),
            _ if p.eat("+") => (1, None),
            _ if p.eat("?") => (0, Some(1)),
            [b'~', ..] => {
                let (operator, least) = (p.take(1), count(p)?);
                let most = if p.eat("..") { count(p)? } else { least };
                lexing::in_order((least, Some(most)), operator)?
            }
            [b'{', ..] if p.dialect.is_llguidance() => {
                let found = lexing::repetition(p.rest)?;
                let (length, counts) = found.ok_or_else(|| p.expected("a count, such as {2,5}"))?;
                p.take(length);
                counts
            }
            _ => return Ok(Some(item)),
        };
        Ok(Some(p.repeat(item, counts)))
    }
}

fn count<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, usize> {
    let (length, count) = lexing::number(p.rest)?;
    let count = count.ok_or_else(|| p.expected("a count"))?;
    p.take(length);
    Ok(count)
}

/// What Lark makes of the inside of a string or a regex. It evaluates some escapes, also in a
/// regex, and leaves the others. Of `\\"` it keeps only `\"`.
pub(super) fn evaluated(mut inside: &str) -> Parsed<'_, String> {
    let mut text = String::new();
    while let Some(at) = inside.find('\\') {
        text += &inside[..at];
        inside = &inside[at..];
        let length = match inside.as_bytes() {
            [_, b'\\', rest @ ..] => {
                text += if rest.starts_with(b"\"") { r"\" } else { r"\\" };
                2
            }
            [_, b'"' | b'n' | b'r' | b't' | b'f' | b'x' | b'u' | b'U', ..] => {
                let (length, code) = lexing::escaped_character(inside)?;
                // A surrogate is no `char`, and a regex can name it by the same escape.
                text += &char::from_u32(code).map_or(inside[..length].to_owned(), String::from);
                length
            }
            _ => {
                text.push('\\');
                1
            }
        };
        inside = &inside[length..];
    }
    Ok(text + inside)
}

fn string<'a>(p: &Parser<'a, Lark>, text: &'a str) -> Parsed<'a, (usize, Cow<'a, str>)> {
    if p.dialect.is_llguidance() {
        return lexing::escaped_string(text);
    }
    let length = lexing::delimited(text, b'"')?;
    Ok((length, evaluated(&text[1..length - 1])?.replace(r"\\", r"\").into()))
}

pub(super) fn atom<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, Option<Item>> {
    let start = p.offset();
    Ok(Some(match (p.rest.as_bytes(), p.dialect.name(p.rest)) {
        ([b'(', ..], _) => p.group("(", ")")?,
        ([b'[', ..], _) => p.repeated("[", "]", Some(1))?,
        ([b'"', ..], _) => literal(p)?,
        ([b'/', ..], _) => {
            let end = lexing::closing(p.rest, '/').ok_or_else(|| lexing::unclosed(p.rest))? + 1;
            let length = end + prefix(&p.rest[end..], |c| "imslux".contains(c)).len();
            // Only a verbose regex may run over several lines.
            if p.rest[..end].contains('\n') && !p.rest[end..length].contains('x') {
                return Err(lexing::unclosed(p.rest));
            }
            p.reference(length, &p.rest[..length])
        }
        (_, "") if p.dialect.is_llguidance() => return extension(p),
        (_, "") => return Ok(None),
        (_, name)
            if !p.dialect.is_llguidance() && p.skip(&p.rest[name.len()..]).starts_with('{') =>
        {
            let template = p.reference(name.len(), name);
            let items = [template].into_iter().chain(arguments(p)?).collect();
            p.dialect.uses.insert(start);
            p.compound(Shape::Group(vec![Sequence { items, span: p.since(start) }]), start)
        }
        (_, name) => p.reference(name.len(), name),
    }))
}

pub(super) fn arguments<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, Vec<Item>> {
    p.bracketed("{", "}", |p| {
        let mut items = Vec::new();
        while items.is_empty() || p.eat(",") {
            let value = if p.rest.starts_with(['(', '[']) { None } else { atom(p)? };
            items.push(value.ok_or_else(|| p.expected("a name or a string"))?);
        }
        Ok(items)
    })
}

/// `"a"`, `"a"i` or `"a".."z"`.
fn literal<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, Item> {
    let (length, text) = string(p, p.rest)?;
    let after = &p.rest[length..];
    if let Some(end) =
        p.skip(after).strip_prefix("..").map(str::trim_start).filter(|it| it.starts_with('"'))
    {
        let (its_length, last) = string(p, end)?;
        let written = &p.rest[..p.rest.len() - end.len() + its_length];
        return Ok(p.token(written.len(), Shape::Class(lexing::range(&text, &last, written)?)));
    }
    if !after.starts_with('i') {
        return Ok(p.literal((length, text)));
    }
    let text = p.tree.intern(text);
    Ok(p.token(length + 1, Shape::Caseless(text)))
}

/// What only llguidance has. A special token, such as `<|end|>`, has its name for its text.
fn extension<'a>(p: &mut Parser<'a, Lark>) -> Parsed<'a, Option<Item>> {
    let text = p.rest;
    let keyword = text.strip_prefix(['%', '@']).map_or("", |it| &text[..=word(it).len()]);
    let (length, message, help) = match (text.as_bytes(), keyword) {
        ([b'<', ..], _) => {
            let token = &text[..lexing::delimited(text, b'>')?];
            p.dialect.has_special_tokens = true;
            if !token.starts_with("<[") {
                return Ok(Some(p.literal((token.len(), token.into()))));
            }
            let (name, span) = p.name(token.len(), token);
            p.tree.lexicon.declared.insert(name);
            return Ok(Some(Item::Name(name, span)));
        }
        (_, "%json" | "%regex" | "%lark") => {
            let block = p.skip(&text[keyword.len()..]);
            if !block.starts_with('{') {
                return Err(Problem::new(format!("expected `{{` after `{keyword}`")).at(keyword));
            }
            let help = "write it out as rules, or choose a --start that does not reach it";
            let message = format!("cfgame does not read llguidance's `{keyword}`");
            (text.len() - block.len() + lexing::code(block)?, message, help)
        }
        ([b'@', ..], _) => {
            let message = format!("`{}` is another grammar of the request", clip(keyword));
            (keyword.len(), message, "copy its rules into this one")
        }
        ([b'&' | b'~', ..], _) => {
            let message = format!("cfgame does not read llguidance's operator `{}`", &text[..1]);
            (1, message, "write the terminal as one regex")
        }
        ([b':', b':', ..], _) | (_, "%if") => return Err(parametric(text)),
        _ => return Ok(None),
    };
    let fault = p.token(length, Shape::Fault { message, help });
    // In `a & ~b`, the `~` opens no count.
    while text.starts_with(['&', '~']) && p.eat("~") {}
    Ok(Some(fault))
}

pub(super) fn parametric(text: &str) -> Problem<'_> {
    Problem::new("cfgame does not read llguidance's parametric rules").at(&text[..2])
}
