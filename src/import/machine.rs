//! A finite automaton as a file gives it.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::tree::{Item, RULE_BYTES, Sequence, Span, Tree};
use crate::format::diagnostic::Problem;
use crate::format::limits::{IMPORTED_BYTES, TRANSITIONS};
use crate::game::{Automaton, Label, Letter, Names, State, StateSet, Transition};

/// Its ends are indexes into the machine's `states`, and its label into its `letters`.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) source: usize,
    /// `None` is an empty move.
    pub(super) label: Option<usize>,
    pub(super) target: usize,
    pub(super) span: Span,
}

#[derive(Default)]
pub(super) struct Machine {
    pub(super) states: Names,
    pub(super) letters: Names,
    pub(super) initial: Vec<usize>,
    pub(super) accepting: Vec<usize>,
    pub(super) edges: Vec<Edge>,
    bytes: usize,
}

fn intern(names: &mut Names, name: &str) -> usize {
    names.get_index_of(name).unwrap_or_else(|| names.insert_full(name.into()).0)
}

impl Machine {
    pub(super) fn state(&mut self, name: &str) -> usize {
        intern(&mut self.states, name)
    }

    pub(super) fn letter(&mut self, name: &str) -> usize {
        intern(&mut self.letters, name)
    }

    /// A new state, called `name` or, if that is taken, something like it.
    pub(super) fn fresh_state(&mut self, name: &str) -> usize {
        let name = fresh(name, self.states.len(), |name| self.states.contains(name));
        self.states.insert_full(name).0
    }

    pub(super) fn connect(&mut self, edge: Edge) -> Result<(), Problem<'static>> {
        self.bytes += self.states[edge.source].len() + self.states[edge.target].len();
        self.bytes += edge.label.map_or(0, |label| self.letters[label].len());
        self.edges.push(edge);
        let checked = IMPORTED_BYTES.check(self.bytes).and(TRANSITIONS.check(self.edges.len()));
        checked.map_err(|excess| Problem::new(format!("written out, the automaton has {excess}")))
    }

    /// The letters on edges, in order of first use.
    pub(super) fn read_letters(&self) -> IndexSet<usize, FxBuildHasher> {
        self.edges.iter().filter_map(|edge| edge.label).collect()
    }

    /// The right-linear grammar of the same language, with a non-terminal for each state.
    pub(super) fn into_tree(self, text: &str) -> Result<Tree<'_>, Problem<'_>> {
        let mut tree = Tree::new(text);
        tree.grow(2 * RULE_BYTES * self.edges.len(), Span::NONE)?;
        let start = fresh("Start", 1, |name| self.states.contains(name));
        let [states, letters] = [self.states, self.letters]
            .map(|names| names.into_iter().map(|name| tree.intern(name)).collect::<Vec<_>>());
        let state = |q: usize| Item::Name(states[q], Span::NONE);
        let mut rules = vec![Vec::new(); states.len()];
        for Edge { source, label, target, span } in self.edges {
            let letter = label.map(|label| Item::Literal(letters[label], span));
            rules[source].push(Sequence {
                items: letter.into_iter().chain([state(target)]).collect(),
                span,
            });
        }
        for q in self.accepting {
            rules[q].push(Sequence { items: [].into(), span: Span::NONE });
        }
        let span = |rules: &[Sequence]| rules.first().map_or(Span::NONE, |rule| rule.span);
        if let [only] = self.initial[..] {
            tree.define(states[only], span(&rules[only]), Vec::new());
        } else {
            let (start, choices) = (tree.intern(start), self.initial.into_iter().map(state));
            tree.define(start, Span::NONE, choices.map(Sequence::of).collect());
        }
        for (name, rules) in states.into_iter().zip(rules) {
            tree.define(name, span(&rules), rules);
        }
        Ok(tree)
    }

    /// The automaton over a game's letters, where `letter` gives the id of each of `self.letters`.
    /// States are numbered as a game file would mention them.
    pub(super) fn to_automaton(
        &self,
        letter: impl Fn(usize) -> Letter,
        letter_count: usize,
    ) -> Result<Automaton, Problem<'static>> {
        let (mut ids, mut names) = (vec![None; self.states.len()], Names::default());
        let mut state = |q: usize| {
            *ids[q].get_or_insert_with(|| State::new(names.insert_full(self.states[q].clone()).0))
        };
        let initial: Vec<_> = self.initial.iter().map(|&q| state(q)).collect();
        let transitions = self.edges.iter().map(|edge| Transition {
            source: state(edge.source),
            label: edge.label.map(&letter).map_or(Label::Empty, Label::Letter),
            target: state(edge.target),
        });
        let transitions: IndexSet<_, FxBuildHasher> = transitions.collect();
        let accepting: Vec<_> = self.accepting.iter().map(|&q| state(q)).collect();
        let [initial, accepting] = [initial, accepting].map(StateSet::from_iter);
        Automaton::new(names, letter_count, initial, accepting, transitions.into_iter().collect())
            .map_err(|excess| Problem::new(excess.to_string()))
    }
}

/// `name`, or else the first of `name.n`, `name.n+1`, … that is free.
pub(super) fn fresh(name: &str, n: usize, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (n..).map(|n| format!("{name}.{n}"));
    let mut candidates = std::iter::once(name.to_owned()).chain(numbered);
    candidates.find(|name| !is_taken(name)).expect("the candidates never end")
}
