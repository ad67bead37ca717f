//! Which rule an ANTLR grammar starts from. The file does not say: its user's program does.

use crate::format::diagnostic::{Problem, some_of, ticked};
use crate::import::tree::{Item, Rule, Sequence, Shape, Tree};

/// Takes the unused rule that ends in `EOF`. Without one, the first rule stays the start.
pub(super) fn choose(tree: &mut Tree) {
    let used = tree.used();
    let unused = tree.rules.iter().filter(|rule| !used.contains(&rule.name));
    let ends = |sequence| ends_in_eof(tree, sequence, true);
    let mut starts: Vec<&Rule> =
        unused.clone().filter(|rule| rule.alternatives.iter().all(ends)).collect();
    // A rule such as `end : ';' | EOF` is only taken where the first is clearly no start.
    if starts.is_empty() && tree.rules.first().is_some_and(|first| used.contains(&first.name)) {
        starts = unused.filter(|rule| rule.alternatives.iter().any(ends)).collect();
    }
    let Some((first, others)) = starts.split_first() else { return };
    let warning = (!others.is_empty()).then(|| {
        let others = some_of(others.iter().map(|rule| tree.name(rule.name)));
        let message = format!("{} is taken for the start", ticked(tree.name(first.name)));
        let help = format!("--start chooses another rule that ends in `EOF`: {others}");
        Problem::new(message).at(tree.at(first.span)).help(help)
    });
    (tree.start, tree.start_warning) = (Some(first.name), warning);
}

/// If `follows_rules`, it looks into one rule that stands last.
fn ends_in_eof(tree: &Tree, sequence: &Sequence, follows_rules: bool) -> bool {
    let Some(last) = sequence.items.last() else { return false };
    match (last, last.shape()) {
        (&Item::Name(name, _), _) if let Some(rule) = tree.rule_of(name) => {
            let mut alternatives = tree.rules[rule].alternatives.iter();
            follows_rules && alternatives.all(|it| ends_in_eof(tree, it, false))
        }
        (&Item::Name(name, _), _) => Some(name) == tree.lexicon.end,
        (_, Some(Shape::Group(group))) => {
            group.iter().all(|it| ends_in_eof(tree, it, follows_rules))
        }
        _ => false,
    }
}
