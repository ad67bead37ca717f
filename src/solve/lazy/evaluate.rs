//! Bringing an entry of the table up to date: reading its slots, and combining its rules.

use std::ops::Range;

use super::families::Family;
use super::table::{
    Allowance, Entry, EntryId, Fact, FactId, Ground, Key, Progress, Slot, SlotId, Table,
};
use crate::budget::{Exhausted, Meter};
use crate::game::Player;

impl Table {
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
            if has_changed || (self.is_focused && slot.reads.is_none()) {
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
        if is_too_early || (key.target == self.values.bottom() && !self.is_focused) {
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
