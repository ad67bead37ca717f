//! Playing the grammar forwards, with prover's moves read off a table.
//!
//! A *call* is a non-terminal entered in one state set, and its *exits* are the state sets in which
//! it can end. Wherever a state set is at least as good for prover as one that has been there
//! before, that one *covers* it, and the walk does not follow it. A walk that *borrows* also uses a
//! call for other entries than its own, for as long as its exits keep out of their targets. So
//! recursion that breeds ever new targets need not breed calls.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::simplicity::Simplicity;
use crate::budget::{Exhausted, Meter};
use crate::game::{Goal, NonTerminal, Player, SetId, StateSets, id_type};
use crate::solve::lazy::table::{EntryId, Root, StepId, Table};

/// What a walk expands puts the values that guide it out of date. So it stops when it is this many
/// times as long as it was at its first expansion, and this many arrivals more.
const PATIENCE: (usize, usize) = (4, 256);

id_type!(CallId);
id_type!(StopId);

/// A non-terminal, and the entry that guides it. It has none while its target is bottom: as far as
/// the table knows, prover then wins however it ends.
type Callee = (NonTerminal, Option<EntryId>);

pub(super) struct Call {
    /// `None` for the question's form, which is the first call.
    pub(super) symbol: Option<NonTerminal>,
    entry: Option<EntryId>,
    pub(super) states: SetId,
    /// Each rule that is played, by its index, with the stop after its first letters.
    pub(super) rules: Vec<(usize, StopId)>,
    /// The stop that has its exits.
    pub(super) end: StopId,
    /// The stops at which it is made.
    callers: Vec<StopId>,
}

/// Where state sets arrive within a call: before a non-terminal of one of its rules, or at its end.
pub(super) struct Stop {
    pub(super) kind: StopKind,
    /// The sets that have arrived and were not covered then, each with its digest.
    pub(super) arrived: SmallVec<[(u64, SetId); 2]>,
    /// The calls that have been made for them.
    pub(super) calls: SmallVec<[CallId; 2]>,
}

#[derive(Clone, Copy)]
pub(super) enum StopKind {
    /// After the callee come the letters of `step`, and then the stop `next`.
    Before {
        callee: Callee,
        step: StepId,
        next: StopId,
    },
    End(CallId),
}

#[derive(Default)]
pub(super) struct Walk {
    pub(super) calls: Vec<Call>,
    pub(super) stops: Vec<Stop>,
}

impl Walk {
    /// Walks from `root`, whose entries must be up to date. `None` if it has expanded entries
    /// instead of closing, so that the table has something new to pass on.
    pub(super) fn closed(
        table: &mut Table,
        root: &Root,
        simplicity: &Simplicity,
        sets: &mut StateSets,
        borrows: bool,
        meter: &mut Meter,
    ) -> Result<Option<Walk>, Exhausted> {
        let (walk, calls_of, queue, uncalled, sent, owed) = Default::default();
        let states = sets.number(&root.states);
        let mut walker = Walker {
            table,
            simplicity,
            sets,
            walk,
            calls_of,
            queue,
            uncalled,
            sent,
            owed,
            borrows,
            is_safe: true,
        };
        walker.add_call(None, Some(root.entry), states);
        let (mut arrivals, mut limit) = (0, None);
        while let Some(Reverse((_, _, stop, states))) = walker.queue.pop() {
            meter.spend(32 + std::mem::take(&mut walker.owed) + walker.sets.take_work())?;
            if walker.is_covered(stop, states) {
                continue;
            }
            arrivals += 1;
            if limit.is_some_and(|limit| arrivals > limit) {
                return Ok(None);
            }
            walker.arrive(stop, states);
            while let Some((stop, states)) = walker.uncalled.pop() {
                if walker.call(stop, states, meter)? {
                    limit = limit.or(Some(PATIENCE.0 * arrivals + PATIENCE.1));
                }
            }
        }
        assert!(walker.is_safe || limit.is_some(), "values that are up to date guide prover well");
        Ok(walker.is_safe.then_some(walker.walk))
    }
}

struct Walker<'a> {
    table: &'a mut Table,
    simplicity: &'a Simplicity,
    sets: &'a mut StateSets,
    walk: Walk,
    /// Each non-terminal's calls, with the digest of the set that they are made from.
    calls_of: FxHashMap<NonTerminal, Vec<(u64, CallId)>>,
    /// Sets on their way to a stop: the worst for prover first, as they cover most, then the oldest.
    queue: BinaryHeap<Reverse<(usize, usize, StopId, SetId)>>,
    sent: usize,
    /// Sets that have arrived before a non-terminal, and have no call yet.
    uncalled: Vec<(StopId, SetId)>,
    /// Calls also serve other entries than their own.
    borrows: bool,
    /// No set has been found with which prover loses.
    is_safe: bool,
    /// Work that the meter has not heard of yet.
    owed: usize,
}

impl Walker<'_> {
    fn wants_more_states(&self) -> bool {
        match self.table.game().goal {
            Goal::Reject => true,
            Goal::Accept | Goal::Terminate => false,
        }
    }

    /// A word that has no bit which a covered set's lacks.
    fn digest(&self, states: SetId) -> u64 {
        let digest = self.sets.get(states).digest();
        if self.wants_more_states() { digest } else { !digest }
    }

    fn covers(&self, cover: SetId, states: SetId) -> bool {
        let (fewer, more) =
            if self.wants_more_states() { (cover, states) } else { (states, cover) };
        self.sets.get(fewer).is_subset(self.sets.get(more))
    }

    fn is_covered(&mut self, stop: StopId, states: SetId) -> bool {
        let (arrived, digest) = (&self.walk.stops[stop.index()].arrived, self.digest(states));
        self.owed += 8 + arrived.len() / 4;
        arrived.iter().any(|&(theirs, cover)| theirs & !digest == 0 && self.covers(cover, states))
    }

    /// Sends `states` along the letters of `step` to `stop`.
    fn send(&mut self, mut states: SetId, step: StepId, stop: StopId) {
        let (automaton, steps) = (&self.table.game().automaton, self.table.steps());
        for &letter in steps.letters(steps.get(step)) {
            states = self.sets.after(automaton, states, letter);
        }
        if !self.is_covered(stop, states) {
            let size = self.sets.get(states).len();
            let handicap = if self.wants_more_states() { size } else { usize::MAX - size };
            self.queue.push(Reverse((handicap, self.sent, stop, states)));
            self.sent += 1;
        }
    }

    /// Whether `exit` of `call` will do where `entry` guides.
    fn suits(&self, call: CallId, exit: SetId, entry: Option<EntryId>) -> bool {
        let other = entry.filter(|_| entry != self.walk.calls[call.index()].entry);
        let target = other.map(|entry| self.table.entries().key(entry).target);
        target.is_none_or(|target| !self.table.values().holds(target, self.sets.get(exit)))
    }

    /// Lets `caller` go on from an exit of `call`, or look for other calls if the exit will not do.
    fn resume(&mut self, caller: StopId, call: CallId, exit: SetId) {
        let StopKind::Before { callee: (_, entry), step, next } =
            self.walk.stops[caller.index()].kind
        else {
            unreachable!("an end makes no calls");
        };
        if self.suits(call, exit, entry) {
            return self.send(exit, step, next);
        }
        self.walk.calls[call.index()].callers.retain(|&other| other != caller);
        let stop = &mut self.walk.stops[caller.index()];
        stop.calls.retain(|other| *other != call);
        self.uncalled.extend(stop.arrived.iter().rev().map(|&(_, states)| (caller, states)));
    }

    /// Follows up a set that nothing covers.
    fn arrive(&mut self, stop: StopId, states: SetId) {
        let digest = self.digest(states);
        self.walk.stops[stop.index()].arrived.push((digest, states));
        let StopKind::End(call) = self.walk.stops[stop.index()].kind else {
            return self.uncalled.push((stop, states));
        };
        for caller in self.walk.calls[call.index()].callers.clone() {
            self.resume(caller, call, states);
        }
        if self.walk.calls[call.index()].symbol.is_none() {
            self.is_safe &= self.table.game().winner_at(self.sets.get(states)) == Player::Prover;
        }
    }

    /// Sees that `stop` makes a call that covers `states`. Tells whether that expanded an entry.
    fn call(&mut self, stop: StopId, states: SetId, meter: &mut Meter) -> Result<bool, Exhausted> {
        let Stop { kind: StopKind::Before { callee: (x, entry), .. }, ref calls, .. } =
            self.walk.stops[stop.index()]
        else {
            unreachable!("an end makes no calls");
        };
        let covers = |call: CallId| self.covers(self.walk.calls[call.index()].states, states);
        let (earlier, digest) =
            (self.calls_of.get(&x).map_or(&[][..], Vec::as_slice), self.digest(states));
        if calls.iter().any(|&call| covers(call)) {
            return meter.spend(4 * calls.len()).map(|()| false);
        }
        let mut work = 16 + earlier.len() / 4;
        let mut likely = earlier.iter().filter(|it| it.0 & !digest == 0).map(|it| it.1);
        let found = likely.find(|&call| {
            work += 32;
            (self.borrows || self.walk.calls[call.index()].entry == entry)
                && covers(call)
                && self.exits(call).iter().all(|&(_, exit)| self.suits(call, exit, entry))
        });
        meter.spend(work)?;
        let is_expanded = match entry.filter(|_| found.is_none()) {
            Some(entry) => self.table.refresh(entry, meter)?,
            None => false,
        };
        let call = found.unwrap_or_else(|| self.add_call(Some(x), entry, states));
        if found.is_none() {
            self.calls_of.entry(x).or_default().push((digest, call));
        }
        self.walk.stops[stop.index()].calls.push(call);
        self.walk.calls[call.index()].callers.push(stop);
        for at in 0..self.exits(call).len() {
            self.resume(stop, call, self.exits(call)[at].1);
        }
        Ok(is_expanded)
    }

    fn exits(&self, call: CallId) -> &[(u64, SetId)] {
        &self.walk.stops[self.walk.calls[call.index()].end.index()].arrived
    }

    fn add_call(
        &mut self,
        symbol: Option<NonTerminal>,
        entry: Option<EntryId>,
        states: SetId,
    ) -> CallId {
        let id = CallId::new(self.walk.calls.len());
        let (end, mut rules) = (self.add_stop(StopKind::End(id)), Vec::new());
        let steps = self.steps(symbol, entry, states);
        self.owed += 64 + 32 * steps.len();
        let mut next = end;
        for (step, reads) in steps.into_iter().rev() {
            match self.table.steps().get(step).symbol {
                Some(x) => {
                    next = self.add_stop(StopKind::Before { callee: (x, reads), step, next })
                }
                None => {
                    rules.push((self.table.steps().get(step).rule as usize, next));
                    self.send(states, step, std::mem::replace(&mut next, end));
                }
            }
        }
        self.is_safe &= !rules.is_empty();
        self.walk.calls.push(Call { symbol, entry, states, rules, end, callers: Vec::new() });
        id
    }

    fn add_stop(&mut self, kind: StopKind) -> StopId {
        self.walk.stops.push(Stop { kind, arrived: SmallVec::new(), calls: SmallVec::new() });
        StopId::new(self.walk.stops.len() - 1)
    }

    /// The steps of the rules that are played, each with the entry that it reads: all of refuter's,
    /// or the simplest of prover's that refuter does not win from `states`.
    fn steps(
        &mut self,
        symbol: Option<NonTerminal>,
        entry: Option<EntryId>,
        states: SetId,
    ) -> Vec<(StepId, Option<EntryId>)> {
        let unguided = symbol.filter(|_| entry.is_none()).map_or(0..0, |x| self.table.steps_of(x));
        let (table, grammar) = (&*self.table, &self.table.game().grammar);
        let slots = entry.into_iter().flat_map(|entry| table.entries().slots(entry));
        let slots =
            slots.map(|slot| table.entries().slot(slot)).map(|it| (it.step, it.reads, it.before));
        let all = slots.chain(
            unguided.map(|step| (StepId::new(step as usize), None, table.values().bottom())),
        );
        let Some(x) = symbol.filter(|&x| grammar.owner(x) == Player::Prover) else {
            return all.map(|(step, reads, _)| (step, reads)).collect();
        };
        let all = Vec::from_iter(all);
        let is_safe = |&&(step, _, value): &&(StepId, _, _)| {
            table.steps().get(step).symbol.is_none()
                && !table.values().holds(value, self.sets.get(states))
        };
        let rule_of = |step| table.steps().get(step).rule as usize;
        let plays = |&rule: &usize| self.simplicity.plays(&grammar.rules(x)[rule]);
        let safe = all.iter().filter(is_safe).map(|&(step, ..)| rule_of(step));
        let chosen = safe.min_by(|a, b| plays(a).total_cmp(&plays(b)));
        let played = all.iter().filter(|&&(step, ..)| Some(rule_of(step)) == chosen);
        played.map(|&(step, reads, _)| (step, reads)).collect()
    }
}
