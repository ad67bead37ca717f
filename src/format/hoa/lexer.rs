//! The tokens of a HOA file, read one ahead.

use std::borrow::Cow;

use crate::format::diagnostic::{Problem, clip, first_character, invisible};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name with its colon, such as `States:`.
    Header,
    Name,
    Alias,
    Number,
    String,
    /// A bracket, an operator, or a mark such as `--BODY--`.
    Sign,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) written: &'a str,
}

impl<'a> Token<'a> {
    /// What a string holds.
    pub(super) fn content(self) -> Cow<'a, str> {
        let inside = &self.written[1..self.written.len() - 1];
        if !inside.contains('\\') {
            return inside.into();
        }
        let mut rest = inside.chars();
        let unescaped = || rest.next().and_then(|c| if c == '\\' { rest.next() } else { Some(c) });
        std::iter::from_fn(unescaped).collect()
    }
}

pub(super) type Read<'a, T> = Result<T, Problem<'a>>;

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    pub(super) next: Token<'a>,
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Read<'a, Self> {
        let next = Token { kind: Kind::End, written: &text[..0] };
        let mut tokens = Tokens { next, rest: text.trim_end() };
        tokens.take().map(|_| tokens)
    }

    pub(super) fn take(&mut self) -> Read<'a, Token<'a>> {
        let rest = after_comments(self.rest)?;
        let (kind, length) = classify(rest)?;
        let written;
        (written, self.rest) = rest.split_at(length);
        if written == "--ABORT--" {
            return Err(Problem::new("the tool that wrote this automaton gave up").at(written));
        }
        Ok(std::mem::replace(&mut self.next, Token { kind, written }))
    }

    pub(super) fn eat(&mut self, written: &str) -> Read<'a, bool> {
        if self.next.written == written { self.take().map(|_| true) } else { Ok(false) }
    }

    pub(super) fn take_if(&mut self, kind: Kind) -> Read<'a, Option<Token<'a>>> {
        (self.next.kind == kind).then(|| self.take()).transpose()
    }

    pub(super) fn expect(&mut self, written: &str) -> Read<'a, ()> {
        if self.eat(written)? { Ok(()) } else { Err(self.expected(&format!("`{written}`"))) }
    }

    pub(super) fn expected(&self, what: &str) -> Problem<'a> {
        let found = match self.next.kind {
            Kind::End => "the end of the automaton".to_owned(),
            _ => format!("`{}`", clip(self.next.written)),
        };
        Problem::new(format!("expected {what}, found {found}")).at(self.next.written)
    }

    pub(super) fn number(&mut self, what: &str) -> Read<'a, usize> {
        let Some(Token { written, .. }) = self.take_if(Kind::Number)? else {
            return Err(self.expected(what));
        };
        let too_large = |_| Problem::new("this number is too large").at(written);
        written.parse::<i32>().map(|number| number as usize).map_err(too_large)
    }

    /// The number of one of `count` things, which `header` declares.
    pub(super) fn index(&mut self, thing: &str, count: usize, header: &str) -> Read<'a, usize> {
        let written = self.next.written;
        let index = self.number(&format!("the number of {thing}"))?;
        if index >= count {
            let thing = thing.split_once(' ').map_or(thing, |(_, noun)| noun);
            let problem = Problem::new(format!("there is no {thing} {index}")).at(written);
            return Err(problem.help(format!("`{header}` declares {count}, numbered from 0")));
        }
        Ok(index)
    }
}

/// Comments nest.
pub(super) fn after_comments(text: &str) -> Read<'_, &str> {
    let mut rest = text.trim_start();
    while rest.starts_with("/*") {
        let (opening, mut depth, mut at) = (&rest[..2], 1, 2);
        while depth > 0 {
            match rest.as_bytes().get(at..at + 2) {
                Some(b"/*") => (depth, at) = (depth + 1, at + 2),
                Some(b"*/") => (depth, at) = (depth - 1, at + 2),
                Some(_) => at += 1,
                None => return Err(Problem::new("this comment is never closed").at(opening)),
            }
        }
        rest = rest[at..].trim_start();
    }
    Ok(rest)
}

fn classify(rest: &str) -> Read<'_, (Kind, usize)> {
    let run =
        |belongs: fn(u8) -> bool| 1 + rest.bytes().skip(1).take_while(|&b| belongs(b)).count();
    let name = || run(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.'));
    Ok(match rest.bytes().next() {
        None => (Kind::End, 0),
        Some(b'0'..=b'9') => (Kind::Number, run(|byte| byte.is_ascii_digit())),
        Some(b'[' | b']' | b'{' | b'}' | b'(' | b')' | b'!' | b'&' | b'|') => (Kind::Sign, 1),
        Some(b'@') => (Kind::Alias, name()),
        // A program's string cannot hold a double quote, so single ones do as well.
        Some(b'"' | b'\'') => (Kind::String, string_length(rest)?),
        Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => match name() {
            length if rest[length..].starts_with(':') => (Kind::Header, length + 1),
            length => (Kind::Name, length),
        },
        Some(_) => {
            let marks = ["--BODY--", "--END--", "--ABORT--"];
            let mark = marks.into_iter().find(|mark| rest.starts_with(mark));
            (Kind::Sign, mark.ok_or_else(|| invisible(rest).unwrap_or_else(|| stray(rest)))?.len())
        }
    })
}

fn string_length(rest: &str) -> Read<'_, usize> {
    let (bytes, mut at) = (rest.as_bytes(), 1);
    loop {
        match bytes.get(at) {
            Some(&byte) if byte == bytes[0] => return Ok(at + 1),
            Some(&byte) => at += 1 + usize::from(byte == b'\\'),
            None => return Err(Problem::new("this string is never closed").at(&rest[..1])),
        }
    }
}

fn stray(rest: &str) -> Problem<'_> {
    let character = first_character(rest);
    let help = match character {
        "“" | "”" | "‘" | "’" => Some("that is a curly quote; type a straight one, \""),
        "#" | "/" | "%" => Some("a comment stands between /* and */"),
        "-" | "–" | "—" => Some("the marks are --BODY-- and --END--"),
        _ => None,
    };
    let problem = Problem::new(format!("`{character}` has no meaning in HOA")).at(character);
    problem.maybe_help(help.map(str::to_owned))
}
