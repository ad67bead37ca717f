//! Signs that a file which a reader accepts was written in another notation.

use super::lexing::{angled, is_word_character};
use crate::format::diagnostic::{Problem, clip};
use crate::import::tree::{Item, Sequence, Shape, Tree};

/// More doubt than any number of undefined names gives.
pub(super) const LAST_RESORT: usize = 1 << 24;

/// `[expr]` and `["," list]` are classes of characters here, and options in other notations.
pub(super) fn doubt_classes(tree: &mut Tree) {
    let mut suspects = Vec::new();
    tree.visit(|item| {
        let written = tree.at(item.span());
        if matches!(item.shape(), Some(Shape::Class(_))) && looks_like_an_option(tree, written) {
            suspects.push(written);
        }
    });
    tree.doubts += suspects.len();
    if let Some(first) = suspects.first() {
        let message = format!("`{}` is read as a class of characters", clip(first));
        tree.warn(None, Problem::new(message).at(first).help("an option is written `( … )?`"));
    }
}

fn looks_like_an_option(tree: &Tree, written: &str) -> bool {
    let inside = written.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or("^");
    if inside.starts_with('^') || inside.contains('\\') || inside.contains("#x") {
        return false;
    }
    let mut words = inside.split(|c| !is_word_character(c) && c != '-');
    let is_alone = |word: &str| word.len() > 1 || inside.split_whitespace().any(|it| it == word);
    words.any(|word| is_alone(word) && tree.is_defined(word))
        || ['"', '\''].iter().any(|&quote| inside.matches(quote).count() > 1)
        || angled(inside.trim_start()).is_some()
}

/// `"\n"` in a notation without escapes.
pub(super) fn warn_of_escapes(tree: &mut Tree) {
    if !tree.text.contains('\\') {
        return;
    }
    let mut first = None;
    tree.visit(|item| {
        if matches!(item, Item::Literal(..)) || matches!(item.shape(), Some(Shape::Class(_))) {
            let written = tree.at(item.span());
            let escapes = [r"\n", r"\t", r"\r"].into_iter();
            first = first.or(escapes.filter_map(|escape| written.matches(escape).next()).next());
        }
    });
    if let Some(escape) = first {
        let message = format!("`{escape}` is read as two characters: this notation has no escapes");
        tree.warn(None, Problem::new(message).at(escape).help("GBNF has them: --syntax gbnf"));
    }
}

/// `<sum> + <term>` and `( <sum> )` in a file that quotes only some of its terminals.
pub(super) fn warn_of_signs(tree: &mut Tree) {
    let is_name = |item: &Item| matches!(item, Item::Name(..));
    let infix = |pair: &[Item]| {
        let written = tree.at(pair[0].span());
        let Some(Shape::Repeat { item, .. }) = pair[0].shape() else { return None };
        let is_infix = is_name(item)
            && is_name(&pair[1])
            && [" +", " *"].iter().any(|it| written.ends_with(it));
        is_infix.then(|| &written[written.len() - 1..])
    };
    let needless_brackets = |item: &Item| {
        let Some(Shape::Group(alternatives)) = item.shape() else { return None };
        let is_needless =
            matches!(&alternatives[..], [only] if matches!(&only.items[..], [Item::Name(..)]));
        is_needless.then(|| &tree.at(item.span())[..1])
    };
    let sequences = tree.rules.iter().flat_map(|rule| &rule.alternatives);
    let sign = { sequences }.find_map(|Sequence { items, .. }| {
        items.windows(2).find_map(infix).or_else(|| items.iter().find_map(needless_brackets))
    });
    if let Some(sign) = sign {
        let problem = Problem::new(format!("this `{sign}` is read as an operator"));
        tree.warn(None, problem.at(sign).help(format!("the terminal is written \"{sign}\"")));
    }
}
