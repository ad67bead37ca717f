//! The order in which the table works.
//!
//! Work goes in waves: pass changes upwards, then evaluate the entries that were asked for in the
//! meantime. So the table grows breadth first, and shallow wins are found early. Targets grow as
//! it runs, which strands the entries for the old ones; a *sweep* finds what the questions still
//! need, and settles every entry that nothing can change any more.

use std::collections::BinaryHeap;

use super::families::Family;
use super::table::{EntryId, Progress, Root, SlotId, Table};
use crate::budget::{Exhausted, Meter};
use crate::game::Player;

#[derive(Default)]
pub(super) struct Agenda {
    sweep: u32,
    needed: Vec<EntryId>,
    /// Entries to evaluate in full.
    stale: Vec<EntryId>,
    /// Slots whose entry has changed. Later slots are deeper, and are read first.
    rising: BinaryHeap<SlotId>,
    /// The slot being read. A change to a deeper one waits for the next wave, or a cycle of
    /// entries could keep the questions waiting.
    reached: Option<SlotId>,
    next_wave: Vec<SlotId>,
}

impl Agenda {
    fn is_done(&self) -> bool {
        self.stale.is_empty() && self.rising.is_empty() && self.next_wave.is_empty()
    }
}

impl Table {
    /// Works on `roots` for a while. The time between returns grows with the table, so that
    /// calling this until all have a verdict costs a constant factor. After an error it can resume.
    pub(super) fn advance(&mut self, roots: &[&Root], meter: &mut Meter) -> Result<(), Exhausted> {
        let entries: Vec<_> = roots.iter().map(|root| root.entry).collect();
        let mut open = roots.iter().peekable();
        self.work(&entries, meter, |table| {
            while open.next_if(|root| table.verdict(root).is_some()).is_some() {}
            open.peek().is_none()
        })
    }

    /// The entry's value in the least fixed point.
    pub(super) fn solve(&mut self, entry: EntryId, meter: &mut Meter) -> Result<Family, Exhausted> {
        while self.entries[entry.index()].progress != Progress::Settled {
            self.work(&[entry], meter, |_| false)?;
        }
        Ok(self.value_of(self.entries[entry.index()].fact))
    }

    /// In a focused table, passes on every change below `root`, unless refuter wins it first.
    pub(super) fn stabilise(&mut self, root: &Root, meter: &mut Meter) -> Result<(), Exhausted> {
        self.begin(&[root.entry], meter)?;
        loop {
            self.agenda.stale.retain(|entry| !self.entries[entry.index()].slots.is_empty());
            if self.agenda.is_done() || self.verdict(root).is_some() {
                return Ok(());
            }
            self.wave(meter)?;
        }
    }

    fn work(
        &mut self,
        roots: &[EntryId],
        meter: &mut Meter,
        mut is_enough: impl FnMut(&Table) -> bool,
    ) -> Result<(), Exhausted> {
        if self.sweep(roots, meter)? {
            return Ok(());
        }
        let mut visits_left = 64 + 2 * self.agenda.needed.len();
        while visits_left > 0 {
            visits_left = visits_left.saturating_sub(self.wave(meter)?);
            if is_enough(self) {
                break;
            }
            if self.agenda.is_done() {
                self.settle(&[]);
                break;
            }
        }
        Ok(())
    }

    /// Works on `root` until it has a verdict.
    pub(super) fn finish(&mut self, root: &Root, meter: &mut Meter) -> Result<Player, Exhausted> {
        loop {
            match self.verdict(root) {
                Some(winner) => return Ok(winner),
                None => self.advance(&[root], meter)?,
            }
        }
    }

    /// Returns how many entries it visited.
    fn wave(&mut self, meter: &mut Meter) -> Result<usize, Exhausted> {
        let stale = std::mem::take(&mut self.agenda.stale);
        let mut visits = stale.len();
        for entry in stale {
            self.evaluate(entry, meter)?;
        }
        self.agenda.rising.extend(self.agenda.next_wave.drain(..));
        let mut heads = Vec::new();
        while let Some(&first) = self.agenda.rising.peek() {
            let owner = self.slots[first.index()].owner;
            let is_open = self.entries[owner.index()].progress != Progress::Settled;
            while let Some(slot) = self.pop_slot_of(owner) {
                if is_open {
                    heads.extend(self.propagate(slot, meter)?);
                }
            }
            if is_open {
                heads.reverse();
                self.combine(owner, &heads, meter)?;
                heads.clear();
            }
            visits += 1;
        }
        self.agenda.reached = None;
        Ok(visits)
    }

    fn pop_slot_of(&mut self, owner: EntryId) -> Option<SlotId> {
        self.agenda.rising.peek().filter(|slot| self.slots[slot.index()].owner == owner)?;
        self.agenda.reached = self.agenda.rising.pop();
        self.agenda.reached
    }

    /// Tells the readers of `entry` that its value has grown.
    pub(super) fn announce(&mut self, entry: EntryId) {
        let readers: Vec<_> = self.readers_of(entry).collect();
        for slot in readers {
            let owner = &mut self.entries[self.slots[slot.index()].owner.index()];
            if matches!(owner.progress, Progress::Stale | Progress::Settled) {
                continue;
            }
            if owner.needed_in != self.agenda.sweep {
                owner.progress = Progress::Stale;
                continue;
            }
            owner.progress = Progress::Waiting;
            let is_behind =
                self.agenda.reached.is_some_and(|at| at.index() < owner.slots.end as usize);
            if is_behind {
                self.agenda.next_wave.push(slot);
            } else {
                self.agenda.rising.push(slot);
            }
        }
    }

    /// Marks `entry`, and all that it reads, as needed.
    pub(super) fn need(&mut self, entry: EntryId) {
        let mut next = self.agenda.needed.len();
        self.mark(entry);
        while let Some(&entry) = self.agenda.needed.get(next) {
            for slot in self.slots_of(entry) {
                if let Some(read) = self.slots[slot.index()].reads {
                    self.mark(read);
                }
            }
            next += 1;
        }
    }

    fn mark(&mut self, id: EntryId) {
        let entry = &mut self.entries[id.index()];
        if entry.progress != Progress::Settled && entry.needed_in != self.agenda.sweep {
            entry.needed_in = self.agenda.sweep;
            self.agenda.needed.push(id);
            if entry.progress != Progress::Current {
                entry.progress = Progress::Stale;
                self.agenda.stale.push(id);
            }
        }
    }

    fn begin(&mut self, roots: &[EntryId], meter: &mut Meter) -> Result<(), Exhausted> {
        self.agenda = Agenda { sweep: self.agenda.sweep + 1, ..Agenda::default() };
        roots.iter().for_each(|&root| self.need(root));
        meter.spend(16 * self.agenda.needed.len())
    }

    /// Starts a new agenda from `roots`, and tells whether that settled one of them.
    fn sweep(&mut self, roots: &[EntryId], meter: &mut Meter) -> Result<bool, Exhausted> {
        self.begin(roots, meter)?;
        self.settle(&self.agenda.stale.clone());
        Ok(roots.iter().any(|root| self.entries[root.index()].progress == Progress::Settled))
    }

    /// Settles the needed entries that do not depend on one of `stale`.
    fn settle(&mut self, stale: &[EntryId]) {
        // A second mark, taken from the same counter, tells the entries that may still change.
        let (needed, unsettled) = (self.agenda.sweep, self.agenda.sweep + 1);
        let mut found = stale.to_vec();
        let mut next = 0;
        found.iter().for_each(|entry| self.entries[entry.index()].needed_in = unsettled);
        let mut owners = Vec::new();
        while let Some(&entry) = found.get(next) {
            owners.extend(self.readers_of(entry).map(|slot| self.slots[slot.index()].owner));
            for id in owners.drain(..) {
                if self.entries[id.index()].needed_in == needed {
                    self.entries[id.index()].needed_in = unsettled;
                    found.push(id);
                }
            }
            next += 1;
        }
        for id in std::mem::replace(&mut self.agenda.needed, found) {
            if self.entries[id.index()].needed_in == needed {
                self.entries[id.index()].progress = Progress::Settled;
            }
        }
        self.agenda.sweep = unsettled;
    }
}
