//! What is to be written into a program.

use indexmap::IndexMap;
use serde::Serialize;

use super::rule::Rule;

use crate::program::code::Pc;
use crate::program::{ChoiceId, Program};

/// The added parameter, which tells a function what its caller needs.
pub(super) const CALLER: &str = "caller";
/// The added variable, which follows the language's state.
pub(super) const PHASE: &str = "phase";

/// A place where added code computes a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Site {
    Hole(ChoiceId),
    /// The added argument of the calls of `function` that go on at `resume`.
    Call {
        function: usize,
        resume: Pc,
    },
}

pub(super) type Rules = IndexMap<Site, Rule>;

/// The best way in which some play ends. Earlier is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Ending {
    /// `main` returns.
    Returns,
    /// An `assume` fails, or refuter has no option.
    Stops,
    Never,
}

pub(super) struct Filling {
    /// A site that no play reaches has none.
    pub(super) rules: Rules,
    /// For each function, the highest value of its [`CALLER`]; 0 if it needs none.
    pub(super) highest_caller: Vec<i64>,
    pub(super) tracker: Option<Tracker>,
    pub(super) ending: Ending,
}

impl Filling {
    pub(super) fn cost(&self) -> usize {
        self.rules.values().map(Rule::cost).sum()
    }
}

/// How [`PHASE`] is kept up to date.
pub(super) struct Tracker {
    /// For each phase but 0, an earlier one and the event that leads from there to it.
    pub(super) arrivals: Vec<(usize, usize)>,
    /// For each event that is emitted, the phase after it.
    pub(super) updates: Vec<Rule>,
}

/// `wanted`, with a number after it if the program or `taken` has that name.
pub(super) fn fresh_name(program: &Program, wanted: &str, taken: &[String]) -> String {
    let names = (program.constants.iter().map(|it| &it.name))
        .chain(program.globals.iter().map(|it| &it.name))
        .chain(program.locals.iter().map(|it| &it.name))
        .chain(program.functions.iter().map(|it| &it.name))
        .chain(taken);
    let similar: Vec<_> = names.filter(|name| name.starts_with(wanted)).collect();
    let numbered = (2..).map(|number| format!("{wanted}{number}"));
    let mut candidates = std::iter::once(wanted.to_owned()).chain(numbered);
    candidates.find(|name| !similar.contains(&name)).expect("numbers do not run out")
}
