//! Evaluating entries until their values are the least fixed point, or show refuter's win.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::agenda::{Agenda, Progress};
use super::entries::{Citation, Entries, EntryId, FactId, Key, Slot, SlotId};
use super::steps::Steps;
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, NonTerminal, Player, StateSet, Symbol};
use crate::solve::Attractor;
use crate::solve::lazy::families::{Family, Values};

type Heads = SmallVec<[SlotId; 8]>;

/// Whether refuter wins a form from some state set.
#[derive(Clone)]
pub(crate) struct Root {
    pub(crate) entry: EntryId,
    pub(crate) states: StateSet,
}

/// Every method that takes a meter can be called again after an error, and loses little work.
pub(crate) struct Table {
    game: Arc<Game>,
    attractor: Arc<Attractor>,
    values: Values,
    steps: Steps,
    entries: Entries,
    agenda: Agenda,
}

/// Looking at the table.
impl Table {
    pub(crate) fn new(game: Arc<Game>, attractor: Arc<Attractor>, values: Values) -> Self {
        let (steps, entries, agenda) =
            (Steps::new(&game.grammar), Entries::default(), Agenda::default());
        Table { game, attractor, values, steps, entries, agenda }
    }

    pub(crate) fn game(&self) -> &Game {
        &self.game
    }

    pub(crate) fn attractor(&self) -> &Attractor {
        &self.attractor
    }

    pub(crate) fn values(&self) -> &Values {
        &self.values
    }

    pub(crate) fn steps(&self) -> &Steps {
        &self.steps
    }

    pub(crate) fn entries(&self) -> &Entries {
        &self.entries
    }

    pub(crate) fn value(&self, entry: EntryId) -> Family {
        self.value_of(self.entries.latest_fact(entry))
    }

    fn value_of(&self, fact: Option<FactId>) -> Family {
        fact.map_or(self.values.bottom(), |fact| self.entries.fact(fact).value)
    }

    pub(crate) fn verdict(&self, root: &Root) -> Option<Player> {
        if self.values.holds(self.value(root.entry), &root.states) {
            return Some(Player::Refuter);
        }
        (self.agenda.progress(root.entry) == Progress::Settled).then_some(Player::Prover)
    }

    /// The first slot of each of the entry's rules.
    pub(crate) fn heads(&self, entry: EntryId) -> impl Iterator<Item = SlotId> {
        let is_head =
            |&slot: &SlotId| self.steps.get(self.entries.slot(slot).step).symbol.is_none();
        self.entries.slots(entry).filter(is_head)
    }

    /// The slots of the non-terminals in the rule with this head.
    pub(crate) fn tail(&self, head: SlotId) -> impl Iterator<Item = &Slot> {
        let slot = |at| self.entries.slot(SlotId::new(at));
        let before_each =
            (head.index()..).take_while(move |&at| !self.steps.get(slot(at).step).is_last);
        before_each.map(move |at| slot(at + 1))
    }
}

/// Asking questions, and working on them.
impl Table {
    /// Poses a question. Refuter must be able to end `form`. With a `round`, it asks whether she
    /// wins with the approximants of that round.
    pub(crate) fn ask(
        &mut self,
        states: &StateSet,
        form: &[Symbol],
        round: Option<u32>,
        meter: &mut Meter,
    ) -> Result<Root, Exhausted> {
        // The form is a rule of its own, which must not use up a round.
        let (target, round) = (self.goal(meter)?, round.map(|round| round + 1));
        Ok(Root { entry: self.add_form(form, target, round, meter)?, states: states.clone() })
    }

    pub(crate) fn goal(&mut self, meter: &mut Meter) -> Result<Family, Exhausted> {
        self.values.goal(meter)
    }

    /// V(`symbol`, `target`) in the least fixed point.
    pub(crate) fn before(
        &mut self,
        symbol: Symbol,
        target: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        match symbol {
            Symbol::Letter(letter) => return self.values.before(&[letter], target, meter),
            Symbol::NonTerminal(x) if self.attractor.level(x).is_none() => {
                return Ok(self.values.bottom());
            }
            Symbol::NonTerminal(_) => {}
        }
        let entry = self.add_form(&[symbol], target, None, meter)?;
        while self.agenda.progress(entry) != Progress::Settled {
            self.work(&[entry], meter, |_| false)?;
        }
        Ok(self.value(entry))
    }

    /// Works on `roots` for a while. The time between returns grows with the table, so that
    /// calling this until all have a verdict costs a constant factor.
    pub(crate) fn advance(&mut self, roots: &[&Root], meter: &mut Meter) -> Result<(), Exhausted> {
        let entries: Vec<_> = roots.iter().map(|root| root.entry).collect();
        let mut open = roots.iter().peekable();
        self.work(&entries, meter, |table| {
            while open.next_if(|root| table.verdict(root).is_some()).is_some() {}
            open.peek().is_none()
        })
    }

    /// Starts a new agenda from what `roots` need, and returns how many entries that is.
    pub(crate) fn sweep(
        &mut self,
        roots: &[EntryId],
        meter: &mut Meter,
    ) -> Result<usize, Exhausted> {
        let needed = self.agenda.sweep(&self.entries, roots);
        meter.spend(32 * needed).map(|()| needed)
    }

    /// Passes on every change, unless refuter wins `root` first. It expands no entry and settles
    /// none, so the caller decides where the table grows: see [`Self::refresh`]. There must have
    /// been a [`Self::sweep`] with this root since the last error.
    pub(crate) fn pass_on_changes(
        &mut self,
        root: &Root,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        loop {
            self.agenda.keep_expanded(&self.entries);
            if self.agenda.is_done() || self.verdict(root).is_some() {
                return Ok(());
            }
            self.wave(meter)?;
        }
    }

    /// Evaluates the entry if it is stale, as a new one is, and tells whether it was.
    pub(crate) fn refresh(&mut self, entry: EntryId, meter: &mut Meter) -> Result<bool, Exhausted> {
        let is_stale = self.agenda.progress(entry) == Progress::Stale;
        if is_stale {
            self.evaluate(entry, meter)?;
        }
        Ok(is_stale)
    }

    /// The ids of the steps in the rules of `x`.
    pub(crate) fn steps_of(&mut self, x: NonTerminal) -> Range<u32> {
        self.steps.of_rules(&self.game.grammar, &self.attractor, x)
    }

    fn add_form(
        &mut self,
        form: &[Symbol],
        target: Family,
        round: Option<u32>,
        meter: &Meter,
    ) -> Result<EntryId, Exhausted> {
        let entry = self.entries.add(Key { symbol: None, target, round }, None, meter)?;
        self.agenda.add(entry);
        self.entries.expand(entry, self.steps.of_form(form), self.values.bottom());
        Ok(entry)
    }

    fn work(
        &mut self,
        roots: &[EntryId],
        meter: &mut Meter,
        mut is_enough: impl FnMut(&Table) -> bool,
    ) -> Result<(), Exhausted> {
        self.sweep(roots, meter)?;
        self.settle();
        if roots.iter().any(|&root| self.agenda.progress(root) == Progress::Settled) {
            return Ok(());
        }
        let mut visits_left = 64 + 2 * self.agenda.needed_count();
        while visits_left > 0 {
            visits_left = visits_left.saturating_sub(self.wave(meter)?);
            if is_enough(self) {
                break;
            }
            if self.agenda.is_done() {
                self.settle();
                break;
            }
        }
        Ok(())
    }

    fn settle(&mut self) {
        let settled = self.agenda.settle(&self.entries);
        let is_final = |slot| {
            let &Slot { reads, fact, is_news, .. } = self.entries.slot(slot);
            let is_read = |it| {
                self.agenda.progress(it) == Progress::Settled
                    && self.value(it) == self.value_of(fact)
            };
            !is_news && reads.is_none_or(is_read)
        };
        debug_assert!(
            settled.into_iter().flat_map(|entry| self.entries.slots(entry)).all(is_final),
            "a settled entry has read the final value of all that it depends on"
        );
    }

    /// Returns how many entries it visited.
    fn wave(&mut self, meter: &mut Meter) -> Result<usize, Exhausted> {
        let stale = self.agenda.begin_wave();
        let (mut visits, mut slots) = (stale.len(), Vec::new());
        for entry in stale {
            self.evaluate(entry, meter)?;
        }
        while let Some(entry) = self.agenda.next_in_wave(&self.entries, &mut slots) {
            visits += 1;
            if self.agenda.progress(entry) != Progress::Settled {
                let mut heads = Heads::new();
                for &slot in &slots {
                    heads.extend(self.propagate(slot, meter)?);
                }
                self.combine(entry, heads, meter)?;
            }
        }
        Ok(visits)
    }
}

/// Evaluating one entry.
impl Table {
    /// Reads all the rules of an entry, giving it slots if it has none.
    fn evaluate(&mut self, entry: EntryId, meter: &mut Meter) -> Result<(), Exhausted> {
        if let Some(x) = self.entries.key(entry).symbol.filter(|_| !self.entries.is_expanded(entry))
        {
            let steps = self.steps_of(x);
            self.entries.expand(entry, steps, self.values.bottom());
        }
        let mut heads = Heads::new();
        for slot in self.entries.slots(entry).rev() {
            self.read(slot, meter)?;
            heads.extend(self.entries.slot(slot).is_news.then_some(slot));
        }
        self.combine(entry, heads, meter)
    }

    /// Reads `slot` again, and the slots to its left for as long as that changes them. Returns the
    /// rule's head if the change got that far.
    fn propagate(
        &mut self,
        mut slot: SlotId,
        meter: &mut Meter,
    ) -> Result<Option<SlotId>, Exhausted> {
        while self.read(slot, meter)? {
            if self.entries.slot(slot).is_news {
                return Ok(Some(slot));
            }
            slot = SlotId::new(slot.index() - 1);
        }
        Ok(None)
    }

    /// Brings one slot up to date, and tells whether its value changed.
    fn read(&mut self, id: SlotId, meter: &mut Meter) -> Result<bool, Exhausted> {
        meter.spend(8)?;
        let former = *self.entries.slot(id);
        let (mut slot, step, owner) =
            (former, self.steps.get(former.step), self.entries.key(former.owner));
        slot.after = match step.is_last {
            true => owner.target,
            false => self.value_of(self.entries.slot(SlotId::new(id.index() + 1)).fact),
        };
        if slot.after != former.after {
            slot.before = self.values.before(self.steps.letters(step), slot.after, meter)?;
        }
        let mut has_changed = slot.before != former.before;
        if step.symbol.is_some() {
            if has_changed {
                let round = owner.round.map(|round| round - 1);
                slot.reads = self.look_up(
                    Key { symbol: step.symbol, target: slot.before, round },
                    id,
                    meter,
                )?;
            }
            slot.fact = slot.reads.and_then(|entry| self.entries.latest_fact(entry));
            has_changed = self.value_of(slot.fact) != self.value_of(former.fact);
        } else {
            slot.is_news |= has_changed;
        }
        *self.entries.slot_mut(id) = slot;
        Ok(has_changed)
    }

    /// The entry for `key`, with `reader` signed up for its changes; `None` if it is plainly bottom.
    fn look_up(
        &mut self,
        key: Key,
        reader: SlotId,
        meter: &mut Meter,
    ) -> Result<Option<EntryId>, Exhausted> {
        let is_too_early =
            key.round.is_some() && key.round < key.symbol.and_then(|x| self.attractor.level(x));
        if is_too_early || key.target == self.values.bottom() {
            return Ok(None);
        }
        meter.spend(24)?;
        let entry = match self.entries.find(key) {
            Some(entry) => entry,
            None => {
                // What was true for the slot's former target stays true for a larger one.
                let &Slot { before, fact, .. } = self.entries.slot(reader);
                let is_larger = fact.is_some() && self.values.implies(before, key.target, meter)?;
                let entry = self.entries.add(key, fact.filter(|_| is_larger), meter)?;
                self.agenda.add(entry);
                entry
            }
        };
        if self.agenda.progress(entry) != Progress::Settled {
            self.entries.add_reader(entry, reader);
            self.agenda.need(&self.entries, entry);
        }
        Ok(Some(entry))
    }

    /// Takes the new values of the rules with these `heads`, last first, into the entry's value.
    fn combine(
        &mut self,
        entry: EntryId,
        heads: Heads,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let former = self.value(entry);
        let (value, used) = match self.entries.key(entry).symbol.map(|x| self.game.grammar.owner(x))
        {
            _ if heads.is_empty() => (former, Heads::new()),
            Some(Player::Prover) => self.conjoin(entry, former, meter)?,
            Some(Player::Refuter) | None => self.disjoin(&heads, former, meter)?,
        };
        heads.iter().for_each(|&head| self.entries.slot_mut(head).is_news = false);
        self.agenda.evaluated(entry, value == self.values.top());
        if value != former {
            let mut citations = SmallVec::<[Citation; 16]>::new();
            for head in used {
                citations.push(Citation::Rule(self.steps.get(self.entries.slot(head).step).rule));
                citations.extend(self.tail(head).filter_map(|slot| slot.fact).map(Citation::Fact));
            }
            self.entries.grow(entry, value, &citations);
            self.agenda.announce(&self.entries, entry);
        }
        Ok(())
    }

    /// `value` or any of the rules, with the heads of those that added to it.
    fn disjoin(
        &mut self,
        heads: &[SlotId],
        mut value: Family,
        meter: &mut Meter,
    ) -> Result<(Family, Heads), Exhausted> {
        let mut used = Heads::new();
        for &head in heads.iter().rev() {
            let larger = self.values.or(value, self.entries.slot(head).before, meter)?;
            used.extend((std::mem::replace(&mut value, larger) != larger).then_some(head));
        }
        Ok((value, used))
    }

    /// `value` or all the entry's rules, with their heads.
    fn conjoin(
        &mut self,
        entry: EntryId,
        value: Family,
        meter: &mut Meter,
    ) -> Result<(Family, Heads), Exhausted> {
        let heads: Heads = self.heads(entry).collect();
        meter.spend(2 * heads.len())?;
        let mut of_rules = heads.iter().map(|&head| self.entries.slot(head).before);
        if of_rules.clone().any(|rule| rule == self.values.bottom()) {
            return Ok((value, heads));
        }
        let all =
            of_rules.try_fold(self.values.top(), |all, rule| self.values.and(all, rule, meter))?;
        // Where `or` multiplies lists out, it is nearly always enough to compare.
        if self.values.is_or_costly() && self.values.implies(value, all, meter)? {
            return Ok((all, heads));
        }
        Ok((self.values.or(value, all, meter)?, heads))
    }
}
