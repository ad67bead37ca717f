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
    allowance: Allowance,
}

pub(super) struct Entry {
    pub(super) key: Key,
    /// The latest fact; `None` while the value is bottom.
    pub(super) fact: Option<FactId>,
    /// Empty until the entry is expanded.
    pub(super) slots: Range<u32>,
    /// The head of the list of slots that have read this entry, in [`Table::readers`].
    first_reader: Option<u32>,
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
    after: Family,
    target: Family,
    /// For a non-terminal, the entry for `target` and the fact last taken from it.
    pub(super) reads: Option<EntryId>,
    pub(super) fact: Option<FactId>,
    /// For a head, whether its `target`, the rule's value, has yet to enter the owner's.
    is_news: bool,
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
    index: FxHashMap<Key, EntryId>,
    /// Linked lists in one array: a slot, and the next link.
    readers: Vec<(SlotId, Option<u32>)>,
}

impl Table {
    pub(super) fn new(
        game: Arc<Game>,
        attractor: Arc<Attractor>,
        values: Values,
        program: Program,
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

    fn add_entry(&mut self, key: Key, fact: Option<FactId>) -> EntryId {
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

    fn add_slots(&mut self, owner: EntryId, steps: Range<u32>) {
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

    /// Reads all the rules of an entry, giving it slots if it has none.
    pub(super) fn evaluate(&mut self, entry: EntryId, meter: &mut Meter) -> Result<(), Exhausted> {
        let Entry { key, slots, .. } = &self.entries[entry.index()];
        if let Some(x) = key.symbol.filter(|_| slots.is_empty()) {
            let steps = self.program.rules(&self.game, &self.attractor, x);
            self.add_slots(entry, steps);
        }
        let mut heads = Vec::new();
        for slot in self.slots_of(entry).rev() {
            self.read(slot, meter)?;
            if self.slots[slot.index()].is_news {
                heads.push(slot);
            }
        }
        heads.reverse();
        self.combine(entry, &heads, meter)
    }

    /// Reads `slot` again, and the slots to its left for as long as that changes them. Returns the
    /// rule's head if the change got that far.
    pub(super) fn propagate(
        &mut self,
        mut slot: SlotId,
        meter: &mut Meter,
    ) -> Result<Option<SlotId>, Exhausted> {
        while self.read(slot, meter)? {
            if self.slots[slot.index()].is_news {
                return Ok(Some(slot));
            }
            slot = SlotId::new(slot.index() - 1);
        }
        Ok(None)
    }

    /// Brings one slot up to date, and tells whether its value changed.
    fn read(&mut self, id: SlotId, meter: &mut Meter) -> Result<bool, Exhausted> {
        meter.spend(8)?;
        let mut slot = self.slots[id.index()].clone();
        let Some(allowance) = self.allowance_in(&slot) else { return Ok(false) };
        let step = self.program.step(slot.step).clone();
        let after = match step.is_last {
            true => self.entries[slot.owner.index()].key.target,
            false => self.value_of(self.slots[id.index() + 1].fact),
        };
        let former_target = slot.target;
        if after != slot.after {
            slot.target = self.values.before(self.program.letters(&step), after, meter)?;
            slot.after = after;
        }
        let mut has_changed = slot.target != former_target;
        if step.symbol.is_some() {
            if has_changed {
                let key = Key { symbol: step.symbol, target: slot.target, allowance };
                slot.reads = self.look_up(key, id, meter)?;
            }
            let former_value = self.value_of(slot.fact);
            slot.fact = slot.reads.and_then(|entry| self.entries[entry.index()].fact);
            has_changed = self.value_of(slot.fact) != former_value;
        } else {
            slot.is_news |= has_changed;
        }
        self.slots[id.index()] = slot;
        Ok(has_changed)
    }

    /// The entry for `key`, with `reader` signed up for its changes; `None` if it is plainly bottom.
    fn look_up(
        &mut self,
        key: Key,
        reader: SlotId,
        meter: &mut Meter,
    ) -> Result<Option<EntryId>, Exhausted> {
        let level = key.symbol.and_then(|x| self.attractor.level(x));
        let is_too_early = matches!(key.allowance, Allowance::Rounds(round) if Some(round) < level);
        if is_too_early || key.target == self.values.bottom() {
            return Ok(None);
        }
        meter.spend(24)?;
        let id = match self.index.get(&key) {
            Some(&id) => id,
            None => {
                // What was true for the slot's former target stays true for a larger one.
                let Slot { target, fact, .. } = self.slots[reader.index()];
                let is_larger = fact.is_some() && self.values.implies(target, key.target, meter)?;
                meter.make_room(&self.index)?;
                let id = self.add_entry(key, fact.filter(|_| is_larger));
                self.index.insert(key, id);
                id
            }
        };
        let entry = &mut self.entries[id.index()];
        if entry.progress != Progress::Settled {
            self.readers.push((reader, entry.first_reader.replace(self.readers.len() as u32)));
            self.need(id);
        }
        Ok(Some(id))
    }

    /// Takes the new values of the rules with these `heads` into the entry's value.
    pub(super) fn combine(
        &mut self,
        id: EntryId,
        heads: &[SlotId],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let Entry { key, fact: earlier, .. } = self.entries[id.index()];
        let former = self.value_of(earlier);
        let (value, rules) = match key.symbol.map(|x| self.game.grammar.owner(x)) {
            _ if heads.is_empty() => (former, Vec::new()),
            Some(Player::Prover) => self.conjoin(id, former, meter)?,
            _ => self.disjoin(heads, former, meter)?,
        };
        heads.iter().for_each(|head| self.slots[head.index()].is_news = false);
        let is_top = value == self.values.top();
        self.entries[id.index()].progress =
            if is_top { Progress::Settled } else { Progress::Current };
        if value != former {
            let grounds = self.record_grounds(&rules);
            self.facts.push(Fact { entry: id, value, earlier, grounds });
            self.entries[id.index()].fact = Some(FactId::new(self.facts.len() - 1));
            self.announce(id);
        }
        Ok(())
    }

    /// `value` or any of the rules, with the heads of those that added to it.
    fn disjoin(
        &mut self,
        heads: &[SlotId],
        mut value: Family,
        meter: &mut Meter,
    ) -> Result<(Family, Vec<SlotId>), Exhausted> {
        let mut used = Vec::new();
        for &head in heads {
            let larger = self.values.or(value, self.slots[head.index()].target, meter)?;
            if std::mem::replace(&mut value, larger) != larger {
                used.push(head);
            }
        }
        Ok((value, used))
    }

    /// `value` or all the entry's allowed rules, with their heads.
    fn conjoin(
        &mut self,
        entry: EntryId,
        value: Family,
        meter: &mut Meter,
    ) -> Result<(Family, Vec<SlotId>), Exhausted> {
        meter.spend(self.entries[entry.index()].slots.len())?;
        let heads: Vec<_> = self.heads_of(entry).collect();
        let of_rules: Vec<_> = heads.iter().map(|head| self.slots[head.index()].target).collect();
        if of_rules.contains(&self.values.bottom()) {
            return Ok((value, heads));
        }
        let top = self.values.top();
        let all =
            of_rules.into_iter().try_fold(top, |all, rule| self.values.and(all, rule, meter))?;
        // Where `or` is the costly intersection, it is nearly always enough to compare.
        if self.values.is_complemented() && self.values.implies(value, all, meter)? {
            return Ok((all, heads));
        }
        Ok((self.values.or(value, all, meter)?, heads))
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

    fn record_grounds(&mut self, heads: &[SlotId]) -> Range<u32> {
        let mut grounds = std::mem::take(&mut self.grounds);
        let first = grounds.len() as u32;
        for &head in heads {
            grounds.push(Ground::Rule(self.program.step(self.slots[head.index()].step).rule));
            grounds.extend(self.tail_of(head).filter_map(|slot| slot.fact).map(Ground::Fact));
        }
        self.grounds = grounds;
        first..self.grounds.len() as u32
    }
}
