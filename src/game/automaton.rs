//! A nondeterministic finite automaton.
//!
//! It keeps its transitions as written, for showing and editing, beside the *steps* that the
//! theory works with: a step reads a letter and then follows any empty moves. So the box of the
//! empty word is the identity, and every set of current states is closed under empty moves.

use std::borrow::Cow;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::{Letter, Names, State, StateSet};

/// Closing under empty moves can square an automaton's size; this bounds the work it may take.
pub(crate) const MAX_STEPS: usize = 20_000_000;

/// What a transition reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Label {
    /// Nothing: an empty move.
    Empty,
    Letter(Letter),
    /// Every letter that no transition from the same state names.
    Others,
}

impl Label {
    pub(crate) fn letter(self) -> Option<Letter> {
        if let Label::Letter(letter) = self { Some(letter) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Transition {
    pub(crate) source: State,
    pub(crate) label: Label,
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
    letter_count: usize,
    steps: Arc<[Steps]>,
    is_deterministic: bool,
}

/// The steps out of one state. Both lists are sorted and without repeats.
#[derive(Clone, Debug, Default)]
struct Steps {
    named: Vec<(Letter, State)>,
    /// Where the letters lead that `named` lacks.
    others: Vec<State>,
}

impl Automaton {
    pub(crate) fn new(
        states: Names,
        letter_count: usize,
        initial: StateSet,
        accepting: StateSet,
        transitions: Vec<Transition>,
    ) -> Result<Self, TooManySteps> {
        let mut closure = Closure::new(states.len(), &transitions);
        let start = StateSet::from_iter(closure.of(initial.iter())?);
        let mut steps = vec![Steps::default(); states.len()];
        for &Transition { source, label, target } in &transitions {
            match label {
                Label::Letter(letter) => steps[source.index()].named.push((letter, target)),
                Label::Others => steps[source.index()].others.push(target),
                Label::Empty => {}
            }
        }
        for Steps { named, others } in &mut steps {
            named.sort_unstable();
            named.dedup();
            let letters_named = named.chunk_by(|a, b| a.0 == b.0).count();
            if named.iter().any(|&(_, target)| closure.leaves(target)) {
                let mut closed = Vec::with_capacity(named.len());
                for group in named.chunk_by(|a, b| a.0 == b.0) {
                    let targets = closure.of(group.iter().map(|&(_, target)| target))?;
                    closed.extend(targets.into_iter().map(|target| (group[0].0, target)));
                }
                *named = closed;
            }
            *others =
                closure.of(others.iter().copied().filter(|_| letters_named < letter_count))?;
        }
        let is_deterministic = start.len() <= 1
            && steps.iter().all(|Steps { named, others }| {
                others.len() <= 1 && named.windows(2).all(|pair| pair[0].0 != pair[1].0)
            });
        let (states, transitions, steps) = (states.into(), transitions.into(), steps.into());
        Ok(Automaton {
            states,
            initial,
            accepting,
            transitions,
            start,
            letter_count,
            steps,
            is_deterministic,
        })
    }

    /// The same states with other accepting states and transitions.
    pub(crate) fn with(
        &self,
        accepting: StateSet,
        transitions: Vec<Transition>,
    ) -> Result<Self, TooManySteps> {
        Self::new(
            Names::clone(&self.states),
            self.letter_count,
            self.initial.clone(),
            accepting,
            transitions,
        )
    }

    pub(crate) fn state_count(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn letter_count(&self) -> usize {
        self.letter_count
    }

    /// Whether no word leads to more than one state.
    pub(crate) fn is_deterministic(&self) -> bool {
        self.is_deterministic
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

    /// The steps out of `source` on the letters that its transitions name, sorted.
    pub(crate) fn named_steps(&self, source: State) -> &[(Letter, State)] {
        &self.steps[source.index()].named
    }

    /// Where every other letter leads from `source`, sorted. It is empty if there is no such letter.
    pub(crate) fn other_steps(&self, source: State) -> &[State] {
        &self.steps[source.index()].others
    }

    /// Every step out of `source`, sorted. This spells a wildcard out, letter by letter.
    pub(crate) fn steps(&self, source: State) -> Cow<'_, [(Letter, State)]> {
        if self.other_steps(source).is_empty() {
            return self.named_steps(source).into();
        }
        let letters = (0..self.letter_count).map(Letter::new);
        letters.flat_map(|a| self.successors(source, a).map(move |target| (a, target))).collect()
    }

    /// The states that one step leads to from `source`, with repeats.
    pub(crate) fn neighbours(&self, source: State) -> impl Iterator<Item = State> {
        let named = self.named_steps(source).iter().map(|&(_, target)| target);
        named.chain(self.other_steps(source).iter().copied())
    }

    /// For each state, the steps into it as letter and source, sorted.
    pub(crate) fn predecessors(&self) -> Vec<Vec<(Letter, State)>> {
        let mut into = vec![Vec::new(); self.state_count()];
        for source in self.states() {
            for &(letter, target) in self.steps(source).iter() {
                into[target.index()].push((letter, source));
            }
        }
        into.iter_mut().for_each(|steps| steps.sort_unstable());
        into
    }

    /// For each letter, its steps as source and target, sorted.
    pub(crate) fn steps_by_letter(&self) -> Vec<Vec<(State, State)>> {
        let mut pairs = vec![Vec::new(); self.letter_count];
        for source in self.states() {
            for &(letter, target) in self.steps(source).iter() {
                pairs[letter.index()].push((source, target));
            }
        }
        pairs
    }

    pub(crate) fn successors(&self, source: State, letter: Letter) -> impl Iterator<Item = State> {
        let Steps { named, others } = &self.steps[source.index()];
        let named = &named[named.partition_point(|&(a, _)| a < letter)..];
        let others =
            if named.first().is_some_and(|step| step.0 == letter) { &[][..] } else { others };
        let named = named.iter().take_while(move |&&(a, _)| a == letter);
        named.map(|&(_, target)| target).chain(others.iter().copied())
    }

    /// The states after reading `letter` in any of `states`.
    pub(crate) fn after(&self, states: &StateSet, letter: Letter) -> StateSet {
        StateSet::from_iter(states.iter().flat_map(|q| self.successors(q, letter)))
    }

    /// Whether every letter leads from `state` to itself and nowhere else.
    pub(crate) fn is_sink(&self, state: State) -> bool {
        let Steps { named, others } = &self.steps[state.index()];
        self.neighbours(state).all(|target| target == state)
            && (!others.is_empty() || named.len() == self.letter_count)
    }

    /// Whether a word that leads to `states` is accepted.
    pub(crate) fn accepts(&self, states: &StateSet) -> bool {
        states.meets(&self.accepting)
    }
}

/// Follows empty moves, in time linear in what it finds.
struct Closure {
    empty_moves: Vec<Vec<State>>,
    seen: FixedBitSet,
    work: usize,
}

impl Closure {
    fn new(state_count: usize, transitions: &[Transition]) -> Self {
        let mut empty_moves = vec![Vec::new(); state_count];
        for transition in transitions.iter().filter(|transition| transition.label == Label::Empty) {
            empty_moves[transition.source.index()].push(transition.target);
        }
        Closure { empty_moves, seen: FixedBitSet::with_capacity(state_count), work: 0 }
    }

    /// Whether an empty move leaves `state`.
    fn leaves(&self, state: State) -> bool {
        !self.empty_moves[state.index()].is_empty()
    }

    fn of(&mut self, states: impl Iterator<Item = State>) -> Result<Vec<State>, TooManySteps> {
        let mut found: Vec<State> = states.filter(|&q| !self.seen.put(q.index())).collect();
        let mut next = 0;
        while let Some(&q) = found.get(next) {
            let targets = &self.empty_moves[q.index()];
            found.extend(targets.iter().filter(|&&target| !self.seen.put(target.index())));
            self.work += targets.len();
            next += 1;
        }
        if self.work > MAX_STEPS {
            return Err(TooManySteps(self.work));
        }
        found.iter().for_each(|&q| self.seen.remove(q.index()));
        found.sort_unstable();
        Ok(found)
    }
}
