//! The state sets that the forward search has reached, and what it needs to know of each.

use std::sync::Arc;

use crate::game::{Game, Letter, Player, SetId, State, StateSet, StateSets};

/// A proof lists its sinks in every condition, so further ones count as ordinary state sets.
const MOST_SINKS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Profile {
    /// Who wins every play that ends, if no letter leads out of the set.
    pub(super) sink: Option<Player>,
    pub(super) size: u32,
    pub(super) digest: u64,
    /// The set itself, or the sink that it contains and that accepts whatever follows.
    stands_for: SetId,
}

pub(super) struct Reached {
    game: Arc<Game>,
    sets: StateSets,
    profiles: Vec<Profile>,
    sinks: Vec<SetId>,
    /// The accepting states that no letter leads out of.
    accepting_sinks: StateSet,
}

impl Reached {
    pub(super) fn new(game: Arc<Game>) -> Self {
        let automaton = &game.automaton;
        let accepting_sinks =
            automaton.accepting().iter().filter(|&q| automaton.is_sink(q)).collect();
        let (sets, profiles, sinks) = Default::default();
        Reached { game, sets, profiles, sinks, accepting_sinks }
    }

    pub(super) fn len(&self) -> usize {
        self.profiles.len()
    }

    pub(super) fn get(&self, id: SetId) -> &StateSet {
        self.sets.get(id)
    }

    pub(super) fn profile(&self, id: SetId) -> Profile {
        self.profiles[id.index()]
    }

    pub(super) fn sinks_of(&self, winner: Player) -> impl Iterator<Item = SetId> {
        self.sinks.iter().copied().filter(move |&id| self.profile(id).sink == Some(winner))
    }

    pub(super) fn take_work(&mut self) -> usize {
        self.sets.take_work()
    }

    pub(super) fn number(&mut self, states: &StateSet) -> SetId {
        let id = self.sets.number(states);
        self.note(id)
    }

    #[inline]
    pub(super) fn after(&mut self, mut id: SetId, word: &[Letter]) -> SetId {
        for &letter in word {
            let next = self.sets.follow(&self.game.automaton, id, letter);
            id = self.note(next);
        }
        id
    }

    /// The set's one state, if all the letters that it does not name lead into a sink of `winner`.
    pub(super) fn defaults_to(&mut self, id: SetId, winner: Player) -> Option<State> {
        let state = self.get(id).iter().next().filter(|_| self.profile(id).size == 1)?;
        let default = self.game.automaton.other_steps(state).iter().copied().collect();
        let default = self.number(&default);
        (self.profile(default).sink == Some(winner)).then_some(state)
    }

    #[inline]
    fn note(&mut self, id: SetId) -> SetId {
        if id.index() == self.profiles.len() {
            self.add_profile(id);
        }
        self.profile(id).stands_for
    }

    fn add_profile(&mut self, id: SetId) {
        let states = self.sets.get(id);
        let is_sink = self.sinks.len() < MOST_SINKS
            && states.iter().all(|state| self.game.automaton.is_sink(state));
        let (size, digest) = (states.len() as u32, states.digest());
        let contained = (size > 1 && states.meets(&self.accepting_sinks))
            .then(|| states.iter().find(|&state| self.accepting_sinks.contains(state)));
        let sink = (is_sink && contained.is_none()).then(|| self.game.winner_at(states));
        self.sinks.extend(sink.map(|_| id));
        self.profiles.push(Profile { sink, size, digest, stands_for: id });
        if let Some(state) = contained.flatten() {
            let alone = self.number(&StateSet::from_iter([state]));
            if self.profile(alone).sink.is_some() {
                self.profiles[id.index()].stands_for = alone;
            }
        }
    }
}
