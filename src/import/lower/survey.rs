//! What the start reaches: rules, tokens, characters, and what cannot be read.

use indexmap::{IndexMap, IndexSet};
use regex_syntax::hir::ClassUnicode;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::format::diagnostic::{Problem, Report};
use crate::import::tree::{Item, Name, Shape, Span, Tree};

#[derive(Default)]
pub(super) struct Survey {
    /// For each rule.
    pub(super) is_reached: Vec<bool>,
    /// The names without a rule, each where it is first met.
    pub(super) tokens: IndexMap<Name, Span, FxBuildHasher>,
    /// The literals that are other names of tokens, in the same way.
    pub(super) aliases: IndexMap<Name, Span, FxBuildHasher>,
    /// The indexes of the lexer's rules.
    pub(super) lexemes: IndexSet<usize, FxBuildHasher>,
    /// Each with whether its case is ignored.
    pub(super) literals: FxHashSet<(Name, bool)>,
    pub(super) classes: FxHashSet<Vec<(char, char)>>,
    pub(super) has_exceptions: bool,
    has_vocabulary: bool,
    pending: Vec<usize>,
}

impl Survey {
    /// Reports each fault that `starts`, indexes of rules, reach.
    pub(super) fn of(
        tree: &Tree,
        starts: impl Iterator<Item = usize>,
        report: &mut Report,
    ) -> Self {
        let mut survey = Survey { is_reached: vec![false; tree.rules.len()], ..Survey::default() };
        starts.for_each(|start| survey.reach(start));
        while let Some(rule) = survey.pending.pop() {
            for item in tree.rules[rule].alternatives.iter().flat_map(|it| &it.items) {
                item.visit(&mut |item| survey.meet(tree, item, report));
            }
        }
        survey
    }

    pub(super) fn add_class(&mut self, class: &ClassUnicode) {
        self.classes.insert(class.iter().map(|it| (it.start(), it.end())).collect());
    }

    fn reach(&mut self, rule: usize) {
        if !std::mem::replace(&mut self.is_reached[rule], true) {
            self.pending.push(rule);
        }
    }

    fn meet(&mut self, tree: &Tree, item: &Item, report: &mut Report) {
        match (item, item.shape()) {
            (&Item::Name(name, _), _) if let Some(rule) = tree.rule_of(name) => self.reach(rule),
            (&Item::Name(name, span), _) => _ = self.tokens.entry(name).or_insert(span),
            (&Item::Literal(text, span), _) => {
                self.literals.insert((text, false));
                if tree.lexicon.aliases.contains_key(&text) {
                    self.aliases.entry(text).or_insert(span);
                }
            }
            (_, Some(&Shape::Caseless(text))) => _ = self.literals.insert((text, true)),
            (_, Some(Shape::Class(class))) => self.add_class(class),
            (_, Some(&Shape::Lexeme(rule))) => _ = self.lexemes.insert(rule),
            (_, Some(Shape::Except(..))) => self.has_exceptions = true,
            (_, Some(Shape::OtherToken(excepted))) => {
                let is_first = !std::mem::replace(&mut self.has_vocabulary, true);
                let vocabulary = if is_first { &tree.lexicon.vocabulary[..] } else { &[] };
                excepted.iter().chain(vocabulary).for_each(|token| self.meet(tree, token, report));
            }
            (_, Some(Shape::Fault { message, help })) => {
                report.error(|| Problem::new(message).at(tree.at(item.span())).help(*help));
            }
            _ => {}
        }
    }
}
