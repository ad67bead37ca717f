//! Which entries are up to date, and the order in which the table works on the others.
//!
//! Work goes in *waves*: evaluate the entries that were asked for, then pass changes upwards. So the
//! table grows breadth first, and shallow wins are found early. Targets grow as it runs, which
//! strands the entries for the old ones. A *sweep* starts a new agenda from the entries that the
//! questions still need, and settles those that nothing can change any more.
//!
//! # The protocol
//!
//! A value is always a lower bound, so refuter's wins are sound at any time. Prover's wins rest on
//! `Settled`, and so on the following. Only [`Agenda::shift`] changes an entry's progress, and debug
//! builds check there that the change is one of these.
//!
//! | From | To | When |
//! |---|---|---|
//! | (new) | `Stale` | a slot or a question looks the entry up |
//! | `Stale`, `Waiting` | `Current` | its slots have been read and its rules combined |
//! | `Stale`, `Waiting` | `Settled` | the same, and its value is top, which cannot grow |
//! | `Current`, `Waiting` | `Waiting` | an entry that it reads has grown, and a question needs it |
//! | `Current`, `Waiting` | `Stale` | the same, but none needs it, so the change is not queued |
//! | `Waiting` | `Stale` | a sweep has dropped the queue that held its slots |
//! | `Current` | `Settled` | all that it reads, directly or not, is `Current` or `Settled` |

use std::collections::BinaryHeap;

use super::entries::{Entries, EntryId, SlotId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    /// All its slots must be read.
    Stale,
    /// Its slots are up to date, but for those in the queue.
    Waiting,
    /// Each slot holds the present value of the entry that it reads, and the value covers them.
    Current,
    /// The value is that of the least fixed point.
    Settled,
}

#[derive(Clone, Copy)]
struct Standing {
    progress: Progress,
    /// The last sweep that found a question to need the entry.
    needed_in: u32,
}

#[derive(Default)]
pub(super) struct Agenda {
    standings: Vec<Standing>,
    sweep: u32,
    needed: Vec<EntryId>,
    /// Entries to evaluate in full.
    stale: Vec<EntryId>,
    /// Slots whose entry has changed. Later slots are deeper, and are read first.
    rising: BinaryHeap<SlotId>,
    /// A slot of the entry being read. A change to it or to a deeper one waits for the next
    /// wave, or a cycle of entries could keep the questions waiting.
    reached: Option<SlotId>,
    next_wave: Vec<SlotId>,
}

impl Agenda {
    pub(super) fn progress(&self, entry: EntryId) -> Progress {
        self.standings[entry.index()].progress
    }

    fn shift(&mut self, entry: EntryId, to: Progress) {
        use Progress::{Current, Settled, Stale, Waiting};
        let from = std::mem::replace(&mut self.standings[entry.index()].progress, to);
        debug_assert!(
            matches!(
                (from, to),
                (Stale | Waiting, Current | Settled)
                    | (Current | Waiting, Waiting | Stale)
                    | (Current, Settled)
            ),
            "the protocol has no step from {from:?} to {to:?}"
        );
    }

    /// Takes note of the entry that was added last.
    pub(super) fn add(&mut self, entry: EntryId) {
        debug_assert_eq!(entry.index(), self.standings.len());
        self.standings.push(Standing { progress: Progress::Stale, needed_in: 0 });
    }

    /// Notes that the entry's slots have been read and its rules combined.
    pub(super) fn evaluated(&mut self, entry: EntryId, is_top: bool) {
        self.shift(entry, if is_top { Progress::Settled } else { Progress::Current });
    }

    /// Tells the readers of `entry` that its value has grown.
    pub(super) fn announce(&mut self, entries: &Entries, entry: EntryId) {
        for slot in entries.readers(entry) {
            let owner = entries.slot(slot).owner;
            match self.standings[owner.index()] {
                Standing { progress: Progress::Stale | Progress::Settled, .. } => {}
                Standing { needed_in, .. } if needed_in != self.sweep => {
                    self.shift(owner, Progress::Stale)
                }
                _ => {
                    self.shift(owner, Progress::Waiting);
                    match self.reached.is_some() && self.reached <= entries.slots(owner).next_back()
                    {
                        true => self.next_wave.push(slot),
                        false => self.rising.push(slot),
                    }
                }
            }
        }
    }

    /// Marks `entry`, and all that it reads, as needed.
    pub(super) fn need(&mut self, entries: &Entries, entry: EntryId) {
        let mut next = self.needed.len();
        self.mark(entry);
        while let Some(&entry) = self.needed.get(next) {
            entries
                .slots(entry)
                .filter_map(|slot| entries.slot(slot).reads)
                .for_each(|it| self.mark(it));
            next += 1;
        }
    }

    fn mark(&mut self, entry: EntryId) {
        let Standing { progress, needed_in } = self.standings[entry.index()];
        if progress == Progress::Settled || needed_in == self.sweep {
            return;
        }
        self.standings[entry.index()].needed_in = self.sweep;
        self.needed.push(entry);
        if progress == Progress::Waiting {
            self.shift(entry, Progress::Stale);
        }
        self.stale.extend((progress != Progress::Current).then_some(entry));
    }

    /// Drops the queues, and starts again from what `roots` need. Returns how many entries that is.
    pub(super) fn sweep(&mut self, entries: &Entries, roots: &[EntryId]) -> usize {
        let standings = std::mem::take(&mut self.standings);
        *self = Agenda { standings, sweep: self.sweep + 1, ..Agenda::default() };
        roots.iter().for_each(|&root| self.need(entries, root));
        self.needed.len()
    }

    /// Settles the needed entries that do not depend on a stale one, and returns them. No slot may
    /// be queued.
    pub(super) fn settle(&mut self, entries: &Entries) -> Vec<EntryId> {
        debug_assert!(self.rising.is_empty() && self.next_wave.is_empty());
        // A second mark, taken from the same counter, tells the entries that may still change.
        let (needed, unsettled) = (self.sweep, self.sweep + 1);
        let (mut found, mut next) = (self.stale.clone(), 0);
        found.iter().for_each(|entry| self.standings[entry.index()].needed_in = unsettled);
        while let Some(&entry) = found.get(next) {
            for owner in entries.readers(entry).map(|slot| entries.slot(slot).owner) {
                if self.standings[owner.index()].needed_in == needed {
                    self.standings[owner.index()].needed_in = unsettled;
                    found.push(owner);
                }
            }
            next += 1;
        }
        let mut settled = std::mem::replace(&mut self.needed, found);
        settled.retain(|entry| {
            let Standing { progress, needed_in } = self.standings[entry.index()];
            needed_in == needed && progress != Progress::Settled
        });
        for &entry in &settled {
            debug_assert_eq!(self.progress(entry), Progress::Current);
            self.shift(entry, Progress::Settled);
        }
        self.sweep = unsettled;
        settled
    }

    pub(super) fn needed_count(&self) -> usize {
        self.needed.len()
    }

    pub(super) fn is_done(&self) -> bool {
        self.stale.is_empty() && self.rising.is_empty() && self.next_wave.is_empty()
    }

    /// Leaves to the caller the stale entries that have no slots yet, and forgets those that it
    /// has evaluated.
    pub(super) fn keep_expanded(&mut self, entries: &Entries) {
        let is_stale = |entry: EntryId| self.standings[entry.index()].progress == Progress::Stale;
        self.stale.retain(|&entry| is_stale(entry) && entries.is_expanded(entry));
    }

    /// Begins a wave, with the entries that are to be evaluated in full.
    pub(super) fn begin_wave(&mut self) -> Vec<EntryId> {
        self.rising.extend(self.next_wave.drain(..));
        std::mem::take(&mut self.stale)
    }

    /// The wave's next entry, with its queued slots put into `slots`, deepest first.
    pub(super) fn next_in_wave(
        &mut self,
        entries: &Entries,
        slots: &mut Vec<SlotId>,
    ) -> Option<EntryId> {
        self.reached = self.rising.peek().copied();
        let owner = entries.slot(self.reached?).owner;
        slots.clear();
        while self.rising.peek().is_some_and(|&slot| entries.slot(slot).owner == owner) {
            slots.extend(self.rising.pop());
        }
        Some(owner)
    }
}
