//! The program's language, followed event by event.

use super::value::Type;
use super::world::Field;
use crate::format::limits::Exceeded;
use crate::format::regex::Regex;
use crate::game::{Automaton, Letter, State};

/// How the events so far stand to the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Inside,
    /// Outside, but later events can mend that.
    Outside,
    /// Outside, whatever follows.
    Lost,
}

/// A minimal deterministic automaton whose state is a number in the world, 0 at first.
#[derive(Debug)]
pub(crate) struct Monitor {
    /// For the words that do not match the regex. Its missing sink is the monitor's last state.
    mismatch: Automaton,
    avoids: bool,
    pub(crate) field: Field,
}

impl Monitor {
    pub(super) fn new(
        regex: &Regex,
        event_count: usize,
        avoids: bool,
        world_bits: &mut usize,
    ) -> Result<Self, Exceeded> {
        let mismatch = regex.avoiding(event_count)?;
        let field = Field::allot(world_bits, Type::numbers(0, mismatch.state_count() as i64), 1);
        Ok(Monitor { mismatch, avoids, field })
    }

    pub(crate) fn state(&self, world: &[u64]) -> usize {
        self.field.get(world, 0) as usize
    }

    fn before_sink(&self, state: usize) -> Option<State> {
        (state < self.mismatch.state_count()).then(|| State::new(state))
    }

    pub(crate) fn after(&self, state: usize, event: Letter) -> usize {
        let next = self.before_sink(state).and_then(|q| self.mismatch.successors(q, event).next());
        next.map_or(self.mismatch.state_count(), State::index)
    }

    pub(crate) fn accepts(&self, state: usize) -> bool {
        let accepting = self.mismatch.accepting();
        self.before_sink(state).is_some_and(|q| accepting.contains(q)) == self.avoids
    }

    /// In a minimal automaton, the one state without hope is a sink.
    pub(crate) fn standing(&self, state: usize, event_count: usize) -> Standing {
        let stays = |event| self.after(state, Letter::new(event)) == state;
        match self.accepts(state) {
            true => Standing::Inside,
            false if (0..event_count).all(stays) => Standing::Lost,
            false => Standing::Outside,
        }
    }
}
