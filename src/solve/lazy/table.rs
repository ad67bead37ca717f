//! The table of V(X, K): the state sets from which refuter forces X to end in the target K.
//!
//! Entries are made on demand and only grow. Each has a *slot* for every step of its rules, which
//! remembers what it last read, so that a change is passed on only as far as it makes a difference.
//! Every growth is recorded as a *fact* with the facts it rests on; they become refuter's proof.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::agenda::Agenda;
use super::families::Family;
use super::program::Program;
use super::values::Values;
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, NonTerminal, Player, StateSet, Symbol, id_type};
use crate::solve::Attractor;

id_type!(EntryId);
id_type!(SlotId);
id_type!(FactId);

/// What the players may do below an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Allowance {
    Unlimited,
    /// Prover may leave her simplest rules this often on any branch of the derivation tree.
    /// That can only help refuter, so a win for prover is one in the real game.
    Detours(u32),
    /// The entry is the approximant of this round, under the one assignment that its target gives.
    Rounds(u32),
}

impl Allowance {
    /// What is left inside a rule; `None` if the rule is not allowed.
    fn inside(self, is_detour: bool) -> Option<Allowance> {
        match self {
            Allowance::Detours(left) if is_detour => left.checked_sub(1).map(Allowance::Detours),
            Allowance::Rounds(round) => Some(Allowance::Rounds(round - 1)),
            _ => Some(self),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    /// `None` for the form of a question.
    pub(super) symbol: Option<NonTerminal>,
    pub(super) target: Family,
    pub(super) allowance: Allowance,
}

pub(super) struct Entry {
    pub(super) key: Key,
    /// The latest fact; `None` while the value is bottom.
    pub(super) fact: Option<FactId>,
    /// Empty until the entry is expanded.
    pub(super) slots: Range<u32>,
    /// The head of the list of slots that have read this entry, in [`Table::readers`].
    pub(super) first_reader: Option<u32>,
    pub(super) progress: Progress,
    /// The last sweep that found a question to need this entry.
    pub(super) needed_in: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    /// All its slots must be read: it is new, or missed changes while no question needed it.
    Stale,
    /// Some of its slots are on the agenda.
    Waiting,
    Current,
    /// The value is that of the least fixed point.
    Settled,
}

#[derive(Clone)]
pub(super) struct Slot {
    pub(super) owner: EntryId,
    pub(super) step: u32,
    /// The value of what follows the step, and that value before the step's letters.
    pub(super) after: Family,
    pub(super) target: Family,
    /// For a non-terminal, the entry for `target` and the fact last taken from it.
    pub(super) reads: Option<EntryId>,
    pub(super) fact: Option<FactId>,
    /// For a head, whether its `target`, the rule's value, has yet to enter the owner's.
    pub(super) is_news: bool,
}

pub(super) struct Fact {
    pub(super) entry: EntryId,
    pub(super) value: Family,
    /// A fact for the same or a smaller target, which this one extends.
    pub(super) earlier: Option<FactId>,
    pub(super) grounds: Range<u32>,
}

/// A fact rests on rules, each followed by a fact for each of its non-terminals.
#[derive(Clone, Copy)]
pub(super) enum Ground {
    Rule(u32),
    Fact(FactId),
}

/// Whether refuter wins a form from some state set.
#[derive(Clone)]
pub(super) struct Root {
    pub(super) entry: EntryId,
    pub(super) states: StateSet,
}

pub(super) struct Table {
    pub(super) game: Arc<Game>,
    pub(super) attractor: Arc<Attractor>,
    pub(super) values: Values,
    pub(super) program: Program,
    pub(super) entries: Vec<Entry>,
    pub(super) slots: Vec<Slot>,
    pub(super) facts: Vec<Fact>,
    pub(super) grounds: Vec<Ground>,
    pub(super) agenda: Agenda,
    /// Entries are expanded only when [`Self::focus`] asks, and exist for the bottom target too.
    pub(super) is_focused: bool,
    pub(super) index: FxHashMap<Key, EntryId>,
    /// Linked lists in one array: a slot, and the next link.
    pub(super) readers: Vec<(SlotId, Option<u32>)>,
}

impl Table {
    pub(super) fn new(
        game: Arc<Game>,
        attractor: Arc<Attractor>,
        values: Values,
        program: Program,
        is_focused: bool,
    ) -> Self {
        Table {
            game,
            attractor,
            values,
            program,
            entries: Vec::new(),
            slots: Vec::new(),
            facts: Vec::new(),
            grounds: Vec::new(),
            agenda: Agenda::default(),
            is_focused,
            index: FxHashMap::default(),
            readers: Vec::new(),
        }
    }

    /// Poses a question for [`Self::advance`]. Refuter must be able to end `form`.
    pub(super) fn ask(
        &mut self,
        states: &StateSet,
        form: &[Symbol],
        allowance: Allowance,
        meter: &mut Meter,
    ) -> Result<Root, Exhausted> {
        // The form is a rule of its own, which must not use up a round.
        let allowance = match allowance {
            Allowance::Rounds(round) => Allowance::Rounds(round + 1),
            other => other,
        };
        let target = self.values.goal(meter)?;
        Ok(Root { entry: self.add_form(form, target, allowance), states: states.clone() })
    }

    pub(super) fn add_form(
        &mut self,
        form: &[Symbol],
        target: Family,
        allowance: Allowance,
    ) -> EntryId {
        let entry = self.add_entry(Key { symbol: None, target, allowance }, None);
        let steps = self.program.form(form);
        self.add_slots(entry, steps);
        entry
    }

    /// The winner under the root's allowance, if it is known yet.
    pub(super) fn verdict(&self, root: &Root) -> Option<Player> {
        let entry = &self.entries[root.entry.index()];
        if self.values.holds(self.value_of(entry.fact), &root.states) {
            return Some(Player::Refuter);
        }
        (entry.progress == Progress::Settled).then_some(Player::Prover)
    }

    pub(super) fn value_of(&self, fact: Option<FactId>) -> Family {
        fact.map_or(self.values.bottom(), |fact| self.facts[fact.index()].value)
    }

    pub(super) fn slots_of(
        &self,
        entry: EntryId,
    ) -> impl DoubleEndedIterator<Item = SlotId> + use<> {
        self.entries[entry.index()].slots.clone().map(|slot| SlotId::new(slot as usize))
    }

    /// The slots that read `entry` now.
    pub(super) fn readers_of(&self, entry: EntryId) -> impl Iterator<Item = SlotId> {
        let link = |at: Option<u32>| at.map(|at| self.readers[at as usize]);
        std::iter::successors(link(self.entries[entry.index()].first_reader), move |l| link(l.1))
            .map(|(slot, _)| slot)
            .filter(move |slot| self.slots[slot.index()].reads == Some(entry))
    }

    /// What a slot's rule leaves of its owner's allowance; `None` if the rule is not allowed.
    pub(super) fn allowance_in(&self, slot: &Slot) -> Option<Allowance> {
        let is_detour = self.program.step(slot.step).is_detour;
        self.entries[slot.owner.index()].key.allowance.inside(is_detour)
    }

    pub(super) fn add_entry(&mut self, key: Key, fact: Option<FactId>) -> EntryId {
        let progress = Progress::Stale;
        self.entries.push(Entry {
            key,
            fact,
            slots: 0..0,
            first_reader: None,
            progress,
            needed_in: 0,
        });
        EntryId::new(self.entries.len() - 1)
    }

    pub(super) fn add_slots(&mut self, owner: EntryId, steps: Range<u32>) {
        let (first, bottom) = (self.slots.len() as u32, self.values.bottom());
        self.slots.extend(steps.map(|step| Slot {
            owner,
            step,
            after: bottom,
            target: bottom,
            reads: None,
            fact: None,
            is_news: false,
        }));
        self.entries[owner.index()].slots = first..self.slots.len() as u32;
    }

    /// The heads of the entry's allowed rules.
    pub(super) fn heads_of(&self, entry: EntryId) -> impl Iterator<Item = SlotId> {
        self.slots_of(entry).filter(|slot| {
            let slot = &self.slots[slot.index()];
            self.program.step(slot.step).symbol.is_none() && self.allowance_in(slot).is_some()
        })
    }

    /// The slots of the non-terminals in the rule with this head.
    pub(super) fn tail_of(&self, head: SlotId) -> impl Iterator<Item = &Slot> {
        let pairs = self.slots[head.index()..].windows(2);
        pairs.take_while(|pair| !self.program.step(pair[0].step).is_last).map(|pair| &pair[1])
    }
}
