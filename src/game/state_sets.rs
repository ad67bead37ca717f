//! The subset construction, as far as it is asked for.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Automaton, Letter, State, StateSet, id_type};

id_type!(SetId);

/// Numbers the state sets of one automaton, and remembers where letters lead from them.
#[derive(Clone, Debug, Default)]
pub(crate) struct StateSets {
    sets: IndexSet<StateSet, FxBuildHasher>,
    steps: FxHashMap<(SetId, Letter), SetId>,
    /// For each set, its state if it has just one; and the other way round.
    only_states: Vec<Option<State>>,
    singletons: Vec<Option<SetId>>,
    work: usize,
}

impl StateSets {
    pub(crate) fn len(&self) -> usize {
        self.sets.len()
    }

    pub(crate) fn get(&self, id: SetId) -> &StateSet {
        &self.sets[id.index()]
    }

    pub(crate) fn find(&self, states: &StateSet) -> Option<SetId> {
        self.sets.get_index_of(states).map(SetId::new)
    }

    pub(crate) fn number(&mut self, states: &StateSet) -> SetId {
        self.find(states).unwrap_or_else(|| self.insert(states.clone()))
    }

    fn insert(&mut self, states: StateSet) -> SetId {
        let only = states.iter().next().filter(|_| states.len() == 1);
        let (number, is_new) = self.sets.insert_full(states);
        self.only_states.extend(is_new.then_some(only));
        SetId::new(number)
    }

    /// Where `letter` leads, if [`Self::after`] has been asked that.
    pub(crate) fn known_after(&self, from: SetId, letter: Letter) -> Option<SetId> {
        self.steps.get(&(from, letter)).copied()
    }

    /// As [`Self::after`], but a step from one state to one state is not remembered. So a large
    /// deterministic automaton is not stored a second time.
    #[inline]
    pub(crate) fn follow(&mut self, automaton: &Automaton, from: SetId, letter: Letter) -> SetId {
        if let Some(state) = self.only_states[from.index()] {
            let mut targets = automaton.successors(state, letter);
            if let (Some(target), None) = (targets.next(), targets.next()) {
                return self.singleton(target);
            }
        }
        self.after(automaton, from, letter)
    }

    #[inline]
    pub(crate) fn after(&mut self, automaton: &Automaton, from: SetId, letter: Letter) -> SetId {
        self.work += 4;
        if let Some(known) = self.known_after(from, letter) {
            return known;
        }
        let states = &self.sets[from.index()];
        self.work += 16 + 4 * states.len();
        let next = self.insert(automaton.after(states, letter));
        self.steps.insert((from, letter), next);
        next
    }

    fn singleton(&mut self, state: State) -> SetId {
        self.work += 4;
        if let Some(&Some(known)) = self.singletons.get(state.index()) {
            return known;
        }
        self.work += 16;
        let id = self.insert(StateSet::from_iter([state]));
        self.singletons.resize(self.singletons.len().max(state.index() + 1), None);
        *self.singletons[state.index()].insert(id)
    }

    /// The steps of work done since the last call, for the caller's meter.
    pub(crate) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}
