//! Playing the grammar forwards, with prover's moves read off a table.
//!
//! A *call* is a non-terminal entered in one state set, and its *exits* are the state sets in which
//! it can end. Wherever a state set is at least as good for prover as one that has been there
//! before, that one *covers* it, and the walk does not follow it.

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
        meter: &mut Meter,
    ) -> Result<Option<Walk>, Exhausted> {
        let (walk, calls_of, queue) = Default::default();
        let states = sets.number(&root.states);
        let mut walker =
            Walker { table, simplicity, sets, walk, calls_of, queue, sent: 0, owed: 0 };
        let (mut is_safe, mut arrivals, mut limit) =
            (walker.call(None, Some(root.entry), states), 0, None);
        while let Some(Reverse((_, _, stop, states))) = walker.queue.pop() {
            meter.spend(32 + std::mem::take(&mut walker.owed) + walker.sets.take_work())?;
            if walker.is_covered(stop, states) {
                continue;
            }
            arrivals += 1;
            if limit.is_some_and(|limit| arrivals > limit) {
                return Ok(None);
            }
            if let StopKind::Before { callee: (_, Some(entry)), .. } =
                walker.walk.stops[stop.index()].kind
                && walker.table.refresh(entry, meter)?
            {
                limit = limit.or(Some(PATIENCE.0 * arrivals + PATIENCE.1));
            }
            is_safe &= walker.arrive(stop, states);
        }
        assert!(is_safe || limit.is_some(), "values that are up to date guide prover well");
        Ok(is_safe.then_some(walker.walk))
    }
}

struct Walker<'a> {
    table: &'a mut Table,
    simplicity: &'a Simplicity,
    sets: &'a mut StateSets,
    walk: Walk,
    /// Each callee's calls, with the digest of the set that they are made from.
    calls_of: FxHashMap<Callee, Vec<(u64, CallId)>>,
    /// Sets on their way to a stop: the worst for prover first, as they cover most, then the oldest.
    queue: BinaryHeap<Reverse<(usize, usize, StopId, SetId)>>,
    sent: usize,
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

    /// Lets `caller` go on from an exit of a call that it has made.
    fn resume(&mut self, caller: StopId, exit: SetId) {
        if let StopKind::Before { step, next, .. } = self.walk.stops[caller.index()].kind {
            self.send(exit, step, next);
        }
    }

    /// Follows up a set that nothing covers. Returns `false` if prover is found to lose with it.
    fn arrive(&mut self, stop: StopId, states: SetId) -> bool {
        let digest = self.digest(states);
        self.walk.stops[stop.index()].arrived.push((digest, states));
        let callee = match self.walk.stops[stop.index()].kind {
            StopKind::Before { callee, .. } => callee,
            StopKind::End(call) => {
                for at in 0..self.walk.calls[call.index()].callers.len() {
                    self.resume(self.walk.calls[call.index()].callers[at], states);
                }
                return call.index() > 0
                    || self.table.game().winner_at(self.sets.get(states)) == Player::Prover;
            }
        };
        let earlier = self.calls_of.get(&callee).map_or(&[][..], Vec::as_slice);
        self.owed += 16 + earlier.len() / 4;
        let covering = earlier.iter().find(|&&(theirs, call)| {
            theirs & !digest == 0 && self.covers(self.walk.calls[call.index()].states, states)
        });
        let Some(&(_, call)) = covering else {
            let call = CallId::new(self.walk.calls.len());
            self.calls_of.entry(callee).or_default().push((digest, call));
            let has_a_rule = self.call(Some(callee.0), callee.1, states);
            self.link(stop, call);
            return has_a_rule;
        };
        self.link(stop, call);
        true
    }

    fn link(&mut self, caller: StopId, call: CallId) {
        if self.walk.stops[caller.index()].calls.contains(&call) {
            return;
        }
        self.walk.stops[caller.index()].calls.push(call);
        self.walk.calls[call.index()].callers.push(caller);
        let end = self.walk.calls[call.index()].end;
        for at in 0..self.walk.stops[end.index()].arrived.len() {
            self.resume(caller, self.walk.stops[end.index()].arrived[at].1);
        }
    }

    /// Adds a call, and tells whether it has a rule to play.
    fn call(&mut self, symbol: Option<NonTerminal>, entry: Option<EntryId>, states: SetId) -> bool {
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
        let has_a_rule = !rules.is_empty();
        self.walk.calls.push(Call { symbol, states, rules, end, callers: Vec::new() });
        has_a_rule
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
