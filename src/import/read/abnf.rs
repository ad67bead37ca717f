//! ABNF, by RFC 5234, with the case-sensitive strings of RFC 7405.

use rustc_hash::FxHashMap;

use super::doubts::LAST_RESORT;
use super::lexing::{self, Parsed, WrittenClass, line_comment, prefix};
use super::parser::{Dialect, Parser, prose};
use crate::format::diagnostic::Problem;
use crate::import::characters::{SURROGATES, class_of};
use crate::import::tree::{Counts, Item, NAME_BYTES, Name, Sequence, Shape, Span, Tree};

/// The rules of the RFC's appendix B. A file's own rule replaces one of these.
const CORE: &str = r#"ALPHA = %x41-5A / %x61-7A
BIT = "0" / "1"
CHAR = %x01-7F
CR = %x0D
CRLF = CR LF
CTL = %x00-1F / %x7F
DIGIT = %x30-39
DQUOTE = %x22
HEXDIG = DIGIT / "A" / "B" / "C" / "D" / "E" / "F"
HTAB = %x09
LF = %x0A
LWSP = *(WSP / CRLF WSP)
OCTET = %x00-FF
SP = %x20
VCHAR = %x21-7E
WSP = SP / HTAB"#;

#[derive(Default)]
struct Abnf {
    /// From a name in lower case to the way it was first written.
    names: FxHashMap<String, Name>,
}

pub(super) fn read(text: &str) -> Parsed<'_, Tree<'_>> {
    let mut p = Parser::new(Abnf::default(), text);
    let (mut last, mut replaced, mut terminated) = (None, Vec::new(), 0);
    loop {
        let named = is_at_head(&p).then(|| name(&mut p));
        // Some files leave out the name before `=/`.
        let Some(rule) = named.or(last.filter(|_| p.rest.starts_with("=/"))) else { break };
        if p.eat("=/") {
            p.rule = Some(rule.0);
            let alternatives = p.alternatives()?;
            p.tree.define(rule.0, rule.1, alternatives);
        } else {
            p.expect("=")?;
            p.define_once(rule)?;
            replaced.push(rule.0);
        }
        terminated += usize::from(p.gap().lines().next().is_some_and(|end| end.trim() == ";"));
        last = Some(rule);
    }
    // Where an empty comment ends every rule, it is another notation's `;`.
    p.tree.doubts += LAST_RESORT * usize::from(terminated >= p.tree.rules.len());
    if p.rest.is_empty() && last.is_some() {
        p.open(CORE, None);
        while is_at_head(&p) {
            let (rule, span) = name(&mut p);
            p.expect("=")?;
            let alternatives = p.alternatives()?;
            if !replaced.contains(&rule) {
                p.tree.define(rule, span, alternatives);
            }
        }
    }
    p.tree.ignores_case = true;
    p.finish("name = …")
}

pub(super) fn names_a_core_rule(text: &str) -> bool {
    let mut names = CORE.lines().map(lexing::word);
    names.any(|name| memchr::memmem::find(text.as_bytes(), name.as_bytes()).is_some())
}

fn written_name(text: &str) -> &str {
    let is_name = text.starts_with(|c: char| c.is_ascii_alphabetic());
    prefix(text, |c| is_name && (c.is_ascii_alphanumeric() || c == '-' || c == '_'))
}

fn is_at_head(p: &Parser<Abnf>) -> bool {
    let name = written_name(p.rest);
    let after = p.rest[name.len()..].trim_start_matches([' ', '\t']);
    let later = p.skip(after);
    let has_arrow = after.starts_with('=') || later.starts_with('=') && !later.starts_with("=/");
    p.is_at_line_start && !name.is_empty() && has_arrow
}

fn name(p: &mut Parser<Abnf>) -> (Name, Span) {
    let start = p.offset();
    let written = p.take(written_name(p.rest).len());
    let name =
        p.dialect.names.entry(written.to_lowercase()).or_insert_with(|| p.tree.intern(written));
    (*name, p.since(start))
}

impl Dialect for Abnf {
    const BARS: &[&str] = &["/", "|"];

    fn comment(&self, text: &str, _: bool) -> Option<usize> {
        line_comment(text, ";")
    }

    fn item<'a>(p: &mut Parser<'a, Self>) -> Parsed<'a, Option<Item>> {
        let start = p.offset();
        let (length, counts) = counts(p.rest)?;
        let operator = &p.rest[..length];
        if length == 0 {
            // The RFCs before 2234 wrote their choices so.
            p.tree.doubts |= LAST_RESORT * usize::from(p.rest.starts_with('|'));
            return element(p);
        }
        p.take(length);
        let item = element(p)?.ok_or_else(|| p.expected("what is repeated"))?;
        let shape = match operator {
            "&" | "!" => Shape::Fault {
                message: "a look-ahead is not context-free".to_owned(),
                help: "leave it out, or choose a --start that does not reach it",
            },
            _ if operator.contains('#') => list(p, item, counts, start)?,
            _ => Shape::Repeat { item, least: counts.0, most: counts.1 },
        };
        Ok(Some(p.compound(shape, start)))
    }
}

/// HTTP's `1#item`, as RFC 9110 lets a sender write it: `item *( OWS "," OWS item )`.
fn list<'a>(
    p: &mut Parser<'a, Abnf>,
    item: Item,
    (least, most): Counts,
    start: usize,
) -> Parsed<'a, Shape> {
    let (span, mut parts) = (p.since(start), 0);
    item.visit(&mut |_| parts += 1);
    p.tree.grow(64 * NAME_BYTES * parts, span)?;
    p.leave_out("empty elements in its lists");
    let row = |items: Vec<Item>| {
        Item::new(Shape::Group(vec![Sequence { items: items.into(), span }]), span)
    };
    let repeat = |item, least, most| Item::new(Shape::Repeat { item, least, most }, span);
    let blanks = repeat(Item::new(Shape::Class(class_of([(9, 9), (32, 32)])), span), 0, None);
    let comma = Item::Literal(p.tree.intern(","), span);
    let later = row(vec![blanks.clone(), comma, blanks, item.clone()]);
    let later = repeat(later, least.saturating_sub(1), most.map(|most| most.saturating_sub(1)));
    let (least, most) = (least.min(1), Some(most.unwrap_or(1).min(1)));
    Ok(Shape::Repeat { item: row(vec![item, later]), least, most })
}

/// `2`, `*`, `1*3`, or an operator of an extension that stands in their place.
fn counts(text: &str) -> Parsed<'_, (usize, Counts)> {
    let (length, least) = lexing::number(text)?;
    let Some(after) = text[length..].strip_prefix(['*', '#']) else {
        let length = length.max(usize::from(text.starts_with(['&', '!'])));
        return Ok((length, (least.unwrap_or(1), least)));
    };
    let (its_length, most) = lexing::number(after)?;
    let written = &text[..length + 1 + its_length];
    Ok((written.len(), lexing::in_order((least.unwrap_or(0), most), written)?))
}

fn element<'a>(p: &mut Parser<'a, Abnf>) -> Parsed<'a, Option<Item>> {
    Ok(Some(match p.rest.as_bytes() {
        [b'"', ..] => string(p, 0, true)?,
        [b'%', b'i' | b'I', b'"', ..] => string(p, 2, true)?,
        [b'%', b's' | b'S', b'"', ..] => string(p, 2, false)?,
        // An extension, in which the case counts.
        [b'\'', ..] => {
            p.tree.doubts |= LAST_RESORT;
            string(p, 0, false)?
        }
        [b'%', ..] => codes(p)?,
        [b'(', ..] => p.group("(", ")")?,
        [b'[', ..] => p.repeated("[", "]", Some(1))?,
        [b'<', ..] => {
            let length = lexing::block_comment(p.rest, "<", ">");
            let length = length.ok_or_else(|| lexing::unclosed(p.rest))?;
            p.token(length, prose(&p.rest[..length]))
        }
        _ if is_at_head(p) || written_name(p.rest).is_empty() => return Ok(None),
        _ => {
            let (name, span) = name(p);
            Item::Name(name, span)
        }
    }))
}

fn string<'a>(p: &mut Parser<'a, Abnf>, marker: usize, is_caseless: bool) -> Parsed<'a, Item> {
    let help = "there are no escapes: the quote itself is DQUOTE";
    let (length, text) = lexing::raw_string(&p.rest[marker..]).map_err(|it| it.help(help))?;
    if !is_caseless || !text.contains(|c: char| c.is_ascii_alphabetic()) {
        return Ok(p.literal((marker + length, text)));
    }
    let text = p.tree.intern(text);
    Ok(p.token(marker + length, Shape::Caseless(text)))
}

/// `%x41`, `%x41-5A` or `%d13.10`.
fn codes<'a>(p: &mut Parser<'a, Abnf>) -> Parsed<'a, Item> {
    let written = &p.rest[..1 + lexing::joined_words(&p.rest[1..], &['-', '.']).len()];
    let radix = match written.as_bytes().get(1).map(u8::to_ascii_lowercase) {
        Some(b'b') => Some(2),
        Some(b'd') => Some(10),
        Some(b'x') => Some(16),
        _ => None,
    };
    let malformed = || {
        let problem = Problem::new("these are no codes of characters").at(written);
        problem.help("write one as %x41, a range as %x41-5A, and a row as %d13.10")
    };
    let radix = radix.ok_or_else(malformed)?;
    let code = |digits| u32::from_str_radix(digits, radix).ok();
    if let Some((first, last)) = written[2..].split_once('-') {
        let range = code(first).zip(code(last)).filter(|(first, last)| first <= last);
        return Ok(p.class(WrittenClass::range(written.len(), range.ok_or_else(malformed)?)));
    } else if let Some(code) = code(&written[2..]).filter(|code| SURROGATES.contains(code)) {
        return Ok(p.class(WrittenClass::range(written.len(), (code, code))));
    }
    let row = written[2..].split('.').map(|digits| char::from_u32(code(digits)?));
    let text: String = row.collect::<Option<_>>().ok_or_else(malformed)?;
    Ok(p.literal((written.len(), text.into())))
}
