//! What the checker knows while it builds a program.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Exhausted, Meter};
use crate::format::diagnostic::{Problem, Report, ticked};
use crate::format::source::Source;
use crate::program::code::{Pc, Program};
use crate::program::setting::Setting;
use crate::program::syntax::Span;
use crate::program::value::{Kind, Type};
use crate::program::world::Layout;

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Constant(usize),
    Table(usize),
    Global(usize),
    /// Of an array, the first cell.
    Local(usize),
    /// The local that a `for` counts in.
    Counter(usize),
    /// A value of an enum, or of the variable of an `ensure for`.
    Value(i64),
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub(super) meaning: Meaning,
    pub(super) span: Span,
    /// `None` after an error in the declaration, so that its uses add no further errors.
    pub(super) kind: Option<Kind>,
}

/// The type of a variable: that of its cells, and its lengths if it is an array.
#[derive(Clone)]
pub(super) struct Declared {
    pub(super) cell: Type,
    pub(super) shape: Vec<usize>,
}

/// The types of a function's parameters, and the kind of its result if it has one.
#[derive(Clone)]
pub(super) struct Signature {
    pub(super) parameters: Vec<Option<Declared>>,
    pub(super) result: Option<Option<Kind>>,
}

/// Where an expression stands, which decides what becomes of a call in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    /// The call becomes instructions ahead of the statement's own.
    Statement,
    /// In `where`, `using` or a formula, as named here. The call stays in the expression.
    Test(&'static str),
    /// The call is refused, for this reason.
    NoCalls(&'static str),
}

/// A successor, by instruction and number, that is not known yet.
pub(super) type Exit = (Pc, usize);

#[derive(Default)]
pub(super) struct Loop {
    pub(super) breaks: Vec<Exit>,
    pub(super) continues: Vec<Exit>,
    pub(super) is_atomic: bool,
}

pub(super) struct Checker<'s, 'r> {
    pub(super) text: &'s str,
    pub(super) report: &'r mut Report<'s>,
    pub(super) program: Program,
    /// The names in scope, innermost last.
    pub(super) names: IndexMap<&'s str, Binding>,
    /// Where each constant and global is declared, even if it is not in scope yet.
    pub(super) announced: IndexMap<&'s str, Span>,
    pub(super) enums: IndexMap<&'s str, (Kind, Span)>,
    /// Several enums may have a value of one name.
    pub(super) variants: IndexMap<&'s str, Vec<Binding>>,
    pub(super) functions: IndexMap<&'s str, usize>,
    pub(super) signatures: Vec<Signature>,
    /// The function and the innermost local at the statement being checked.
    pub(super) function: usize,
    pub(super) scope: Option<usize>,
    /// The names that this function assigns to anywhere.
    pub(super) assigned: FxHashSet<&'s str>,
    pub(super) context: Context,
    pub(super) loops: Vec<Loop>,
    pub(super) is_atomic: bool,
    /// The successors that the next instruction will be.
    pub(super) open: Vec<Exit>,
    /// The calls in a [`Context::Test`], each with its function.
    pub(super) calls_in_tests: Vec<(usize, Span, &'static str)>,
    /// The names of indexed events, each with whether some of its events have no name yet.
    pub(super) families: FxHashMap<&'s str, bool>,
    /// The number of each condition, by its text.
    pub(super) conditions: FxHashMap<String, usize>,
    pub(super) copied_cells: usize,
    pub(super) layout: Layout,
    pub(super) meter: Meter,
    /// From then on parts are skipped, and errors mean nothing.
    pub(super) exhausted: Option<Exhausted>,
    line_ends: Vec<usize>,
}

impl<'s, 'r> Checker<'s, 'r> {
    pub(super) fn new(
        source: &'s Source,
        settings: &[Setting],
        report: &'r mut Report<'s>,
        meter: Meter,
    ) -> Self {
        Checker {
            text: &source.text,
            report,
            program: Program { settings: settings.to_vec(), ..Program::default() },
            names: IndexMap::new(),
            announced: IndexMap::new(),
            enums: IndexMap::new(),
            variants: IndexMap::new(),
            functions: IndexMap::new(),
            signatures: Vec::new(),
            function: 0,
            scope: None,
            assigned: FxHashSet::default(),
            context: Context::Statement,
            loops: Vec::new(),
            is_atomic: false,
            open: Vec::new(),
            calls_in_tests: Vec::new(),
            families: FxHashMap::default(),
            conditions: FxHashMap::default(),
            copied_cells: 0,
            layout: Layout::default(),
            meter,
            exhausted: None,
            line_ends: source.text.match_indices('\n').map(|(at, _)| at).collect(),
        }
    }

    pub(super) fn finish(mut self) -> Result<Program, Exhausted> {
        self.program.world_bits = self.layout.bits;
        self.program.initial.resize(self.layout.bits.div_ceil(64), 0);
        self.exhausted.map_or(Ok(self.program), Err)
    }

    /// Spends `steps`, and tells whether the budget has anything left.
    pub(super) fn affords(&mut self, steps: usize) -> bool {
        self.exhausted = self.exhausted.or_else(|| self.meter.spend(steps).err());
        self.exhausted.is_none()
    }

    pub(super) fn within<T>(&mut self, context: Context, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = work(self);
        self.context = outer;
        result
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
        let name = span.of(self.text);
        let variant = self.variants.get(name).map(|all| all[0].span);
        match self.names.get(name).map(|other| other.span).or(variant) {
            Some(other) => self.declared_twice(span, other),
            None => _ = self.names.insert(name, Binding { meaning, span, kind }),
        }
    }

    pub(super) fn declared_twice(&mut self, name: Span, other: Span) {
        let message =
            format!("{} is also declared on line {}", self.ticked(name), self.line(other));
        self.error(name, message, "no name hides another: rename one of them");
    }
}
