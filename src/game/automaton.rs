//! A nondeterministic finite automaton.
//!
//! It keeps its transitions as written, for showing and editing, beside the *steps* that the
//! theory works with: a step reads a letter and then follows any empty moves. So the box of the
//! empty word is the identity, and every set of current states is closed under empty moves.

use std::sync::Arc;

use super::{Letter, Names, State, StateSet};

/// Closing under empty moves can square an automaton's size; this bounds the work it may take.
pub(crate) const MAX_STEPS: usize = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Transition {
    pub(crate) source: State,
    /// `None` for an empty move.
    pub(crate) label: Option<Letter>,
    pub(crate) target: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "following the automaton's empty moves takes at least {0} transitions; the limit is {MAX_STEPS}"
)]
pub(crate) struct TooManySteps(usize);

#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    states: Arc<Names>,
    initial: StateSet,
    accepting: StateSet,
    transitions: Arc<[Transition]>,
    start: StateSet,
    /// For each source, sorted and without repeats.
    steps: Arc<[Vec<(Letter, State)>]>,
}

impl Automaton {
    pub(crate) fn new(
        states: Names,
        initial: StateSet,
        accepting: StateSet,
        transitions: Vec<Transition>,
    ) -> Result<Self, TooManySteps> {
        let mut closure = Closure::new(states.len(), &transitions);
        let start = StateSet::of(states.len(), closure.of(initial.iter())?);
        let mut steps = vec![Vec::new(); states.len()];
        for transition in &transitions {
            if let Some(letter) = transition.label {
                steps[transition.source.index()].push((letter, transition.target));
            }
        }
        for row in &mut steps {
            row.sort_unstable();
            let mut closed = Vec::with_capacity(row.len());
            for group in row.chunk_by(|a, b| a.0 == b.0) {
                let targets = closure.of(group.iter().map(|&(_, target)| target))?;
                closed.extend(targets.into_iter().map(|target| (group[0].0, target)));
            }
            *row = closed;
        }
        let (transitions, steps) = (transitions.into(), steps.into());
        Ok(Automaton { states: states.into(), initial, accepting, transitions, start, steps })
    }

    /// The same states with other accepting states and transitions.
    pub(crate) fn with(
        &self,
        accepting: StateSet,
        transitions: Vec<Transition>,
    ) -> Result<Self, TooManySteps> {
        Self::new(Names::clone(&self.states), self.initial.clone(), accepting, transitions)
    }

    pub(crate) fn state_count(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn states(&self) -> impl ExactSizeIterator<Item = State> + Clone + use<> {
        (0..self.states.len()).map(State::new)
    }

    /// The name as it is stored. To show it to a person, use [`super::Game::spell_state`].
    pub(crate) fn name(&self, state: State) -> &str {
        &self.states[state.index()]
    }

    pub(crate) fn state(&self, name: &str) -> Option<State> {
        self.states.get_index_of(name).map(State::new)
    }

    /// The initial states as written.
    pub(crate) fn initial(&self) -> &StateSet {
        &self.initial
    }

    /// The states before the first letter: the initial ones, and what empty moves add.
    pub(crate) fn start(&self) -> &StateSet {
        &self.start
    }

    pub(crate) fn accepting(&self) -> &StateSet {
        &self.accepting
    }

    pub(crate) fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    /// Every step out of `source`, sorted.
    pub(crate) fn steps(&self, source: State) -> &[(Letter, State)] {
        &self.steps[source.index()]
    }

    /// For each state, the steps into it as letter and source, sorted.
    pub(crate) fn predecessors(&self) -> Vec<Vec<(Letter, State)>> {
        let mut into = vec![Vec::new(); self.state_count()];
        for source in self.states() {
            for &(letter, target) in self.steps(source) {
                into[target.index()].push((letter, source));
            }
        }
        into.iter_mut().for_each(|steps| steps.sort_unstable());
        into
    }

    /// For each letter, its steps as source and target, sorted.
    pub(crate) fn steps_by_letter(&self, letter_count: usize) -> Vec<Vec<(State, State)>> {
        let mut pairs = vec![Vec::new(); letter_count];
        for source in self.states() {
            for &(letter, target) in self.steps(source) {
                pairs[letter.index()].push((source, target));
            }
        }
        pairs
    }

    pub(crate) fn successors(&self, source: State, letter: Letter) -> impl Iterator<Item = State> {
        let row = self.steps(source);
        let first = row.partition_point(|&(a, _)| a < letter);
        row[first..].iter().take_while(move |&&(a, _)| a == letter).map(|&(_, target)| target)
    }

    /// The states after reading `letter` in any of `states`.
    pub(crate) fn after(&self, states: &StateSet, letter: Letter) -> StateSet {
        StateSet::of(self.state_count(), states.iter().flat_map(|q| self.successors(q, letter)))
    }

    /// Whether a word that leads to `states` is accepted.
    pub(crate) fn accepts(&self, states: &StateSet) -> bool {
        states.meets(&self.accepting)
    }
}

/// Follows empty moves, in time linear in what it finds.
struct Closure {
    empty_moves: Vec<Vec<State>>,
    seen: StateSet,
    work: usize,
}

impl Closure {
    fn new(state_count: usize, transitions: &[Transition]) -> Self {
        let mut empty_moves = vec![Vec::new(); state_count];
        for transition in transitions.iter().filter(|transition| transition.label.is_none()) {
            empty_moves[transition.source.index()].push(transition.target);
        }
        Closure { empty_moves, seen: StateSet::empty(state_count), work: 0 }
    }

    fn of(&mut self, states: impl Iterator<Item = State>) -> Result<Vec<State>, TooManySteps> {
        let mut found: Vec<State> = states.filter(|&q| self.seen.insert(q)).collect();
        let mut next = 0;
        while let Some(&q) = found.get(next) {
            let targets = &self.empty_moves[q.index()];
            found.extend(targets.iter().filter(|&&target| self.seen.insert(target)));
            self.work += targets.len();
            next += 1;
        }
        if self.work > MAX_STEPS {
            return Err(TooManySteps(self.work));
        }
        found.iter().for_each(|&q| self.seen.remove(q));
        found.sort_unstable();
        Ok(found)
    }
}
