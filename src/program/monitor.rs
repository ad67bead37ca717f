//! The program's language and its `never` items, followed event by event.

use std::collections::VecDeque;

use indexmap::IndexSet;

use super::limits::JOINT_STATES;
use super::value::Type;
use super::world::{Field, Layout};
use crate::format::limits::{Exceeded, STEPS};
use crate::format::regex::Regex;
use crate::game::spelling::spell;
use crate::game::{Letter, Names, State};

/// How the events so far stand to the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Inside,
    /// Outside, but later events can mend that.
    Outside,
    /// Outside, whatever follows.
    Lost,
}

/// A complete deterministic automaton that starts in state 0.
#[derive(Debug)]
pub(super) struct Table {
    event_count: usize,
    /// A row for each state.
    next: Vec<u32>,
    /// For each state, also the `never` that is broken in it, by its number among the items.
    states: Vec<(Standing, Option<usize>)>,
}

impl Table {
    /// The states for words that match are inside, unless the language `avoids` them.
    pub(super) fn of_language(
        regex: &Regex,
        event_count: usize,
        avoids: bool,
    ) -> Result<Self, Exceeded> {
        let mismatch = regex.avoiding(event_count)?;
        // Its missing sink is the last state here.
        let sink = mismatch.state_count();
        STEPS.check(sink.saturating_mul(event_count))?;
        let (mut next, mut states) = (Vec::new(), Vec::new());
        for state in 0..=sink {
            let own = (state < sink).then(|| State::new(state));
            let after = |event| own.and_then(|q| mismatch.successors(q, Letter::new(event)).next());
            next.extend((0..event_count).map(|it| after(it).map_or(sink, State::index) as u32));
            // In a minimal automaton, the one state without hope is a sink.
            let standing = match own.is_some_and(|q| mismatch.accepting().contains(q)) == avoids {
                true => Standing::Inside,
                _ if next[state * event_count..].iter().all(|&it| it == state as u32) => {
                    Standing::Lost
                }
                _ => Standing::Outside,
            };
            states.push((standing, None));
        }
        Ok(Table { event_count, next, states })
    }

    /// `regex` matches the words that end in what the item forbids.
    pub(super) fn of_never(
        regex: &Regex,
        event_count: usize,
        item: usize,
    ) -> Result<Self, Exceeded> {
        let mut table = Self::of_language(regex, event_count, true)?;
        for (index, state) in table.states.iter_mut().enumerate() {
            if state.0 != Standing::Inside {
                *state = (Standing::Lost, Some(item));
                table.next[index * event_count..][..event_count].fill(index as u32);
            }
        }
        Ok(table)
    }

    pub(super) fn is_broken_at_once(&self) -> bool {
        self.states[0].1.is_some()
    }

    fn after(&self, state: usize, event: usize) -> usize {
        self.next[state * self.event_count + event] as usize
    }

    /// The product with the table of a `never`, unless it is large.
    pub(super) fn joined(&self, never: &Table) -> Option<Table> {
        let event_count = self.event_count;
        // A pair of states, or the item that is broken.
        let mut found: IndexSet<Result<(usize, usize), usize>> = IndexSet::from([Ok((0, 0))]);
        let (mut next, mut states) = (Vec::new(), Vec::new());
        while let Some(&key) = found.get_index(states.len()) {
            for event in 0..event_count {
                let after = key.and_then(|(own, other)| {
                    let (own, other) = (self.after(own, event), never.after(other, event));
                    self.states[own].1.or(never.states[other].1).map_or(Ok((own, other)), Err)
                });
                next.push(found.insert_full(after).0 as u32);
            }
            states
                .push(key.map_or_else(|item| (Standing::Lost, Some(item)), |it| self.states[it.0]));
            if found.len() > JOINT_STATES || next.len() > 16 * JOINT_STATES {
                return None;
            }
        }
        Some(Table { event_count, next, states })
    }
}

/// An automaton whose state is a number in the world.
#[derive(Debug)]
pub(crate) struct Monitor {
    table: Table,
    pub(crate) field: Field,
    /// For each state but the first, the state and event before it on a shortest way there.
    ways: Vec<Option<(usize, Letter)>>,
}

impl Monitor {
    pub(super) fn new(table: Table, layout: &mut Layout) -> Self {
        let field = layout.allot(Type::numbers(0, table.states.len() as i64 - 1), 1);
        let (mut ways, mut pending) = (vec![None; table.states.len()], VecDeque::from([0]));
        while let Some(state) = pending.pop_front() {
            for event in 0..table.event_count {
                let next = table.after(state, event);
                if next != 0 && ways[next].is_none() {
                    ways[next] = Some((state, Letter::new(event)));
                    pending.push_back(next);
                }
            }
        }
        Monitor { table, field, ways }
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

    pub(crate) fn after(&self, state: usize, event: Letter) -> usize {
        self.table.after(state, event.index())
    }

    pub(crate) fn accepts(&self, state: usize) -> bool {
        self.standing(state) == Standing::Inside
    }

    pub(crate) fn standing(&self, state: usize) -> Standing {
        self.table.states[state].0
    }

    /// The `never` that the last event has broken, by its number among the items.
    pub(crate) fn broken(&self, state: usize) -> Option<usize> {
        self.table.states[state].1
    }
}
