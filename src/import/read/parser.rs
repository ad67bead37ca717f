//! What the notations share: a cursor that steps over comments, and alternatives of sequences.

use std::borrow::Cow;

use super::lexing::{self, Parsed, WrittenClass};
use crate::format::diagnostic::{Problem, clip, first_character, invisible, ticked};
use crate::format::limits::NESTING;
use crate::import::characters::{SURROGATES, class_of, complement};
use crate::import::tree::{
    Counts, Item, NAME_BYTES, Name, RULE_BYTES, SYMBOL_BYTES, Sequence, Shape, Span, Tree,
};

/// What sets one notation apart.
pub(super) trait Dialect: Sized {
    /// What stands between alternatives.
    const BARS: &[&str] = &["|"];

    /// Whether `#` opens a comment only by custom, so that an author may mean something else by it.
    const IS_HASH_DOUBTFUL: bool = false;

    /// The length of the comment that opens `text`, if one does.
    fn comment(&self, text: &str, is_at_line_start: bool) -> Option<usize>;

    /// The next item of a sequence, or `None` at its end.
    fn item<'a>(parser: &mut Parser<'a, Self>) -> Parsed<'a, Option<Item>>;

    /// Whether `text` opens with a closing bracket that starts like a bar.
    fn is_closing(_text: &str) -> bool {
        false
    }
}

pub(super) struct Parser<'a, D> {
    pub(super) dialect: D,
    pub(super) tree: Tree<'a>,
    /// Starts with a token, never with white space or a comment.
    pub(super) rest: &'a str,
    pub(super) is_at_line_start: bool,
    /// The rule that is being read.
    pub(super) rule: Option<Name>,
    /// How many brackets are open.
    pub(super) depth: usize,
    /// The offsets of the end of `rest`, and of the end of the last token.
    end: usize,
    taken: usize,
    /// The items of the sequences that are open.
    items: Vec<Item>,
}

impl<'a, D: Dialect> Parser<'a, D> {
    pub(super) fn new(dialect: D, text: &'a str) -> Self {
        let (tree, end, items) = (Tree::new(text), text.len(), Vec::new());
        let mut parser = Parser {
            dialect,
            tree,
            rest: text,
            is_at_line_start: true,
            rule: None,
            depth: 0,
            end,
            taken: 0,
            items,
        };
        parser.tree.is_quotable = true;
        parser.step(0, true);
        parser
    }

    /// Goes on with an included `file`, or with rules that the notation supplies.
    pub(super) fn open(&mut self, text: &'a str, file: Option<&'a str>) {
        (self.end, self.rest) = (self.tree.texts.push(text, file), text);
        self.taken = self.offset();
        self.step(0, true);
    }

    pub(super) fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    /// From `start` to the end of the last token.
    pub(super) fn since(&self, start: usize) -> Span {
        Span::new(start, self.taken)
    }

    /// What lies between the last token and the next.
    pub(super) fn gap(&self) -> &'a str {
        self.tree.at(Span::new(self.taken, self.offset()))
    }

    /// `text` from its first token on.
    pub(super) fn skip<'t>(&self, text: &'t str) -> &'t str {
        self.skip_from(text, false).0
    }

    fn skip_from<'t>(&self, mut text: &'t str, mut is_at_line_start: bool) -> (&'t str, bool) {
        loop {
            let trimmed = text.trim_start();
            is_at_line_start |= text.as_bytes()[..text.len() - trimmed.len()].contains(&b'\n');
            match self.dialect.comment(trimmed, is_at_line_start) {
                Some(length) => text = &trimmed[length..],
                None => return (trimmed, is_at_line_start),
            }
        }
    }

    fn step(&mut self, length: usize, is_at_line_start: bool) {
        let (start, after) = (self.offset() + length, &self.rest[length..]);
        (self.rest, self.is_at_line_start) = self.skip_from(after, is_at_line_start);
        if !matches!(&after[..after.len() - self.rest.len()], "" | " ") {
            self.tree.gaps.push(Span::new(start, self.offset()));
            if D::IS_HASH_DOUBTFUL && !is_at_line_start {
                self.doubt_hash(&after[..after.len() - self.rest.len()]);
            }
        }
    }

    /// Warns if `gap`, which follows a token, opens with a comment that could be part of the rule.
    fn doubt_hash(&mut self, gap: &'a str) {
        // After a bar, an alternative is due, on whatever line.
        let is_after_bar = self.tree.at(self.since(0)).ends_with('|');
        let line = if is_after_bar { gap.trim_start() } else { gap }.lines().next();
        let line = line.unwrap_or_default().trim_start();
        let Some(comment) = line.strip_prefix('#') else { return };
        let is_symbol = |word: &str| {
            word.starts_with(['"', '\'', '<', '(', '[']) || self.tree.find(word).is_some()
        };
        let is_prose = comment.starts_with([' ', '\t', '#'])
            && !comment.contains('|')
            && !comment.split_whitespace().all(is_symbol);
        if !is_prose {
            let problem = Problem::new("the rest of this line is read as a comment").at(&line[..1]);
            self.tree.warn(None, problem.help("the terminal is written \"#\""));
            self.tree.doubts += 1;
        }
    }

    /// Notes what the rule says and its game leaves out.
    pub(super) fn leave_out(&mut self, what: &'static str) {
        self.tree.not_modelled.insert((self.rule, what));
    }

    pub(super) fn take(&mut self, length: usize) -> &'a str {
        let token = &self.rest[..length];
        self.taken = self.offset() + length;
        self.step(length, false);
        token
    }

    /// Steps over what is no part of the grammar, such as an action.
    pub(super) fn ignore(&mut self, length: usize) {
        self.tree.gaps.push(Span::new(self.offset(), self.offset() + length));
        self.step(length, false);
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        self.rest.starts_with(token) && !self.take(token.len()).is_empty()
    }

    pub(super) fn eat_any(&mut self, tokens: &[&str]) -> bool {
        tokens.iter().any(|token| self.eat(token))
    }

    pub(super) fn expect(&mut self, token: &str) -> Parsed<'a, ()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// The problem with what comes next, in place of `wanted`.
    pub(super) fn expected(&self, wanted: &str) -> Problem<'a> {
        let found = first_character(self.rest);
        let problem = match found {
            "" => {
                let last = self.tree.at(self.since(self.tree.texts.last().offset)).trim_end();
                let last = &last[last.char_indices().next_back().map_or(0, |(at, _)| at)..];
                return Problem::new(format!("expected {wanted}, but the file ends")).at(last);
            }
            _ if let Some(problem) = invisible(self.rest) => return problem,
            _ if self.rest.starts_with("/*") || self.rest.starts_with("(*") => {
                return Problem::new("this comment is never closed").at(&self.rest[..2]);
            }
            "“" | "”" | "„" | "‘" | "’" => {
                Problem::new("this is a curly quote").help("type a straight one")
            }
            ")" | "]" | "}" if self.depth == 0 => {
                Problem::new(format!("this `{found}` closes nothing"))
            }
            _ if self.rest.starts_with("::=") => return stray_arrow(&self.rest[..3]),
            _ => Problem::new(format!("expected {wanted}")),
        };
        problem.at(found)
    }

    /// Takes letters, digits and `_`, which must come next.
    pub(super) fn word(&mut self, wanted: &str) -> Parsed<'a, (&'a str, Span)> {
        let start = self.offset();
        match lexing::word(self.rest) {
            "" => Err(self.expected(wanted)),
            word => Ok((self.take(word.len()), self.since(start))),
        }
    }

    /// Takes a token of this length as the name `name`.
    pub(super) fn name(&mut self, length: usize, name: impl Into<Cow<'a, str>>) -> (Name, Span) {
        let start = self.offset();
        self.take(length);
        (self.tree.intern(name), self.since(start))
    }

    pub(super) fn reference(&mut self, length: usize, name: impl Into<Cow<'a, str>>) -> Item {
        let (name, span) = self.name(length, name);
        Item::Name(name, span)
    }

    pub(super) fn literal(&mut self, (length, text): (usize, Cow<'a, str>)) -> Item {
        let (name, span) = self.name(length, text);
        Item::Literal(name, span)
    }

    /// Takes a token of this length as a `shape`.
    pub(super) fn token(&mut self, length: usize, shape: Shape) -> Item {
        let start = self.offset();
        self.take(length);
        self.compound(shape, start)
    }

    /// Takes a class of code points. No text holds a surrogate, so a class that names one is noted.
    pub(super) fn class(
        &mut self,
        WrittenClass { length, ranges, is_negated }: WrittenClass,
    ) -> Item {
        let names_one =
            |(first, last): &(u32, u32)| SURROGATES.contains(first) || SURROGATES.contains(last);
        if !is_negated && ranges.iter().any(names_one) {
            let problem = Problem::new("a surrogate is no character, so these are left out");
            self.tree.warn(self.rule, problem.at(&self.rest[..length]));
            self.leave_out("its surrogates");
        }
        let class = class_of(ranges);
        self.token(length, Shape::Class(if is_negated { complement(&class) } else { class }))
    }

    pub(super) fn compound(&mut self, shape: Shape, start: usize) -> Item {
        self.tree.size.note(NAME_BYTES);
        Item::new(shape, self.since(start))
    }

    pub(super) fn alternatives(&mut self) -> Parsed<'a, Vec<Sequence>> {
        let mut alternatives = Vec::with_capacity(2);
        loop {
            alternatives.push(self.sequence()?);
            if D::is_closing(self.rest) || !self.eat_any(D::BARS) {
                alternatives.shrink_to_fit();
                return Ok(alternatives);
            }
        }
    }

    fn sequence(&mut self) -> Parsed<'a, Sequence> {
        let (first, before) = (self.items.len(), self.taken);
        while let Some(item) = D::item(self)? {
            self.tree.grow(SYMBOL_BYTES, item.span())?;
            self.items.push(item);
        }
        let span = match &self.items[first..] {
            [] => Span::new(before, before),
            [item, ..] => self.since(item.span().start()),
        };
        self.tree.grow(RULE_BYTES, span)?;
        Ok(Sequence { items: self.items.drain(first..).collect(), span })
    }

    /// What `inside` reads between the bracket that comes next and `close`.
    pub(super) fn bracketed<T>(
        &mut self,
        open: &str,
        close: &str,
        inside: impl FnOnce(&mut Self) -> Parsed<'a, T>,
    ) -> Parsed<'a, T> {
        let opening = self.take(open.len());
        self.depth += 1;
        let checked = NESTING.check(self.depth);
        checked.map_err(|excess| Problem::new(format!("this rule has {excess}")).at(opening))?;
        let read = inside(self)?;
        if !self.eat(close) {
            let is_rule_over = self.is_at_line_start || self.rest.starts_with([';', '.']);
            return Err(match is_rule_over || self.rest.is_empty() {
                true => Problem::new(format!("this `{open}` is never closed")).at(opening),
                false => self.expected(&format!("`{close}`")),
            });
        }
        self.depth -= 1;
        Ok(read)
    }

    pub(super) fn group(&mut self, open: &str, close: &str) -> Parsed<'a, Item> {
        let start = self.offset();
        let alternatives = self.bracketed(open, close, Self::alternatives)?;
        Ok(self.compound(Shape::Group(alternatives), start))
    }

    /// A group whose brackets let it stand up to `most` times, or not at all.
    pub(super) fn repeated(
        &mut self,
        open: &str,
        close: &str,
        most: Option<usize>,
    ) -> Parsed<'a, Item> {
        let item = self.group(open, close)?;
        Ok(self.repeat(item, (0, most)))
    }

    /// `item`, repeated by an operator that has just been taken.
    pub(super) fn repeat(&mut self, item: Item, (least, most): Counts) -> Item {
        let start = item.span().start();
        self.compound(Shape::Repeat { item, least, most }, start)
    }

    /// `item` with the `*`, `+`, `?` or `{m,n}` that follow it. A row of them becomes one, since
    /// rows within rows would make a tree too deep to walk.
    pub(super) fn postfix(&mut self, item: Item) -> Parsed<'a, Item> {
        let mut all = None;
        while let Some((length, counts)) = lexing::repetition(self.rest)? {
            let written = self.take(length);
            let has_gaps = || {
                let problem = Problem::new("this repeats a repetition").at(written);
                problem.help("put the first one in brackets")
            };
            all = Some(
                all.map_or(Some(counts), |inner| repeated(inner, counts)).ok_or_else(has_gaps)?,
            );
        }
        Ok(match all {
            Some(counts) => self.repeat(item, counts),
            None => item,
        })
    }

    /// `item`, without the words of what `operand` reads after each `-`.
    pub(super) fn exceptions(
        &mut self,
        item: Item,
        operand: fn(&mut Self) -> Parsed<'a, Option<Item>>,
    ) -> Parsed<'a, Item> {
        let mut excepted = Vec::new();
        while self.eat("-") {
            let operand = operand(self)?.ok_or_else(|| self.expected("what is excepted"))?;
            excepted.push(Sequence::of(operand));
        }
        let Some(first) = excepted.first() else { return Ok(item) };
        let (start, its_start) = (item.span().start(), first.span.start());
        let excepted = self.compound(Shape::Group(excepted), its_start);
        Ok(self.compound(Shape::Except(item, excepted), start))
    }

    /// Reads the alternatives after an arrow, in a notation where a name has one rule.
    pub(super) fn define_once(&mut self, (name, span): (Name, Span)) -> Parsed<'a, ()> {
        self.rule = Some(name);
        let alternatives = self.alternatives()?;
        if self.tree.rule_of(name).is_some() {
            let message = format!("{} is defined again", ticked(self.tree.name(name)));
            let problem = Problem::new(message).help("it is read as having the rules of both");
            self.tree.warn(Some(name), problem.at(self.tree.at(span)));
        }
        self.tree.define(name, span, alternatives);
        Ok(())
    }

    /// Some authors start every line with a bar, the first too, and mean no empty word by it.
    pub(super) fn warn_of_leading_bar(&mut self, rule: Name) {
        if self.is_at_line_start && self.rest.starts_with('|') {
            let problem =
                Problem::new("nothing stands before this `|`, which is read as the empty word");
            let problem = problem.help("delete it if no empty alternative is meant");
            self.tree.warn(Some(rule), problem.at(&self.rest[..1]));
        }
    }

    /// The tree, which must have a rule. `example` shows one.
    pub(super) fn finish(self, example: &str) -> Parsed<'a, Tree<'a>> {
        if self.rest.is_empty() && !self.tree.rules.is_empty() {
            return Ok(self.tree);
        }
        let is_in_a_rule = !self.is_at_line_start && !self.tree.rules.is_empty();
        let a_rule = format!("a rule, such as `{example}`");
        Err(self.expected(if is_in_a_rule { "a symbol, or the end of the rule" } else { &a_rule }))
    }
}

/// The counts of `(x{inner}){outer}`, unless they have a gap, as those of `(x{2}){1,2}` do.
fn repeated(inner: Counts, outer: Counts) -> Option<Counts> {
    let times = |a: Option<usize>, b: Option<usize>| match (a, b) {
        (Some(0), _) | (_, Some(0)) => Some(0),
        _ => Some(a?.saturating_mul(b?)),
    };
    let next = inner.0.saturating_mul(outer.0.saturating_add(1));
    let has_gap = times(inner.1, Some(outer.0)).is_some_and(|most| most.saturating_add(1) < next);
    (!has_gap || outer.1 == Some(outer.0))
        .then(|| (inner.0.saturating_mul(outer.0), times(inner.1, outer.1)))
}

pub(super) fn stray_arrow(arrow: &str) -> Problem<'_> {
    Problem::new(format!("`{arrow}` stands in the middle of a rule"))
        .at(arrow)
        .help("a context-free rule starts a line, with one name on its left")
}

/// The rule that `%start` names.
pub(super) fn declared_start<'a>(tree: &Tree<'a>, start: &'a str) -> Parsed<'a, Name> {
    let found = tree.find(start).filter(|&name| tree.rule_of(name).is_some());
    let message = format!("`%start` names {}, which has no rule", ticked(start));
    found.ok_or_else(|| Problem::new(message).at(start))
}

pub(super) fn prose(written: &str) -> Shape {
    let words = written.split_whitespace().collect::<Vec<_>>().join(" ");
    Shape::Fault {
        message: format!("`{}` is prose, which no program can follow", clip(&words)),
        help: "write it as a rule, or choose a --start that does not reach it",
    }
}
