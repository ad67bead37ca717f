//! The syntax of a regex, by recursive descent.

use std::borrow::Cow;
use std::ops::Range;

use crate::format::diagnostic::{Problem, first_character};
use crate::format::limits::{NESTING, REPETITIONS};
use crate::game::Letter;
use crate::game::spelling::{Token, quote, spell};

const OPERATORS: &[char] = &['|', '*', '+', '?', '{', '}', '(', ')', '[', ']', '.'];

pub(super) enum Node {
    /// One of `letters`, which are sorted; or, if `negated`, one of the others.
    Class {
        letters: Vec<Letter>,
        negated: bool,
        /// Where it is written, in bytes that count back from the end of the regex.
        from_end: Range<usize>,
    },
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat {
        body: Box<Node>,
        least: usize,
        most: Option<usize>,
    },
}

/// A letter as it stands in a regex.
pub(crate) fn spell_letter(name: &str) -> Cow<'_, str> {
    if name.contains(OPERATORS) || name.starts_with('^') { quote(name).into() } else { spell(name) }
}

pub(super) fn parse<'a>(
    text: &'a str,
    letter: impl FnMut(Token<'a>) -> Letter,
) -> Result<Node, Problem<'a>> {
    let mut parser = Parser { rest: text, letter };
    let (node, _) = parser.choice(0)?;
    if parser.peek().is_some() { Err(parser.stray()) } else { Ok(node) }
}

struct Parser<'a, F> {
    rest: &'a str,
    letter: F,
}

/// A node, and how many repetitions nest in it. That height is bounded as the depth of brackets
/// is, so that no walk over the tree can overflow the stack.
type Parsed<'a> = Result<(Node, usize), Problem<'a>>;

impl<'a, F: FnMut(Token<'a>) -> Letter> Parser<'a, F> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    /// Takes an ASCII operator if it comes next.
    fn eat(&mut self, operator: char) -> bool {
        let is_next = self.peek() == Some(operator);
        self.take(usize::from(is_next));
        is_next
    }

    fn choice(&mut self, depth: usize) -> Parsed<'a> {
        let (mut options, mut height) = (Vec::new(), 0);
        loop {
            let mut parts = Vec::new();
            while !matches!(self.peek(), None | Some('|' | ')')) {
                let (part, its_height) = self.repetition(depth)?;
                parts.push(part);
                height = height.max(its_height);
            }
            options.push(Node::Sequence(parts));
            if !self.eat('|') {
                return Ok((Node::Choice(options), height));
            }
        }
    }

    fn repetition(&mut self, depth: usize) -> Parsed<'a> {
        let (mut node, mut height) = self.atom(depth)?;
        loop {
            let (least, most) = match self.peek() {
                Some('{') => self.counts()?,
                _ if self.eat('*') => (0, None),
                _ if self.eat('+') => (1, None),
                _ if self.eat('?') => (0, Some(1)),
                _ => return Ok((node, height)),
            };
            height = self.nested(height)?;
            node = Node::Repeat { body: Box::new(node), least, most };
        }
    }

    fn nested(&self, depth: usize) -> Result<usize, Problem<'a>> {
        NESTING.check(depth + 1).map(|()| depth + 1).map_err(|excess| {
            Problem::new(format!("this regex has {excess}")).at(first_character(self.rest))
        })
    }

    fn atom(&mut self, depth: usize) -> Parsed<'a> {
        let (opening, left) = (first_character(self.rest), self.rest.len());
        let (letters, negated) = match opening {
            "(" => {
                let depth = self.nested(depth)?;
                self.take(1);
                let inside = self.choice(depth)?;
                return if self.eat(')') { Ok(inside) } else { Err(unclosed(opening)) };
            }
            "[" => self.class()?,
            _ if self.eat('.') => (Vec::new(), true),
            _ => match self.symbol()? {
                Some(letter) => (vec![letter], false),
                None => return Ok((Node::Sequence(Vec::new()), 0)),
            },
        };
        Ok((Node::Class { letters, negated, from_end: self.rest.len()..left }, 0))
    }

    /// A letter, or `None` for the empty word.
    fn symbol(&mut self) -> Result<Option<Letter>, Problem<'a>> {
        if self.rest.starts_with(OPERATORS) || self.rest.starts_with('^') {
            return Err(self.stray());
        }
        let token = Token::read(self.rest, OPERATORS)?;
        self.take(token.written.len());
        Ok((!token.is_empty_word()).then(|| (self.letter)(token)))
    }

    /// The letters of a class, and whether it is negated.
    fn class(&mut self) -> Result<(Vec<Letter>, bool), Problem<'a>> {
        let opening = self.take(1);
        let negated = self.eat('^');
        let mut letters = Vec::new();
        while !self.eat(']') {
            if self.rest.is_empty() {
                return Err(unclosed(opening));
            }
            let place = first_character(self.rest);
            letters.push(self.symbol()?.ok_or_else(|| {
                let problem = Problem::new("a class holds letters, not the empty word").at(place);
                problem.help("put `?` after the class to make it optional")
            })?);
        }
        letters.sort_unstable();
        letters.dedup();
        Ok((letters, negated))
    }

    /// `{m}`, `{m,}`, `{,n}` or `{m,n}`.
    fn counts(&mut self) -> Result<(usize, Option<usize>), Problem<'a>> {
        let end = self.rest.find('}').ok_or_else(|| unclosed(&self.rest[..1]))?;
        let written = self.take(end + 1);
        let problem = |message: &str| Problem::new(message).at(written);
        let malformed =
            || problem("expected {m}, {m,}, {,n} or {m,n}").help("the letter { is written '{'");
        let count = |digits: &str| match digits.trim() {
            "" => Ok(None),
            digits if digits.bytes().all(|digit| digit.is_ascii_digit()) => {
                let count = digits.parse().unwrap_or(usize::MAX);
                let checked = REPETITIONS.check(count).map(|()| Some(count));
                checked.map_err(|excess| problem(&format!("this asks for {excess}")))
            }
            _ => Err(malformed()),
        };
        let inside = &written[1..end];
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        match (count(least)?, count(most)?) {
            (None, None) => Err(malformed()),
            (Some(least), Some(most)) if least > most => {
                Err(problem("the lower count comes first"))
            }
            (least, most) => Ok((least.unwrap_or(0), most)),
        }
    }

    fn stray(&self) -> Problem<'a> {
        let operator = first_character(self.rest);
        let message = match operator {
            ")" | "]" | "}" => format!("this `{operator}` closes nothing"),
            "^" => "a regex matches whole words, so it needs no `^`".to_owned(),
            "*" | "+" | "?" | "{" => format!("this `{operator}` has nothing to repeat"),
            _ => format!("`{operator}` cannot stand in a class"),
        };
        let help = format!("the letter {operator} is written '{operator}'");
        Problem::new(message).at(operator).help(help)
    }
}

fn unclosed(opening: &str) -> Problem<'_> {
    Problem::new(format!("this `{opening}` is never closed")).at(opening)
}
