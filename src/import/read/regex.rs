//! The regexes of Python, which Lark's terminals are, and those of xgrammar.

use regex_syntax::hir::ClassUnicode;

use super::lexing::{self, prefix};
use crate::format::limits::NESTING;
use crate::import::characters::{
    Folding, any_character, class_of, complement, named_class, single,
};
use crate::import::tree::Pattern;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flavour {
    Python,
    /// `\d`, `\w` and case are those of ASCII, and `.` matches a line break too.
    Xgrammar,
}

#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    is_multiline: bool,
    dot_matches_all: bool,
    is_verbose: bool,
    is_ascii: bool,
}

struct Reader<'t> {
    rest: &'t str,
    flavour: Flavour,
    flags: Flags,
    depth: usize,
}

/// The error completes "this regex has …".
type Read<T> = Result<T, String>;

enum Escape {
    Code(u32),
    Class(ClassUnicode),
}

pub(super) fn parse(text: &str, flavour: Flavour) -> Read<Pattern> {
    let is_xgrammar = flavour == Flavour::Xgrammar;
    let flags = Flags { is_ascii: is_xgrammar, dot_matches_all: is_xgrammar, ..Flags::default() };
    let mut reader = Reader { rest: text, flavour, flags, depth: 0 };
    let pattern = reader.choice()?;
    if reader.rest.is_empty() { Ok(pattern) } else { Err("a `)` that closes nothing".into()) }
}

fn class(written: &str) -> ClassUnicode {
    named_class(written).expect("a class in the regex crate's syntax")
}

fn behind(class: ClassUnicode, is_positive: bool) -> Pattern {
    Pattern::Behind { class, is_positive }
}

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    fn skip_past(&mut self, closing: char) -> Read<&str> {
        let (inside, rest) = self.rest.split_once(closing).ok_or(format!("no `{closing}`"))?;
        self.rest = rest;
        Ok(inside)
    }

    fn skip_comments(&mut self) {
        loop {
            self.rest = match self.rest.as_bytes() {
                [b'(', b'?', b'#', ..] => self.rest.split_once(')').map_or("(", |it| it.1),
                [b'#', ..] if self.flags.is_verbose => {
                    self.rest.split_once('\n').map_or("", |it| it.1)
                }
                [b' ' | b'\t'..=b'\r', ..] if self.flags.is_verbose => &self.rest[1..],
                _ => return,
            };
        }
    }

    fn choice(&mut self) -> Read<Pattern> {
        let mut alternatives = vec![self.sequence()?];
        while self.eat("|") {
            alternatives.push(self.sequence()?);
        }
        Ok(Pattern::Choice(alternatives))
    }

    fn sequence(&mut self) -> Read<Pattern> {
        let mut parts = Vec::new();
        loop {
            self.skip_comments();
            if self.rest.is_empty() || self.rest.starts_with(['|', ')']) {
                return Ok(Pattern::Sequence(parts));
            } else if self.counts()?.is_some() {
                return Err("a repetition of nothing, of a repetition, or a possessive one".into());
            }
            let atom = self.atom()?;
            self.skip_comments();
            parts.push(match self.counts()? {
                Some(counts) => atom.repeated(counts, !self.eat("?")),
                None => atom,
            });
        }
    }

    /// A `{` that opens no count is a character.
    fn counts(&mut self) -> Read<Option<(usize, Option<usize>)>> {
        if self.eat("{,}") {
            return Ok(Some((0, None)));
        }
        let found = lexing::repetition(self.rest).map_err(|_| "a faulty count")?;
        let is_count = |length: usize| {
            self.flavour == Flavour::Xgrammar || !self.rest[..length].contains([' ', '-'])
        };
        let Some((length, counts)) = found.filter(|it| is_count(it.0)) else { return Ok(None) };
        self.rest = &self.rest[length..];
        Ok(Some(counts))
    }

    fn atom(&mut self) -> Read<Pattern> {
        let not_break = || complement(&single('\n'));
        Ok(match self.next().expect("the sequence goes on") {
            '(' => self.group()?,
            '[' => Pattern::Class(self.set()?),
            '.' if self.flags.dot_matches_all => Pattern::Class(any_character()),
            '.' => Pattern::Class(not_break()),
            '^' | '$' if self.flavour == Flavour::Xgrammar => Pattern::EMPTY,
            '^' if self.flags.is_multiline => behind(not_break(), false),
            '^' => behind(any_character(), false),
            '$' if self.flags.is_multiline => Pattern::Class(not_break()).ahead(false),
            '$' => {
                let last_break = Pattern::Class(single('\n')).repeated((0, Some(1)), true);
                Pattern::Sequence(vec![last_break, Pattern::end_of_text()]).ahead(true)
            }
            '\\' if self.eat("A") => behind(any_character(), false),
            '\\' if self.eat("Z") => Pattern::end_of_text(),
            '\\' if self.eat("b") => self.boundary(true),
            '\\' if self.eat("B") => self.boundary(false),
            '\\' => match self.escape(false)? {
                Escape::Code(code) => Pattern::Class(self.folded(class_of([(code, code)]))),
                Escape::Class(class) => Pattern::Class(class),
            },
            c => Pattern::Class(self.folded(single(c))),
        })
    }

    fn folded(&self, class: ClassUnicode) -> ClassUnicode {
        let folding = if self.flags.is_ascii { Folding::Ascii } else { Folding::Python };
        if self.flags.ignores_case { folding.apply(&class) } else { class }
    }

    fn word_class(&self) -> ClassUnicode {
        class(if self.flags.is_ascii { "[0-9A-Za-z_]" } else { r"[\p{L}\p{N}_]" })
    }

    fn boundary(&self, is_one: bool) -> Pattern {
        let side = |is_after_word: bool| {
            let next = Pattern::Class(self.word_class()).ahead(is_after_word != is_one);
            Pattern::Sequence(vec![behind(self.word_class(), is_after_word), next])
        };
        Pattern::Choice(vec![side(true), side(false)])
    }

    /// After the `(`.
    fn group(&mut self) -> Read<Pattern> {
        let looks = ["?=", "?!", "?<=", "?<!"];
        let (look, outer) = (looks.into_iter().find(|it| self.eat(it)), self.flags);
        if look.is_none() && (self.eat("?P<") || self.eat("?<")) {
            self.skip_past('>')?;
        } else if look.is_none() && self.eat("?") {
            self.set_flags();
            if self.eat(")") {
                return Ok(Pattern::EMPTY);
            } else if !self.eat(":") {
                return Err("a back-reference, a condition or an atomic group".into());
            }
        }
        self.depth += 1;
        NESTING.check(2 * self.depth).map_err(|excess| excess.to_string())?;
        let body = self.choice()?;
        (self.depth, self.flags) = (self.depth - 1, outer);
        if !self.eat(")") {
            return Err("a `(` that is never closed".into());
        }
        Ok(match look {
            None => body,
            Some(look @ ("?=" | "?!")) => body.ahead(look == "?="),
            Some(look) => {
                let class = body.as_class().ok_or("a look-behind of more than one character")?;
                behind(class, look == "?<=")
            }
        })
    }

    fn set_flags(&mut self) {
        let (letters, mut value) = (prefix(self.rest, |c| "aimsux-".contains(c)), true);
        for letter in letters.chars() {
            match letter {
                'i' => self.flags.ignores_case = value,
                'm' => self.flags.is_multiline = value,
                's' => self.flags.dot_matches_all = value,
                'x' => self.flags.is_verbose = value,
                '-' => value = false,
                _ => self.flags.is_ascii = letter == 'a',
            }
        }
        self.rest = &self.rest[letters.len()..];
    }

    /// After the `[`. A `]` that stands first is a character.
    fn set(&mut self) -> Read<ClassUnicode> {
        let (is_negated, mut all, mut is_first) = (self.eat("^"), ClassUnicode::empty(), true);
        while std::mem::take(&mut is_first) || !self.eat("]") {
            let first = self.member()?;
            let last = (!self.rest.starts_with("-]") && self.eat("-")).then(|| self.member());
            all.union(&match (first, last.transpose()?) {
                (Escape::Class(class), None) => class,
                (Escape::Code(code), None) => self.folded(class_of([(code, code)])),
                (Escape::Code(first), Some(Escape::Code(last))) if first <= last => {
                    self.folded(class_of([(first, last)]))
                }
                _ => return Err("a faulty range".into()),
            });
        }
        Ok(if is_negated { complement(&all) } else { all })
    }

    fn member(&mut self) -> Read<Escape> {
        match self.next().ok_or("a `[` that is never closed")? {
            '\\' => self.escape(true),
            c => Ok(Escape::Code(c.into())),
        }
    }

    /// After the backslash.
    fn escape(&mut self, is_in_set: bool) -> Read<Escape> {
        let (rest, c) = (self.rest, self.next().ok_or("a backslash at its end")?);
        let named = match (c.to_ascii_lowercase(), self.flags.is_ascii) {
            ('d', is_ascii) => class(if is_ascii { "[0-9]" } else { r"\d" }),
            ('w', _) => self.word_class(),
            ('s', _) if self.flavour == Flavour::Xgrammar => class(r"[\s\ufeff--\x85]"),
            ('s', is_ascii) => class(if is_ascii { r"[\t-\r ]" } else { r"[\s\x1c-\x1f]" }),
            // Lark has these with its option `regex`.
            ('p', _) if self.eat("{") => {
                let name = self.skip_past('}')?;
                named_class(&format!(r"\p{{{name}}}")).ok_or(format!("the unknown class {name}"))?
            }
            _ => {
                let digits = prefix(rest, |c| c.is_digit(8)).len();
                if matches!(c, '1'..='9') && !is_in_set && digits < 3 {
                    return Err("a back-reference".into());
                }
                let escape: String = ['\\'].into_iter().chain(rest.chars().take(10)).collect();
                let unknown = |_| format!("the unknown escape `\\{c}`");
                let (length, code) = lexing::escaped_character(&escape).map_err(unknown)?;
                self.rest = &rest[length - 1..];
                return Ok(Escape::Code(code));
            }
        };
        Ok(Escape::Class(if c.is_ascii_uppercase() { complement(&named) } else { named }))
    }
}
