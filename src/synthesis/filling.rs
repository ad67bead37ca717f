//! What is to be written into a program.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::expression::{Code, Row, Term};
use crate::program::syntax::pieces;
use crate::program::{ChoiceId, Kind, Program};
use crate::solve::tables::Codes;

/// What has been added to a program so that its holes can remember, with the names that it got.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Memory {
    /// A global with which a hole goes through its options in turn.
    Turn(String),
    /// A parameter of these functions that tells their calls apart.
    Caller(String, Vec<String>),
    /// A global with so many values.
    Phase(String, usize),
}

/// For each hole, the rows that plays meet there.
pub(super) type Rows = FxHashMap<ChoiceId, Vec<Row>>;

pub(super) struct Filling {
    /// The author's, with any memory added, and holes where that is set.
    pub(super) program: Arc<Program>,
    /// For each hole of the author's, the one that it has become. Empty without memory.
    pub(super) holes: FxHashMap<ChoiceId, ChoiceId>,
    /// A hole that no play reaches has none.
    pub(super) codes: Codes,
    pub(super) rows: Rows,
    pub(super) memory: Option<Memory>,
}

impl Filling {
    pub(super) fn new(program: &Arc<Program>, codes: Codes, rows: Rows) -> Self {
        Filling { program: program.clone(), holes: FxHashMap::default(), codes, rows, memory: None }
    }

    pub(super) fn cost(&self) -> usize {
        self.codes.values().flat_map(|codes| codes.iter()).map(Code::cost).sum()
    }

    pub(super) fn tests(&self) -> usize {
        self.codes.values().flat_map(|codes| codes.iter()).map(Code::tests).sum()
    }

    pub(super) fn reads_variables(&self) -> bool {
        self.codes.values().flat_map(|codes| codes.iter()).any(|code| !code.reads().is_empty())
    }

    /// A hole that no play reaches takes its first option.
    pub(super) fn codes_of(&self, hole: ChoiceId) -> Rc<[Code]> {
        let first =
            || constant(&self.program, hole, self.program.choices[hole.index()].options.low);
        self.codes.get(&hole).cloned().unwrap_or_else(first)
    }
}

/// The codes that always take this option.
pub(super) fn constant(program: &Program, hole: ChoiceId, option: i64) -> Rc<[Code]> {
    let site = &program.choices[hole.index()];
    if site.picked().is_empty() {
        return [Term::number(option).into()].into();
    }
    let values = site.picked().iter().zip(site.values(option));
    values.map(|(picked, raw)| literal(program, picked.declared.kind, raw).into()).collect()
}

pub(super) fn literal(program: &Program, kind: Kind, raw: i64) -> Term {
    match kind {
        Kind::Enum(_) => Term::Named(program.literal(kind, raw).into(), raw),
        _ => Term::Literal(kind.value(raw)),
    }
}

/// `wanted`, with a number after it if the program or `taken` has that name.
pub(super) fn fresh_name(program: &Program, wanted: &str, taken: &[String]) -> String {
    let words = pieces(program.text()).chain(taken.iter().map(String::as_str));
    let similar: FxHashSet<_> = words.filter(|word| word.starts_with(wanted)).collect();
    let numbered = (2..).map(|number| format!("{wanted}{number}"));
    let mut candidates = std::iter::once(wanted.to_owned()).chain(numbered);
    candidates.find(|name| !similar.contains(&**name)).expect("numbers do not run out")
}
