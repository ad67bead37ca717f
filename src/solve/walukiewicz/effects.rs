//! What a non-terminal can do to a state set, whoever makes the choices.
//!
//! Refuter's proposals are drawn from these effects. They are found by following every rule, a
//! bounded amount at a time, so that a quick win need not wait for all of them.

use std::collections::VecDeque;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::places::{Place, Places, RestId};
use crate::budget::{Exhausted, Meter};
use crate::game::{NonTerminal, SetId, id_type};

id_type!(
    /// A non-terminal, entered with a state set.
    CallId
);

#[derive(Default)]
struct Call {
    ends: IndexSet<SetId, FxBuildHasher>,
    /// The calls whose rules wait for this one, and what is left of each rule.
    callers: Vec<(CallId, RestId)>,
}

#[derive(Default)]
pub(super) struct Effects {
    calls: IndexMap<(SetId, NonTerminal), Call, FxBuildHasher>,
    seen: FxHashSet<(CallId, Place)>,
    pending: VecDeque<(CallId, Place)>,
}

impl Effects {
    /// The state sets that `x` is known so far to lead to from `states`.
    pub(super) fn of(
        &mut self,
        states: SetId,
        x: NonTerminal,
        places: &mut Places,
        meter: &mut Meter,
    ) -> Result<Vec<SetId>, Exhausted> {
        let call = self.call(states, x, places, meter)?;
        Ok(self.calls[call.index()].ends.iter().copied().collect())
    }

    /// Whether every effect that was asked for is known.
    pub(super) fn is_complete(&self) -> bool {
        self.pending.is_empty()
    }

    /// Follows at most `most` places in rules.
    pub(super) fn search(
        &mut self,
        most: usize,
        places: &mut Places,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        for _ in 0..most {
            let Some((call, place)) = self.pending.pop_front() else { break };
            if let Some((x, rest)) = places.split(place) {
                let callee = self.call(place.states, x, places, meter)?.index();
                self.calls[callee].callers.push((call, rest));
                for at in 0..self.calls[callee].ends.len() {
                    self.reach(call, places.at(self.calls[callee].ends[at], rest, meter)?, meter)?;
                }
            } else if self.calls[call.index()].ends.insert(place.states) {
                for at in 0..self.calls[call.index()].callers.len() {
                    let (caller, rest) = self.calls[call.index()].callers[at];
                    self.reach(caller, places.at(place.states, rest, meter)?, meter)?;
                }
            }
        }
        Ok(())
    }

    fn call(
        &mut self,
        states: SetId,
        x: NonTerminal,
        places: &mut Places,
        meter: &mut Meter,
    ) -> Result<CallId, Exhausted> {
        if let Some(known) = self.calls.get_index_of(&(states, x)) {
            return Ok(CallId::new(known));
        }
        let call = CallId::new(self.calls.insert_full((states, x), Call::default()).0);
        for place in places.rules(states, x, meter)? {
            self.reach(call, place, meter)?;
        }
        Ok(call)
    }

    fn reach(&mut self, call: CallId, place: Place, meter: &mut Meter) -> Result<(), Exhausted> {
        if self.seen.len() == self.seen.capacity() {
            meter.budget().reserve(3 * self.seen.len() * size_of::<(CallId, Place)>())?;
        }
        if self.seen.insert((call, place)) {
            self.pending.push_back((call, place));
        }
        meter.spend(16)
    }
}
