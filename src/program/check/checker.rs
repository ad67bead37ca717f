//! What the checker knows while it builds a program.

use indexmap::IndexMap;

use crate::format::diagnostic::{Problem, Report, ticked};
use crate::format::source::Source;
use crate::program::code::{Pc, Program};
use crate::program::syntax::Span;
use crate::program::value::{Kind, Setting};

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Constant(usize),
    Global(usize),
    Local(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub(super) meaning: Meaning,
    pub(super) span: Span,
    /// `None` after an error in the declaration, so that its uses add no further errors.
    pub(super) kind: Option<Kind>,
}

/// The kinds of a function's parameters, and of its result if it has one.
pub(super) struct Signature {
    pub(super) parameters: Vec<Option<Kind>>,
    pub(super) result: Option<Option<Kind>>,
}

pub(super) struct Checker<'s, 'r> {
    pub(super) text: &'s str,
    pub(super) report: &'r mut Report<'s>,
    pub(super) program: Program,
    /// The names in scope, innermost last.
    pub(super) names: IndexMap<&'s str, Binding>,
    /// Where each constant and global is declared, even if it is not in scope yet.
    pub(super) announced: IndexMap<&'s str, Span>,
    pub(super) functions: IndexMap<&'s str, usize>,
    pub(super) signatures: Vec<Signature>,
    /// The function and the innermost local at the statement being checked.
    pub(super) function: usize,
    pub(super) scope: Option<usize>,
    /// The successors, by instruction and number, that the next instruction will be.
    pub(super) open: Vec<(Pc, usize)>,
    pub(super) world_bits: usize,
    line_ends: Vec<usize>,
}

impl<'s, 'r> Checker<'s, 'r> {
    pub(super) fn new(
        source: &'s Source,
        settings: &[Setting],
        report: &'r mut Report<'s>,
    ) -> Self {
        Checker {
            text: &source.text,
            report,
            program: Program { settings: settings.to_vec(), ..Program::default() },
            names: IndexMap::new(),
            announced: IndexMap::new(),
            functions: IndexMap::new(),
            signatures: Vec::new(),
            function: 0,
            scope: None,
            open: Vec::new(),
            world_bits: 0,
            line_ends: source.text.match_indices('\n').map(|(at, _)| at).collect(),
        }
    }

    pub(super) fn finish(mut self) -> Program {
        self.program.initial.resize(self.world_bits.div_ceil(64), 0);
        self.program
    }

    pub(super) fn line(&self, span: Span) -> usize {
        self.line_ends.partition_point(|&end| end < span.start) + 1
    }

    pub(super) fn ticked(&self, name: Span) -> String {
        ticked(name.of(self.text))
    }

    pub(super) fn error(&mut self, span: Span, message: String, help: &str) {
        let (place, help) = (span.of(self.text), (!help.is_empty()).then(|| help.to_owned()));
        self.report.error(|| Problem::new(message).at(place).maybe_help(help));
    }

    pub(super) fn warn(&mut self, span: Span, message: String, help: &str) {
        let place = span.of(self.text);
        self.report.warn(|| Problem::new(message).at(place).help(help));
    }

    pub(super) fn bind(&mut self, span: Span, meaning: Meaning, kind: Option<Kind>) {
        match self.names.get(span.of(self.text)) {
            Some(other) => self.declared_twice(span, other.span),
            None => _ = self.names.insert(span.of(self.text), Binding { meaning, span, kind }),
        }
    }

    pub(super) fn declared_twice(&mut self, name: Span, other: Span) {
        let message =
            format!("{} is also declared on line {}", self.ticked(name), self.line(other));
        self.error(name, message, "no name hides another: rename one of them");
    }
}
