//! A grammar as its author wrote it, whatever the notation.
//!
//! Names and literals are interned and a leaf has 16 bytes, since a generated file may hold
//! tens of millions. Everything keeps its span, for messages and for showing the author's rules.

use std::borrow::Cow;

use indexmap::IndexSet;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::format::diagnostic::{MAX_WARNINGS, Problem};
use crate::format::limits::{Exceeded, GRAMMAR_BYTES, Tally};
use crate::game::id_type;
use crate::game::spelling::printable;

/// Estimates of what each part takes, as a tree or as a game, to hold against [`GRAMMAR_BYTES`].
pub(super) const SYMBOL_BYTES: usize = 16;
pub(super) const RULE_BYTES: usize = 64;
pub(super) const NAME_BYTES: usize = 160;

id_type!(
    /// The name of a rule or of a token, or the text of a literal.
    Name
);

/// Offsets into the file, which is far smaller than 4 GiB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// For what stands in no file.
    pub(super) const NONE: Span = Span { start: u32::MAX, end: u32::MAX };

    pub(super) fn new(start: usize, end: usize) -> Self {
        Span { start: start as u32, end: end.max(start) as u32 }
    }

    /// Where `part`, a slice of `text`, lies.
    pub(super) fn of(text: &str, part: &str) -> Self {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        Span::new(start, start + part.len())
    }

    pub(super) fn start(self) -> usize {
        self.start as usize
    }

    pub(super) fn end(self) -> usize {
        self.end as usize
    }
}

/// How often something stands at least, and at most.
pub(super) type Counts = (usize, Option<usize>);

#[derive(Clone, Debug)]
pub(super) enum Item {
    /// A rule if the file defines one of this name, and else a token.
    Name(Name, Span),
    /// One token, or its characters if the question is about text.
    Literal(Name, Span),
    Compound(Box<(Shape, Span)>),
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    /// A literal that stands for its text in any case.
    Caseless(Name),
    Class(ClassUnicode),
    Group(Vec<Sequence>),
    Repeat {
        item: Item,
        least: usize,
        most: Option<usize>,
    },
    /// The words of the first that are no words of the second.
    Except(Item, Item),
    /// Any token of the vocabulary but these.
    OtherToken(Vec<Item>),
    /// Prose, or what is not context-free: an error if the start reaches it.
    Fault {
        message: String,
        help: &'static str,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Sequence {
    pub(super) items: Box<[Item]>,
    pub(super) span: Span,
}

/// All that a file says of one name. Without alternatives it derives no word.
pub(super) struct Rule {
    pub(super) name: Name,
    pub(super) span: Span,
    pub(super) alternatives: Vec<Sequence>,
}

/// What a file says of its lexer's tokens.
#[derive(Default)]
pub(super) struct Lexicon {
    pub(super) declared: FxHashSet<Name>,
    /// From a literal to the token that it is another way to write.
    pub(super) aliases: FxHashMap<Name, Name>,
    /// The literal that is a token's only text.
    pub(super) spellings: FxHashMap<Name, Item>,
    /// What [`Shape::OtherToken`] chooses from.
    pub(super) vocabulary: Vec<Item>,
    /// The token for the end of the input.
    pub(super) end: Option<Name>,
    /// Where the file says that some text is skipped between tokens.
    pub(super) skipping: Option<Span>,
}

pub(super) struct Tree<'a> {
    pub(super) text: &'a str,
    /// Rules that the notation supplies. Their spans lie past the end of `text`.
    pub(super) appendix: &'static str,
    pub(super) names: IndexSet<Cow<'a, str>, FxBuildHasher>,
    /// In the order of their first definitions.
    pub(super) rules: Vec<Rule>,
    /// For each name, its index in `rules`, from 1.
    defined: Vec<u32>,
    /// If it is not the first rule.
    pub(super) start: Option<Name>,
    /// For when the user chooses no start.
    pub(super) start_warning: Option<Problem<'a>>,
    pub(super) ignores_case: bool,
    /// Whether the text at a rule's span reads as that rule. In XML it does not.
    pub(super) is_quotable: bool,
    pub(super) lexicon: Lexicon,
    /// The names that are used and have no rule, where the notation makes them non-terminals.
    pub(super) missing: FxHashSet<Name>,
    /// Comments, actions and line breaks, in order. A rule is shown without them.
    pub(super) gaps: Vec<Span>,
    /// Each with the rule that the start must reach for it to matter, if there is one.
    pub(super) warnings: Vec<(Option<Name>, Problem<'a>)>,
    /// How much speaks against reading the file in this notation.
    pub(super) doubts: usize,
    /// How many different terminals stand without quotes.
    pub(super) bare_terminals: usize,
    pub(super) size: Tally,
}

impl<'a> Tree<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Tree {
            text,
            appendix: "",
            names: IndexSet::default(),
            rules: Vec::new(),
            defined: Vec::new(),
            start: None,
            start_warning: None,
            ignores_case: false,
            is_quotable: false,
            lexicon: Lexicon::default(),
            missing: FxHashSet::default(),
            gaps: Vec::new(),
            warnings: Vec::new(),
            doubts: 0,
            bare_terminals: 0,
            size: GRAMMAR_BYTES.tally(),
        }
    }

    pub(super) fn intern(&mut self, name: impl Into<Cow<'a, str>>) -> Name {
        let (index, is_new) = self.names.insert_full(name.into());
        if is_new {
            self.defined.push(0);
            self.size.note(NAME_BYTES);
        }
        Name::new(index)
    }

    pub(super) fn name(&self, name: Name) -> &str {
        &self.names[name.index()]
    }

    pub(super) fn find(&self, name: &str) -> Option<Name> {
        self.names.get_index_of(name).map(Name::new)
    }

    /// The index in `rules`.
    pub(super) fn rule_of(&self, name: Name) -> Option<usize> {
        (self.defined[name.index()] as usize).checked_sub(1)
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        self.find(name).is_some_and(|name| self.rule_of(name).is_some())
    }

    pub(super) fn rule_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.rules.iter().map(|rule| self.name(rule.name))
    }

    /// Adds alternatives to the rule of `name`, which is new unless it has one.
    pub(super) fn define(&mut self, name: Name, span: Span, alternatives: Vec<Sequence>) {
        match self.rule_of(name) {
            Some(rule) => self.rules[rule].alternatives.extend(alternatives),
            None => {
                self.rules.push(Rule { name, span, alternatives });
                self.defined[name.index()] = self.rules.len() as u32;
            }
        }
    }

    /// Calls `f` on every item of every rule, parts included.
    pub(super) fn visit(&self, mut f: impl FnMut(&Item)) {
        let sequences = self.rules.iter().flat_map(|rule| &rule.alternatives);
        sequences.flat_map(|sequence| &sequence.items).for_each(|item| item.visit(&mut f));
    }

    /// Whether the rules hold only names and literals.
    pub(super) fn is_plain(&self) -> bool {
        let sequences = self.rules.iter().flat_map(|rule| &rule.alternatives);
        sequences.flat_map(|sequence| &sequence.items).all(|item| item.shape().is_none())
    }

    /// Puts in the place of each item of each alternative those that `f` adds for it.
    pub(super) fn rewrite(
        &mut self,
        mut f: impl FnMut(&mut Self, &Item, &mut Vec<Item>),
    ) -> Result<(), Problem<'a>> {
        let mut new = Vec::new();
        for rule in 0..self.rules.len() {
            let mut alternatives = std::mem::take(&mut self.rules[rule].alternatives);
            for Sequence { items, span } in &mut alternatives {
                items.iter().for_each(|item| f(self, item, &mut new));
                self.grow(new.len().saturating_sub(items.len()) * SYMBOL_BYTES, *span)?;
                match new.len() == items.len() {
                    true => items.swap_with_slice(&mut new),
                    false => *items = new.as_slice().into(),
                }
                new.clear();
            }
            self.rules[rule].alternatives = alternatives;
        }
        Ok(())
    }

    /// The names that are neither rules nor declared tokens, each where it first stands.
    pub(super) fn undefined(&self) -> Vec<(Name, Span)> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        self.visit(|item| {
            if let &Item::Name(name, span) = item
                && self.rule_of(name).is_none()
                && !self.lexicon.declared.contains(&name)
                && seen.insert(name)
            {
                found.push((name, span));
            }
        });
        found
    }

    /// Makes each undefined name a non-terminal that derives no word.
    pub(super) fn define_missing(&mut self) {
        for (name, span) in self.undefined() {
            self.missing.insert(name);
            self.define(name, span, Vec::new());
        }
    }

    pub(super) fn warn(&mut self, rule: Option<Name>, problem: Problem<'a>) {
        // Those of a rule may come to nothing, so more of them are kept than are shown.
        if self.warnings.len() < 50 * MAX_WARNINGS {
            self.warnings.push((rule, problem));
        }
    }

    /// Counts memory that the part at `span` takes.
    pub(super) fn grow(&mut self, bytes: usize, span: Span) -> Result<(), Problem<'a>> {
        self.size.add(bytes).map_err(|excess| self.too_large(excess, span))
    }

    pub(super) fn too_large(&self, excess: Exceeded, span: Span) -> Problem<'a> {
        Problem::new(format!("the grammar needs {excess}")).at(self.at(span))
    }

    pub(super) fn at(&self, span: Span) -> &'a str {
        let (text, shift) = match span.start() > self.text.len() {
            true => (self.appendix, self.text.len() + 1),
            false => (self.text, 0),
        };
        text.get(span.start() - shift..span.end() - shift).unwrap_or_default()
    }

    /// The text at `span` on one line, without comments and actions.
    pub(super) fn written(&self, span: Span) -> String {
        self.written_without(span, &[])
    }

    /// As [`Self::written`], with `…` for the inside of each of `groups`, which lie in `span`.
    pub(super) fn written_without(&self, span: Span, groups: &[Span]) -> String {
        let (mut line, mut from) = (String::new(), span.start());
        for group in groups {
            self.append(Span::new(from, group.start() + 1), &mut line);
            line.push('…');
            from = group.end() - 1;
        }
        self.append(Span::new(from, span.end()), &mut line);
        if line.trim().is_empty() { "ε".to_owned() } else { printable(line.trim()).into_owned() }
    }

    fn append(&self, span: Span, line: &mut String) {
        let (later, mut from) =
            (self.gaps.partition_point(|gap| gap.start < span.start), span.start());
        for gap in self.gaps[later..].iter().take_while(|gap| gap.end <= span.end) {
            *line += self.at(Span::new(from, gap.start()));
            from = gap.end();
            let is_needless =
                line.ends_with([' ', '(']) || self.at(Span::new(from, span.end())).starts_with(')');
            line.extend((!is_needless).then_some(' '));
        }
        *line += self.at(Span::new(from, span.end()));
    }
}

impl Item {
    pub(super) fn new(shape: Shape, span: Span) -> Self {
        Item::Compound(Box::new((shape, span)))
    }

    pub(super) fn span(&self) -> Span {
        match self {
            Item::Name(_, span) | Item::Literal(_, span) => *span,
            Item::Compound(compound) => compound.1,
        }
    }

    pub(super) fn shape(&self) -> Option<&Shape> {
        if let Item::Compound(compound) = self { Some(&compound.0) } else { None }
    }

    /// Calls `f` on this item and on its parts. What is repeated zero times has none.
    pub(super) fn visit(&self, f: &mut impl FnMut(&Item)) {
        f(self);
        match self.shape() {
            Some(Shape::Group(alternatives)) => {
                alternatives.iter().flat_map(|it| &it.items).for_each(|item| item.visit(f));
            }
            Some(Shape::Repeat { item, most, .. }) if *most != Some(0) => item.visit(f),
            Some(Shape::Except(kept, excepted)) => {
                kept.visit(f);
                excepted.visit(f);
            }
            _ => {}
        }
    }
}

impl Sequence {
    pub(super) fn of(item: Item) -> Self {
        Sequence { span: item.span(), items: [item].into() }
    }
}

/// The characters among ranges of code points, which may reach into the surrogates or past Unicode.
pub(super) fn class_of(ranges: impl IntoIterator<Item = (u32, u32)>) -> ClassUnicode {
    ClassUnicode::new(ranges.into_iter().filter_map(|(first, last)| {
        let first = char::from_u32(first).or((first < 0xe000).then_some('\u{e000}'))?;
        let last =
            char::from_u32(last).unwrap_or(if last < 0xe000 { '\u{d7ff}' } else { char::MAX });
        (first <= last).then(|| ClassUnicodeRange::new(first, last))
    }))
}

/// Unlike `negate`, this finds nothing between a range that ends before the surrogates and one
/// that starts after them.
pub(super) fn complement(class: &ClassUnicode) -> ClassUnicode {
    let starts = [0].into_iter().chain(class.iter().map(|range| u32::from(range.end()) + 1));
    let ends = class.iter().map(|range| u32::from(range.start())).chain([u32::MAX]);
    class_of(starts.zip(ends).filter_map(|(start, end)| Some((start, end.checked_sub(1)?))))
}
