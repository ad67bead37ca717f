//! What the readers yield: grammars and automata by plain names.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::bits::Symbolic;
use crate::format::diagnostic::Problem;
use crate::format::limits::IMPORTED_BYTES;
use crate::game::Names;

pub(super) enum Document<'a> {
    Grammar(Productions),
    Automaton(Machine),
    /// An automaton whose labels are formulas, which become letters once both files are read.
    Symbolic(Symbolic<'a>),
    /// In the syntax of game files.
    Regex(Cow<'a, str>),
}

/// Other formats let a letter and a non-terminal share a name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Letter(String),
    NonTerminal(String),
}

/// The first non-terminal is the start. There is at least one.
#[derive(Default)]
pub(super) struct Productions(pub(super) IndexMap<String, Vec<Vec<Item>>, FxBuildHasher>);

impl Productions {
    pub(super) fn rules_mut(&mut self, name: &str) -> &mut Vec<Vec<Item>> {
        self.0.entry(name.to_owned()).or_default()
    }

    /// Every non-terminal of a game has a rule, and `X → X` is the one that derives no word.
    pub(super) fn derive_nothing(&mut self, name: &str) {
        self.0.entry(name.to_owned()).or_insert_with(|| vec![vec![Item::NonTerminal(name.into())]]);
    }

    /// With repeats.
    pub(super) fn letters(&self) -> impl Iterator<Item = &str> {
        self.0.values().flatten().flatten().filter_map(|item| match item {
            Item::Letter(name) => Some(name.as_str()),
            Item::NonTerminal(_) => None,
        })
    }
}

/// An automaton; its states are indexes into `states`.
#[derive(Default)]
pub(super) struct Machine {
    pub(super) states: Names,
    pub(super) initial: Vec<usize>,
    pub(super) accepting: Vec<usize>,
    /// `None` is an empty move.
    pub(super) edges: Vec<(usize, Option<String>, usize)>,
    bytes: usize,
}

impl Machine {
    pub(super) fn state(&mut self, name: &str) -> usize {
        self.states.get_index_of(name).unwrap_or_else(|| self.states.insert_full(name.into()).0)
    }

    /// A new state, called `name` or, if that is taken, something like it.
    pub(super) fn fresh_state(&mut self, name: &str) -> usize {
        let name = fresh(name, self.states.len(), |name| self.states.contains(name));
        self.states.insert_full(name).0
    }

    pub(super) fn connect(
        &mut self,
        source: usize,
        label: Option<String>,
        target: usize,
    ) -> Result<(), Problem<'static>> {
        const PUNCTUATION: usize = r#"            ("", "", ""),"#.len();
        self.bytes += PUNCTUATION + self.states[source].len() + self.states[target].len();
        self.bytes += label.as_ref().map_or(0, String::len);
        self.edges.push((source, label, target));
        let checked = IMPORTED_BYTES.check(self.bytes);
        checked.map_err(|excess| Problem::new(format!("written out, the automaton has {excess}")))
    }

    /// The right-linear grammar of the same language, with a non-terminal for each state.
    pub(super) fn into_productions(self) -> Productions {
        let state = |q: usize| Item::NonTerminal(self.states[q].clone());
        let mut rules = vec![Vec::new(); self.states.len()];
        for (source, label, target) in self.edges {
            rules[source]
                .push(label.map(Item::Letter).into_iter().chain([state(target)]).collect());
        }
        self.accepting.iter().for_each(|&q| rules[q].push(Vec::new()));
        let mut productions = Productions::default();
        if let [only] = self.initial[..] {
            productions.0.insert(self.states[only].clone(), Vec::new());
        } else {
            let start = fresh("Start", 1, |name| self.states.contains(name));
            self.initial.iter().for_each(|&q| productions.rules_mut(&start).push(vec![state(q)]));
            productions.derive_nothing(&start);
        }
        for (q, mut rules) in rules.into_iter().enumerate() {
            if rules.is_empty() {
                rules.push(vec![state(q)]);
            }
            productions.0.insert(self.states[q].clone(), rules);
        }
        productions
    }
}

/// `name`, or else the first of `name.n`, `name.n+1`, … that is free.
pub(super) fn fresh(name: &str, n: usize, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (n..).map(|n| format!("{name}.{n}"));
    let mut candidates = std::iter::once(name.to_owned()).chain(numbered);
    candidates.find(|name| !is_taken(name)).expect("the candidates never end")
}
