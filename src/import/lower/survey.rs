//! What the start reaches: rules, tokens, characters, and what cannot be read.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::format::diagnostic::{Problem, Report};
use crate::import::tree::{Item, Name, Sequence, Shape, Span, Tree};

#[derive(Default)]
pub(super) struct Survey {
    /// For each rule.
    pub(super) is_reached: Vec<bool>,
    /// The names without a rule, each where it is first met.
    pub(super) tokens: IndexMap<Name, Span, FxBuildHasher>,
    /// Each with whether its case is ignored.
    pub(super) literals: FxHashSet<(Name, bool)>,
    pub(super) classes: FxHashSet<Vec<(char, char)>>,
    pub(super) has_exceptions: bool,
    has_vocabulary: bool,
    pending: Vec<usize>,
}

impl Survey {
    /// Reports each fault that `start`, an index of a rule, reaches.
    pub(super) fn of(tree: &Tree, start: usize, report: &mut Report) -> Self {
        let mut survey = Survey { is_reached: vec![false; tree.rules.len()], ..Survey::default() };
        survey.reach(start);
        while let Some(rule) = survey.pending.pop() {
            for item in tree.rules[rule].alternatives.iter().flat_map(|it| &it.items) {
                item.visit(&mut |item| survey.meet(tree, item, report));
            }
        }
        survey
    }

    fn reach(&mut self, rule: usize) {
        if !std::mem::replace(&mut self.is_reached[rule], true) {
            self.pending.push(rule);
        }
    }

    fn meet(&mut self, tree: &Tree, item: &Item, report: &mut Report) {
        match (item, item.shape()) {
            (&Item::Name(name, _), _) if let Some(rule) = tree.rule_of(name) => self.reach(rule),
            (&Item::Name(name, span), _) => {
                self.tokens.entry(name).or_insert(span);
                if let Some(spelling) = tree.lexicon.spellings.get(&name) {
                    self.meet(tree, spelling, report);
                }
            }
            (&Item::Literal(text, _), _) => _ = self.literals.insert((text, false)),
            (_, Some(&Shape::Caseless(text))) => _ = self.literals.insert((text, true)),
            (_, Some(Shape::Class(class))) => {
                self.classes.insert(class.iter().map(|it| (it.start(), it.end())).collect());
            }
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

    /// Whether nothing can follow `token`, so that it says no more than that the word is over.
    pub(super) fn is_always_last(&self, tree: &Tree, start: usize, token: Name) -> bool {
        // The uses of each name that are not yet known to end the word.
        let mut uses = FxHashMap::<Name, usize>::default();
        let reached =
            tree.rules.iter().zip(&self.is_reached).filter(|(_, is_reached)| **is_reached);
        for item in reached.flat_map(|(rule, _)| &rule.alternatives).flat_map(|it| &it.items) {
            item.visit(&mut |item| {
                if let &Item::Name(name, _) = item {
                    *uses.entry(name).or_default() += 1;
                }
            });
        }
        fn last_items(alternatives: &[Sequence]) -> impl Iterator<Item = &Item> {
            alternatives.iter().filter_map(|it| it.items.last())
        }
        let is_used = uses.contains_key(&tree.rules[start].name);
        let mut last: Vec<_> =
            last_items(&tree.rules[start].alternatives).filter(|_| !is_used).collect();
        while let Some(item) = last.pop() {
            match (item, item.shape()) {
                (&Item::Name(name, _), _) => {
                    let left = *uses.entry(name).and_modify(|count| *count -= 1).or_default();
                    let rule = tree.rule_of(name).filter(|_| left == 0);
                    last.extend(
                        rule.iter().flat_map(|&it| last_items(&tree.rules[it].alternatives)),
                    );
                }
                (_, Some(Shape::Group(alternatives))) => last.extend(last_items(alternatives)),
                (_, Some(Shape::Repeat { item, most: Some(1), .. })) => last.push(item),
                _ => {}
            }
        }
        uses.get(&token).is_none_or(|&count| count == 0)
    }
}
