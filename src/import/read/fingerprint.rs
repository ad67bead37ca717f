//! Whether two readings of one file are the same grammar, without holding both trees.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};

use crate::import::tree::{Item, Sequence, Shape, Span, Tree};

pub(super) struct Fingerprint {
    start: Option<(u64, Span)>,
    /// A hash of each of the file's rules, and where its name stands.
    rules: Vec<(u64, Span)>,
}

impl Fingerprint {
    pub(super) fn of(tree: &Tree) -> Self {
        let hash = |rule: usize| {
            let (rule, mut hasher) = (&tree.rules[rule], FxHasher::default());
            tree.name(rule.name).hash(&mut hasher);
            hash_choice(tree, &rule.alternatives, &mut hasher);
            (hasher.finish(), rule.span)
        };
        let is_written = |&rule: &usize| {
            let rule = &tree.rules[rule];
            rule.span.start() < tree.text.len() && !tree.missing.contains(&rule.name)
        };
        let start = tree.start.and_then(|name| tree.rule_of(name)).unwrap_or(0);
        Fingerprint {
            start: (start < tree.rules.len()).then(|| hash(start)),
            rules: (0..tree.rules.len()).filter(is_written).map(hash).collect(),
        }
    }

    /// The name of the first rule that `other` reads otherwise, or of the start if that differs.
    pub(super) fn difference(&self, other: &Self) -> Option<Span> {
        let theirs: FxHashSet<_> = other.rules.iter().map(|&(hash, _)| hash).collect();
        let rule = self.rules.iter().find(|(hash, _)| !theirs.contains(hash));
        let is_same = self.rules.len() == other.rules.len()
            && self.start.map(|it| it.0) == other.start.map(|it| it.0);
        rule.or(self.start.as_ref().filter(|_| !is_same)).map(|&(_, span)| span)
    }
}

fn hash_choice(tree: &Tree, alternatives: &[Sequence], hasher: &mut FxHasher) {
    for alternative in alternatives {
        alternative.items.iter().for_each(|item| hash_item(tree, item, hasher));
        (alternatives.len() > 1).then(|| "|".hash(hasher));
    }
}

/// Needless brackets and empty strings do not count, and an undefined name is its terminal.
fn hash_item(tree: &Tree, item: &Item, hasher: &mut FxHasher) {
    let shape = match item {
        &Item::Name(name, _) => {
            let is_rule = tree.rule_of(name).is_some() || tree.is_lexer_rule(tree.name(name));
            return (is_rule, tree.name(name)).hash(hasher);
        }
        &Item::Literal(text, _) if tree.name(text).is_empty() => return,
        &Item::Literal(text, _) => return (false, tree.name(text)).hash(hasher),
        Item::Compound(compound) => &compound.0,
    };
    if let Shape::Group(alternatives) = shape
        && alternatives.len() == 1
    {
        return hash_choice(tree, alternatives, hasher);
    }
    std::mem::discriminant(shape).hash(hasher);
    match shape {
        &Shape::Caseless(text) => tree.name(text).hash(hasher),
        Shape::Class(class) => class.iter().for_each(|it| (it.start(), it.end()).hash(hasher)),
        Shape::Group(alternatives) => hash_choice(tree, alternatives, hasher),
        Shape::Repeat { item, least, most } => {
            hash_item(tree, item, hasher);
            (least, most).hash(hasher);
        }
        Shape::Except(kept, excepted) => {
            hash_item(tree, kept, hasher);
            "-".hash(hasher);
            hash_item(tree, excepted, hasher);
        }
        _ => {}
    }
    ")".hash(hasher);
}
