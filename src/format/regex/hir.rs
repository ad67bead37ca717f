//! The `regex` crate's syntax to its tree, and a narrowing of that tree.

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};
use regex_syntax::hir::translate::Translator;
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};

use crate::format::diagnostic::Problem;
use crate::format::limits::NESTING;

/// The characters on either side of the surrogates.
const AROUND_SURROGATES: [char; 2] = ['\u{d7ff}', '\u{e000}'];

pub(crate) fn parse(text: &str) -> Result<Hir, Problem<'_>> {
    let problem = |cause: String, span: &ast::Span| {
        Problem::new(cause).at(&text[span.start.offset..span.end.offset])
    };
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(NESTING.most as u32).build();
    let mut ast = parser.parse(text).map_err(|it| problem(it.kind().to_string(), it.span()))?;
    bridge_surrogates(text, &mut ast);
    Translator::new().translate(text, &ast).map_err(|it| problem(it.kind().to_string(), it.span()))
}

/// When the crate negates a class with one range up to the surrogates and one from there on, it
/// finds a gap between them, and fills it with the two ends. So these ranges are joined first.
fn bridge_surrogates(text: &str, ast: &mut Ast) {
    let parts = match ast {
        Ast::ClassBracketed(class) => return bridge_in_class(text, class),
        Ast::Repetition(repetition) => std::slice::from_mut(&mut *repetition.ast),
        Ast::Group(group) => std::slice::from_mut(&mut *group.ast),
        Ast::Alternation(alternation) => &mut alternation.asts,
        Ast::Concat(concat) => &mut concat.asts,
        _ => return,
    };
    parts.iter_mut().for_each(|part| bridge_surrogates(text, part));
}

fn bridge_in_class(text: &str, class: &mut ast::ClassBracketed) {
    bridge_in_set(text, &mut class.kind);
    if !class.negated {
        return;
    }
    let positive = ast::ClassBracketed { negated: false, ..class.clone() };
    let hir = Translator::new().translate(text, &Ast::class_bracketed(positive.clone()));
    let Ok(HirKind::Class(Class::Unicode(inside))) = hir.map(Hir::into_kind) else { return };
    let holds = |c: &char| inside.iter().any(|range| (range.start()..=range.end()).contains(c));
    if AROUND_SURROGATES.iter().all(holds) {
        let span = class.span;
        let [start, end] =
            AROUND_SURROGATES.map(|c| ast::Literal { span, kind: ast::LiteralKind::Verbatim, c });
        let bridge = ClassSetItem::Range(ast::ClassSetRange { span, start, end });
        let items = vec![ClassSetItem::Bracketed(Box::new(positive)), bridge];
        class.kind = ClassSet::union(ast::ClassSetUnion { span, items });
    }
}

fn bridge_in_set(text: &str, set: &mut ClassSet) {
    let items = match set {
        ClassSet::BinaryOp(operation) => {
            bridge_in_set(text, &mut operation.lhs);
            return bridge_in_set(text, &mut operation.rhs);
        }
        ClassSet::Item(ClassSetItem::Union(union)) => &mut union.items,
        ClassSet::Item(item) => std::slice::from_mut(item),
    };
    for item in items {
        if let ClassSetItem::Bracketed(class) = item {
            bridge_in_class(text, class);
        }
    }
}

/// A regex that matches as `hir` does in texts of `characters`, and has no others in its classes.
pub(super) fn narrowed(hir: &Hir, characters: &ClassUnicode) -> Hir {
    let each = |parts: &[Hir]| parts.iter().map(|part| narrowed(part, characters)).collect();
    match hir.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            let mut class = class.clone();
            class.intersect(characters);
            Hir::class(Class::Unicode(class))
        }
        HirKind::Repetition(repetition) => {
            let sub = Box::new(narrowed(&repetition.sub, characters));
            Hir::repetition(Repetition { sub, ..*repetition })
        }
        HirKind::Capture(capture) => narrowed(&capture.sub, characters),
        HirKind::Concat(parts) => Hir::concat(each(parts)),
        HirKind::Alternation(parts) => Hir::alternation(each(parts)),
        _ => hir.clone(),
    }
}
