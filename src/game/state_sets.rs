//! The subset construction, as far as it is asked for.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Automaton, Letter, StateSet, id_type};

id_type!(SetId);

/// Numbers the state sets of one automaton, and remembers where letters lead from them.
#[derive(Clone, Debug, Default)]
pub(crate) struct StateSets {
    sets: IndexSet<StateSet, FxBuildHasher>,
    steps: FxHashMap<(SetId, Letter), SetId>,
    work: usize,
}

impl StateSets {
    pub(crate) fn len(&self) -> usize {
        self.sets.len()
    }

    pub(crate) fn get(&self, id: SetId) -> &StateSet {
        &self.sets[id.index()]
    }

    pub(crate) fn number(&mut self, states: &StateSet) -> SetId {
        SetId::new(self.sets.insert_full(states.clone()).0)
    }

    pub(crate) fn known_after(&self, from: SetId, letter: Letter) -> Option<SetId> {
        self.steps.get(&(from, letter)).copied()
    }

    pub(crate) fn after(&mut self, automaton: &Automaton, from: SetId, letter: Letter) -> SetId {
        self.work += 4;
        if let Some(known) = self.known_after(from, letter) {
            return known;
        }
        let states = &self.sets[from.index()];
        self.work += 12 + states.word_count() + 6 * states.len();
        let next = SetId::new(self.sets.insert_full(automaton.after(states, letter)).0);
        self.steps.insert((from, letter), next);
        next
    }

    /// The steps of work done since the last call, for the caller's meter.
    pub(crate) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}
