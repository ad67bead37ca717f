//! An automaton without names or empty moves, and the operations that make it small.

use std::hash::Hash;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::format::limits::{Exceeded, Limit, REGEX_STATES, STEPS, TRANSITIONS};
use crate::game::{Automaton, Goal, Label, Letter, State, StateSet, Transition};

/// State 0 is the initial one.
pub(crate) struct Nfa {
    accepting: Vec<bool>,
    /// For each state, sorted and without repeats.
    edges: Vec<Vec<(Letter, usize)>>,
}

impl Nfa {
    /// The states reachable from `initial`, numbered breadth first. `visit` lists a state's edges
    /// and tells whether it accepts.
    pub(crate) fn explore<K: Hash + Ord>(
        initial: K,
        states: Limit,
        mut visit: impl FnMut(&K, &mut Vec<(Letter, K)>) -> Result<bool, Exceeded>,
    ) -> Result<Self, Exceeded> {
        let mut found = IndexSet::<K, FxBuildHasher>::from_iter([initial]);
        let mut nfa = Nfa { accepting: Vec::new(), edges: Vec::new() };
        let (mut keyed, mut transitions) = (Vec::new(), TRANSITIONS.tally());
        while let Some(key) = found.get_index(nfa.len()) {
            nfa.accepting.push(visit(key, &mut keyed)?);
            keyed.sort_unstable();
            keyed.dedup();
            let numbered = keyed.drain(..).map(|(letter, key)| (letter, found.insert_full(key).0));
            let mut edges: Vec<_> = numbered.collect();
            edges.sort_unstable();
            transitions.add(edges.len())?;
            states.check(found.len())?;
            nfa.edges.push(edges);
        }
        Ok(nfa)
    }

    pub(crate) fn len(&self) -> usize {
        self.edges.len()
    }

    pub(crate) fn accepts(&self, state: usize) -> bool {
        self.accepting[state]
    }

    pub(crate) fn edges(&self, state: usize) -> &[(Letter, usize)] {
        &self.edges[state]
    }

    /// Whether `state` accepts, and leads back to itself by every letter.
    pub(crate) fn is_total(&self, state: usize, letter_count: usize) -> bool {
        let loops = self.edges[state].iter().filter(|edge| edge.1 == state);
        self.accepting[state] && loops.count() == letter_count
    }

    /// Needs a deterministic automaton.
    pub(crate) fn step(&self, state: usize, letter: Letter) -> Option<usize> {
        let edges = &self.edges[state];
        edges.binary_search_by_key(&letter, |edge| edge.0).ok().map(|at| edges[at].1)
    }

    /// The minimal deterministic automaton, without a sink.
    pub(crate) fn minimal(self, letter_count: usize) -> Result<Self, Exceeded> {
        self.reduced()?.determinised(letter_count, REGEX_STATES, STEPS)?.reduced()
    }

    /// The subsets may be far more than the minimal automaton's states, but rarely are.
    pub(super) fn determinised_if_small(&self, letter_count: usize) -> Result<Self, Exceeded> {
        let worth_trying = REGEX_STATES.lowered_to(1000 + 4 * self.len());
        self.determinised(letter_count, worth_trying, STEPS.lowered_to(STEPS.most / 10))
    }

    /// The minimal deterministic automaton, unless that has more states than this one.
    pub(super) fn into_smallest(self, letter_count: usize) -> Automaton {
        let dfa = self.determinised_if_small(letter_count).and_then(Self::reduced).ok();
        dfa.filter(|dfa| dfa.len() <= self.len()).unwrap_or(self).into_automaton(letter_count)
    }

    /// An automaton and a goal with which refuter wins by this one's words. The complement shows
    /// where a word goes wrong; but if it is large, the opposite goal is the same game.
    pub(super) fn into_sought(self, letter_count: usize) -> (Automaton, Goal) {
        let dfa = self.determinised_if_small(letter_count);
        match dfa.and_then(|dfa| dfa.complemented(letter_count)?.reduced()) {
            Ok(complement) => (complement.into_automaton(letter_count), Goal::Reject),
            Err(_) => (self.into_automaton(letter_count), Goal::Accept),
        }
    }

    pub(super) fn determinised(
        &self,
        letter_count: usize,
        states: Limit,
        steps: Limit,
    ) -> Result<Self, Exceeded> {
        let mut work = steps.tally();
        // Beside a state that accepts every word, as after a match of `.* a .*`, no other counts.
        let is_total: Vec<_> = (0..self.len()).map(|q| self.is_total(q, letter_count)).collect();
        Self::explore(vec![0], states, |subset: &Vec<usize>, edges| {
            let mut all: Vec<_> = subset.iter().flat_map(|&q| &self.edges[q]).copied().collect();
            work.add(all.len())?;
            all.sort_unstable();
            all.dedup();
            for group in all.chunk_by(|a, b| a.0 == b.0) {
                let targets = group.iter().map(|&(_, target)| target);
                let total = targets.clone().find(|&target| is_total[target]);
                edges.push((group[0].0, total.map_or_else(|| targets.collect(), |q| vec![q])));
            }
            Ok(subset.iter().any(|&q| self.accepting[q]))
        })
    }

    /// Needs a deterministic automaton. `None` is the sink that its missing edges lead to.
    pub(super) fn complemented(&self, letter_count: usize) -> Result<Self, Exceeded> {
        TRANSITIONS.check(self.len().saturating_mul(letter_count))?;
        Self::explore(Some(0), REGEX_STATES, |&state, edges| {
            edges.extend((0..letter_count).map(|letter| (Letter::new(letter), None)));
            for &(letter, target) in state.iter().flat_map(|&q| &self.edges[q]) {
                edges[letter.index()].1 = Some(target);
            }
            Ok(!state.is_some_and(|q| self.accepting[q]))
        })
    }

    /// Drops the states that lead to no accepting one, and merges those that are bisimilar.
    /// A deterministic automaton comes out minimal.
    pub(crate) fn reduced(mut self) -> Result<Self, Exceeded> {
        let sources = self.sources();
        let mut is_live = self.accepting.clone();
        let mut pending: Vec<_> = (0..self.len()).filter(|&q| is_live[q]).collect();
        while let Some(q) = pending.pop() {
            pending
                .extend(sources[q].iter().filter(|&&p| !std::mem::replace(&mut is_live[p], true)));
        }
        self.edges.iter_mut().for_each(|edges| edges.retain(|&(_, target)| is_live[target]));
        let block = self.bisimulation()?;
        let mut member = vec![0; self.len()];
        (0..self.len()).for_each(|q| member[block[q]] = q);
        Self::explore(block[0], REGEX_STATES, |&from, edges| {
            edges.extend(self.edges_between(member[from], &block));
            Ok(self.accepting[member[from]])
        })
    }

    fn sources(&self) -> Vec<Vec<usize>> {
        let mut sources = vec![Vec::new(); self.len()];
        for (source, edges) in self.edges.iter().enumerate() {
            edges.iter().for_each(|&(_, target)| sources[target].push(source));
        }
        sources.iter_mut().for_each(Vec::dedup);
        sources
    }

    fn edges_between(&self, state: usize, block: &[usize]) -> Vec<(Letter, usize)> {
        let mut edges: Vec<_> = self.edges[state].iter().map(|&(a, q)| (a, block[q])).collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// Each state's block, by Moore's refinement. A round looks only at the states with a
    /// successor that has just moved, so that a long chain takes linear time.
    fn bisimulation(&self) -> Result<Vec<usize>, Exceeded> {
        let sources = self.sources();
        let (mut block, mut sizes) = (vec![0; self.len()], vec![self.len()]);
        let (mut stale, mut work) = (Vec::from_iter(0..self.len()), STEPS.tally());
        while !stale.is_empty() {
            let mut groups = IndexMap::<_, Vec<usize>, FxBuildHasher>::default();
            for q in stale.drain(..) {
                work.add(1 + self.edges[q].len())?;
                let signature = (block[q], self.accepting[q], self.edges_between(q, &block));
                groups.entry(signature).or_default().push(q);
            }
            // Small groups move out first; a group that is all that is left of its block stays.
            groups.sort_by(|_, a, _, b| a.len().cmp(&b.len()));
            for ((old, ..), group) in groups {
                if group.len() < sizes[old] {
                    sizes[old] -= group.len();
                    group.iter().for_each(|&q| block[q] = sizes.len());
                    sizes.push(group.len());
                    stale.extend(group.iter().flat_map(|&q| &sources[q]));
                }
            }
            stale.sort_unstable();
            stale.dedup();
        }
        Ok(block)
    }

    pub(crate) fn into_automaton(self, letter_count: usize) -> Automaton {
        let count = self.len();
        let mut transitions = Vec::new();
        for (source, mut edges) in self.edges.into_iter().enumerate() {
            edges.sort_by_key(|&(_, target)| target);
            transitions.extend(edges.into_iter().map(|(letter, target)| Transition {
                source: State::new(source),
                label: Label::Letter(letter),
                target: State::new(target),
            }));
        }
        let names = (0..count).map(|q| format!("q{q}")).collect();
        let accepting = (0..count).filter(|&q| self.accepting[q]).map(State::new);
        let (initial, accepting) =
            (StateSet::from_iter([State::new(0)]), StateSet::from_iter(accepting));
        Automaton::new(names, letter_count, initial, accepting, transitions)
            .expect("there are no empty moves")
    }
}
