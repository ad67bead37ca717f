//! The program's language, followed event by event.

use std::collections::VecDeque;

use super::value::Type;
use super::world::Field;
use crate::format::limits::Exceeded;
use crate::format::regex::Regex;
use crate::game::spelling::spell;
use crate::game::{Automaton, Letter, Names, State};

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
    /// For each state but the first, the state and event before it on a shortest way there.
    ways: Vec<Option<(usize, Letter)>>,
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
        let mut monitor = Monitor { mismatch, avoids, field, ways: Vec::new() };
        monitor.ways = monitor.shortest_ways(event_count);
        Ok(monitor)
    }

    fn shortest_ways(&self, event_count: usize) -> Vec<Option<(usize, Letter)>> {
        let (mut ways, mut pending) =
            (vec![None; self.mismatch.state_count() + 1], VecDeque::from([0]));
        while let Some(state) = pending.pop_front() {
            for event in (0..event_count).map(Letter::new) {
                let next = self.after(state, event);
                if next != 0 && ways[next].is_none() {
                    ways[next] = Some((state, event));
                    pending.push_back(next);
                }
            }
        }
        ways
    }

    /// A state by a shortest word that leads to it: `‹open write›`, or `‹ε›`.
    pub(crate) fn spell(&self, state: usize, events: &Names) -> String {
        const MOST_EVENTS: usize = 6;
        let way = std::iter::successors(self.ways[state], |&(before, _)| self.ways[before]);
        let last = way.take(MOST_EVENTS + 1).map(|(_, event)| spell(&events[event.index()]));
        let mut word: Vec<_> = last.collect();
        if word.len() > MOST_EVENTS {
            word[MOST_EVENTS] = format!("{state}: …").into();
        }
        word.reverse();
        format!("‹{}›", if word.is_empty() { "ε".to_owned() } else { word.join(" ") })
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
