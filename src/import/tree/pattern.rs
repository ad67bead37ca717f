//! What a lexer's rule or a regex matches. Unlike a rule's alternatives, its choices have an order.

use regex_syntax::hir::ClassUnicode;

use super::item::{Counts, Name};
use super::texts::Span;
use crate::import::characters::{Folding, any_character, single};

#[derive(Clone, Debug)]
pub(in crate::import) enum Pattern {
    Class(ClassUnicode),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat {
        body: Box<Pattern>,
        counts: Counts,
        is_greedy: bool,
    },
    /// Another rule of the lexer.
    Rule(Name, Span),
    /// Consumes nothing, and holds if `body` matches what comes next, or if it does not.
    Ahead {
        body: Box<Pattern>,
        is_positive: bool,
    },
    /// The same for the character before. The start of the text is in no class.
    Behind {
        class: ClassUnicode,
        is_positive: bool,
    },
    /// Program code, which may hold or not.
    Predicate,
    /// What cannot be modelled, and why: an error if a text may depend on it.
    Fault(String, Span),
}

impl Pattern {
    pub(in crate::import) const EMPTY: Pattern = Pattern::Sequence(Vec::new());

    pub(in crate::import) fn literal(text: &str, folding: Option<Folding>) -> Self {
        let class = |c| folding.map_or_else(|| single(c), |folding| folding.apply(&single(c)));
        Pattern::Sequence(text.chars().map(|c| Pattern::Class(class(c))).collect())
    }

    pub(in crate::import) fn repeated(self, counts: Counts, is_greedy: bool) -> Self {
        Pattern::Repeat { body: Box::new(self), counts, is_greedy }
    }

    pub(in crate::import) fn ahead(self, is_positive: bool) -> Self {
        Pattern::Ahead { body: Box::new(self), is_positive }
    }

    pub(in crate::import) fn end_of_text() -> Self {
        Pattern::Class(any_character()).ahead(false)
    }

    /// The class that it matches, if each of its matches is one character.
    pub(in crate::import) fn as_class(&self) -> Option<ClassUnicode> {
        match self {
            Pattern::Class(class) => Some(class.clone()),
            Pattern::Sequence(parts) if parts.len() == 1 => parts[0].as_class(),
            Pattern::Choice(parts) => {
                parts.iter().try_fold(ClassUnicode::empty(), |mut all, it| {
                    all.union(&it.as_class()?);
                    Some(all)
                })
            }
            _ => None,
        }
    }

    /// The lengths of its shortest and its longest match, with `usize::MAX` for no bound.
    pub(in crate::import) fn widths(&self) -> (usize, usize) {
        match self {
            Pattern::Class(_) => (1, 1),
            Pattern::Sequence(parts) => parts
                .iter()
                .map(Self::widths)
                .fold((0, 0), |a, b| (a.0.saturating_add(b.0), a.1.saturating_add(b.1))),
            Pattern::Choice(parts) => (parts.iter().map(Self::widths))
                .fold((usize::MAX, 0), |a, b| (a.0.min(b.0), a.1.max(b.1))),
            Pattern::Repeat { body, counts: (least, most), .. } => {
                let (shortest, longest) = body.widths();
                let most = most.unwrap_or(usize::MAX);
                (shortest.saturating_mul(*least), longest.saturating_mul(most))
            }
            Pattern::Ahead { .. } | Pattern::Behind { .. } | Pattern::Predicate => (0, 0),
            Pattern::Rule(..) | Pattern::Fault(..) => (1, usize::MAX),
        }
    }
}
