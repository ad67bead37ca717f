//! What a terminal of llguidance matches. Its regexes have the syntax of the `regex` crate.

use regex_syntax::hir::{Class, Hir, HirKind};

use super::items::{is_regex, regex_parts};
use crate::format::regex::parse_hir;
use crate::import::characters::Folding;
use crate::import::tree::{Item, Pattern, Sequence, Shape, Span, Tree};

pub(super) fn pattern(tree: &Tree, alternatives: &[Sequence]) -> Pattern {
    let sequence =
        |it: &Sequence| Pattern::Sequence(it.items.iter().map(|it| of_item(tree, it)).collect());
    Pattern::Choice(alternatives.iter().map(sequence).collect())
}

fn of_item(tree: &Tree, item: &Item) -> Pattern {
    match (item, item.shape()) {
        (&Item::Name(name, span), _) if is_regex(tree.name(name)) => {
            let regex = match regex_parts(tree.name(name)) {
                (regex, "") => regex.to_owned(),
                (regex, flags) => format!("(?{flags}){regex}"),
            };
            let fault = |cause: String| Pattern::Fault(format!("in this regex: {cause}"), span);
            parse_hir(&regex).map_or_else(|it| fault(it.in_one_line()), |hir| of_hir(&hir, span))
        }
        (&Item::Name(name, span), _) => Pattern::Rule(name, span),
        (&Item::Literal(text, _), _) => Pattern::literal(tree.name(text), None),
        (_, Some(&Shape::Caseless(text))) => {
            Pattern::literal(tree.name(text), Some(Folding::Unicode))
        }
        (_, Some(Shape::Class(class))) => Pattern::Class(class.clone()),
        (_, Some(Shape::Group(alternatives))) => pattern(tree, alternatives),
        (_, Some(&Shape::Repeat { ref item, least, most })) => {
            of_item(tree, item).repeated((least, most), true)
        }
        (_, Some(Shape::Fault { message, .. })) => Pattern::Fault(message.clone(), item.span()),
        _ => unreachable!("llguidance has no other items"),
    }
}

fn of_hir(hir: &Hir, span: Span) -> Pattern {
    let each = |parts: &[Hir]| parts.iter().map(|part| of_hir(part, span)).collect();
    match hir.kind() {
        HirKind::Empty => Pattern::EMPTY,
        HirKind::Literal(text) => Pattern::literal(&String::from_utf8_lossy(&text.0), None),
        HirKind::Class(Class::Unicode(class)) => Pattern::Class(class.clone()),
        HirKind::Class(Class::Bytes(class)) => Pattern::Class(
            class.to_unicode_class().expect("a regex over text has only ASCII bytes"),
        ),
        HirKind::Look(_) => Pattern::Fault("cfgame reads no anchor in such a regex".into(), span),
        HirKind::Repetition(repetition) => {
            let counts = (repetition.min as usize, repetition.max.map(|most| most as usize));
            of_hir(&repetition.sub, span).repeated(counts, true)
        }
        HirKind::Capture(capture) => of_hir(&capture.sub, span),
        HirKind::Concat(parts) => Pattern::Sequence(each(parts)),
        HirKind::Alternation(parts) => Pattern::Choice(each(parts)),
    }
}
