//! A grammar as its author wrote it, whatever the notation.
//!
//! Names and literals are interned and a leaf has 16 bytes, since a generated file may hold
//! tens of millions. Everything keeps its span, for messages and for showing the author's rules.

mod item;
mod lexicon;
mod pattern;
mod texts;

use std::borrow::Cow;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub(super) use self::item::{Counts, Item, Name, Sequence, Shape, change_items};
pub(super) use self::lexicon::{Lexer, LexerRule, Lexicon, ModeChange, Role, Tool};
pub(super) use self::pattern::Pattern;
pub(super) use self::texts::{Span, Texts};
use crate::format::diagnostic::{MAX_WARNINGS, Problem};
use crate::format::limits::{Exceeded, GRAMMAR_BYTES, Tally};
use crate::game::spelling::printable;

/// Estimates of what each part takes, as a tree or as a game, to hold against [`GRAMMAR_BYTES`].
pub(super) const SYMBOL_BYTES: usize = 16;
pub(super) const RULE_BYTES: usize = 64;
pub(super) const NAME_BYTES: usize = 160;

/// All that a file says of one name. Without alternatives it derives no word.
pub(super) struct Rule {
    pub(super) name: Name,
    pub(super) span: Span,
    pub(super) alternatives: Vec<Sequence>,
}

pub(super) struct Tree<'a> {
    /// The file that was opened, which is the first of `texts`.
    pub(super) text: &'a str,
    pub(super) texts: Texts<'a>,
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
    /// What the file says and the rules leave out, each with its rule as `warnings` have.
    pub(super) not_modelled: IndexSet<(Option<Name>, &'static str), FxBuildHasher>,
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
            texts: Texts::new(text),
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
            not_modelled: IndexSet::default(),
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

    pub(super) fn is_lexer_rule(&self, name: &str) -> bool {
        let mut rules = self.lexicon.lexer.iter().flat_map(|lexer| &lexer.rules);
        self.find(name).is_some_and(|name| rules.any(|rule| rule.name == Some(name)))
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

    /// [`Item::change`] for every item of every rule, also of those that `change` adds.
    pub(super) fn change(
        &mut self,
        mut change: impl FnMut(&mut Self, &mut Item) -> Result<(), Problem<'a>>,
    ) -> Result<(), Problem<'a>> {
        let mut next = 0;
        while next < self.rules.len() {
            let mut alternatives = std::mem::take(&mut self.rules[next].alternatives);
            change_items(&mut alternatives, &mut |item| change(self, item))?;
            self.rules[next].alternatives = alternatives;
            next += 1;
        }
        Ok(())
    }

    /// Aliases go by a literal's text. Where `is_alias` says that only some literals of one text
    /// mean its token, those become the token's name, and the text is no alias any more.
    pub(super) fn split_aliases(
        &mut self,
        is_alias: impl Fn(&Self, &Item) -> bool,
    ) -> Result<(), Problem<'a>> {
        let literal = |item: &Item| item.text().filter(|_| !matches!(item, Item::Name(..)));
        let mut split = FxHashMap::default();
        self.visit(|item| {
            let alias = literal(item).and_then(|text| self.lexicon.aliases.get_key_value(&text));
            split.extend(
                alias.filter(|_| !is_alias(self, item)).map(|(&text, &token)| (text, token)),
            );
        });
        self.change(|tree, item| {
            if let Some(&token) = literal(item).and_then(|text| split.get(&text))
                && is_alias(tree, item)
            {
                *item = Item::Name(token, item.span());
            }
            Ok(())
        })?;
        self.lexicon.aliases.retain(|text, _| !split.contains_key(text));
        Ok(())
    }

    /// The names that stand in a rule other than their own.
    pub(super) fn used(&self) -> FxHashSet<Name> {
        let mut used = FxHashSet::default();
        for rule in &self.rules {
            for item in rule.alternatives.iter().flat_map(|it| &it.items) {
                item.visit(&mut |item| match *item {
                    Item::Name(name, _) if name != rule.name => _ = used.insert(name),
                    _ => {}
                });
            }
        }
        used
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
        self.texts.at(span)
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
            (self.gaps.partition_point(|gap| gap.start() < span.start()), span.start());
        for gap in self.gaps[later..].iter().take_while(|gap| gap.end() <= span.end()) {
            *line += self.at(Span::new(from, gap.start()));
            from = gap.end();
            let is_needless =
                line.ends_with([' ', '(']) || self.at(Span::new(from, span.end())).starts_with(')');
            line.extend((!is_needless).then_some(' '));
        }
        *line += self.at(Span::new(from, span.end()));
    }
}
