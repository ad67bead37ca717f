//! The table's data.
//!
//! An entry has a *slot* for every step of its rules, which remembers what it last read, so that a
//! change is passed on only as far as it makes a difference. Every growth of a value is recorded as
//! a *fact* with the facts that it rests on; these become refuter's proof.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::steps::StepId;
use crate::budget::{Exhausted, Meter};
use crate::game::{NonTerminal, id_type};
use crate::solve::lazy::families::Family;

id_type!(EntryId);
id_type!(
    /// An entry's slots have consecutive ids, in the order of its steps.
    SlotId
);
id_type!(FactId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    /// `None` for the form of a question.
    pub(crate) symbol: Option<NonTerminal>,
    pub(crate) target: Family,
    /// If there is one, the entry holds the approximant of this round and not the fixed point.
    pub(crate) round: Option<u32>,
}

struct Entry {
    key: Key,
    /// The latest fact; `None` while the value is bottom.
    fact: Option<FactId>,
    /// Empty until the entry is expanded.
    slots: Range<u32>,
    /// The head of its list in [`Entries::readers`].
    first_reader: Option<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub(crate) owner: EntryId,
    pub(crate) step: StepId,
    /// The value of what follows the step, and that value before the step's letters. The latter is
    /// the target of the step's non-terminal, or at a head the value of the whole rule.
    pub(crate) after: Family,
    pub(crate) before: Family,
    /// The entry for the step's non-terminal, unless that is plainly bottom, and the fact last read.
    pub(crate) reads: Option<EntryId>,
    pub(crate) fact: Option<FactId>,
    /// For a head, whether the rule's value has yet to enter the owner's.
    pub(crate) is_news: bool,
}

pub(crate) struct Fact {
    pub(crate) entry: EntryId,
    pub(crate) value: Family,
    /// A fact for the same or a smaller target, which this one extends.
    pub(crate) earlier: Option<FactId>,
    citations: Range<u32>,
}

/// A fact cites rules, each followed by a fact for each of its non-terminals.
#[derive(Clone, Copy)]
pub(crate) enum Citation {
    Rule(u32),
    Fact(FactId),
}

#[derive(Default)]
pub(crate) struct Entries {
    entries: Vec<Entry>,
    index: FxHashMap<Key, EntryId>,
    slots: Vec<Slot>,
    facts: Vec<Fact>,
    citations: Vec<Citation>,
    /// Linked lists in one array: a slot that has read an entry, and the next link.
    readers: Vec<(SlotId, Option<u32>)>,
}

impl Entries {
    pub(crate) fn key(&self, entry: EntryId) -> Key {
        self.entries[entry.index()].key
    }

    pub(crate) fn latest_fact(&self, entry: EntryId) -> Option<FactId> {
        self.entries[entry.index()].fact
    }

    pub(crate) fn is_expanded(&self, entry: EntryId) -> bool {
        !self.entries[entry.index()].slots.is_empty()
    }

    pub(crate) fn slots(&self, entry: EntryId) -> impl DoubleEndedIterator<Item = SlotId> + use<> {
        self.entries[entry.index()].slots.clone().map(|slot| SlotId::new(slot as usize))
    }

    pub(crate) fn slot(&self, id: SlotId) -> &Slot {
        &self.slots[id.index()]
    }

    pub(crate) fn fact(&self, id: FactId) -> &Fact {
        &self.facts[id.index()]
    }

    pub(crate) fn citations(&self, id: FactId) -> &[Citation] {
        let Range { start, end } = self.fact(id).citations;
        &self.citations[start as usize..end as usize]
    }

    /// The slots that read `entry` now.
    pub(super) fn readers(&self, entry: EntryId) -> impl Iterator<Item = SlotId> {
        let link = |at: Option<u32>| at.map(|at| self.readers[at as usize]);
        std::iter::successors(link(self.entries[entry.index()].first_reader), move |it| link(it.1))
            .map(|(slot, _)| slot)
            .filter(move |&slot| self.slot(slot).reads == Some(entry))
    }

    pub(super) fn find(&self, key: Key) -> Option<EntryId> {
        self.index.get(&key).copied()
    }

    /// Adds an entry whose value is that of `fact`. That of a question cannot be found again.
    pub(super) fn add(
        &mut self,
        key: Key,
        fact: Option<FactId>,
        meter: &Meter,
    ) -> Result<EntryId, Exhausted> {
        meter.make_room(&self.index)?;
        let id = EntryId::new(self.entries.len());
        self.entries.push(Entry { key, fact, slots: 0..0, first_reader: None });
        self.index.extend(key.symbol.map(|_| (key, id)));
        Ok(id)
    }

    /// Gives the entry a slot for each of `steps`, that has read nothing but `bottom`.
    pub(super) fn expand(&mut self, owner: EntryId, steps: Range<u32>, bottom: Family) {
        let first = self.slots.len() as u32;
        self.slots.extend(steps.map(|step| Slot {
            owner,
            step: StepId::new(step as usize),
            after: bottom,
            before: bottom,
            reads: None,
            fact: None,
            is_news: false,
        }));
        self.entries[owner.index()].slots = first..self.slots.len() as u32;
    }

    pub(super) fn slot_mut(&mut self, id: SlotId) -> &mut Slot {
        &mut self.slots[id.index()]
    }

    pub(super) fn add_reader(&mut self, entry: EntryId, reader: SlotId) {
        let next = self.entries[entry.index()].first_reader.replace(self.readers.len() as u32);
        self.readers.push((reader, next));
    }

    /// Records that the entry's value has grown to `value`.
    pub(super) fn grow(&mut self, entry: EntryId, value: Family, citations: &[Citation]) {
        let first = self.citations.len() as u32;
        self.citations.extend_from_slice(citations);
        let earlier = self.entries[entry.index()].fact.replace(FactId::new(self.facts.len()));
        self.facts.push(Fact {
            entry,
            value,
            earlier,
            citations: first..self.citations.len() as u32,
        });
    }
}
