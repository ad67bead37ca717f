//! Growing the table only where the play goes.
//!
//! While refuter does not win yet, the table's values give prover a rule to play everywhere: one
//! that refuter does not win. A walk with these moves expands the entries that it runs into, and no
//! others. If it closes without reaching refuter's goal, it is a proof for prover. So the table
//! branches at refuter's choices, but at prover's only where her first choice fails.

use super::table::{EntryId, Progress, Root, SlotId, Table};
use super::walk::{Callee, Guide, Line, Walk};
use crate::budget::{Exhausted, Meter};
use crate::game::{Player, StateSet, StateSets, Symbol};
use crate::solve::Proof;

/// What a walk expands puts the values that guide it out of date. So it stops when it is this many
/// times as long as it was at its first expansion, and this many items more.
const PATIENCE: (usize, usize) = (4, 256);

impl Table {
    /// Brings the values up to date and makes one walk from `root`, which may yield prover's proof.
    /// `sets` only saves the walks from reading the same letters again.
    pub(super) fn focus(
        &mut self,
        root: &Root,
        form: &[Symbol],
        sets: &mut StateSets,
        meter: &mut Meter,
    ) -> Result<Option<Proof>, Exhausted> {
        self.stabilise(root, meter)?;
        if self.verdict(root) == Some(Player::Refuter) {
            return Ok(None);
        }
        let mut walk = Walk::new(&self.game, std::mem::take(sets));
        let outcome = self.walk(root, form, &mut walk, meter);
        *sets = walk.sets;
        outcome
    }

    fn walk(
        &mut self,
        root: &Root,
        form: &[Symbol],
        walk: &mut Walk,
        meter: &mut Meter,
    ) -> Result<Option<Proof>, Exhausted> {
        let call = walk.enter(form, Some(root.entry), &root.states, &mut self.guide());
        let mut limit = usize::MAX;
        while let Some(id) = walk.upcoming() {
            if id.index() >= limit {
                return Ok(None);
            }
            let called = walk.entry_called_by(walk.item(id));
            if let Some(entry) =
                called.filter(|entry| self.entries[entry.index()].progress == Progress::Stale)
            {
                self.evaluate(entry, meter)?;
                limit = limit.min(PATIENCE.0 * id.index() + PATIENCE.1);
            }
            walk.step(id, &mut self.guide(), meter)?;
        }
        let mut ends = walk.calls[call.index()].exits.keys().map(|&end| walk.sets.get(end));
        let is_safe = ends.all(|end| self.game.winner_at(end) == Player::Prover);
        if is_safe && walk.calls.values().all(|call| !call.lines.is_empty()) {
            return walk.invariant(call, &self.attractor, meter).map(Some);
        }
        assert!(limit < usize::MAX, "values that are up to date guide prover well");
        Ok(None)
    }

    fn guide(&self) -> impl Guide {
        |(_, entry): Callee, states: &StateSet| {
            self.lines(entry.expect("every line names its entries"), states)
        }
    }

    /// All of refuter's rules, or the simplest of prover's that refuter does not win from `states`.
    fn lines(&self, entry: EntryId, states: &StateSet) -> Vec<Line> {
        let rule_of = |head: SlotId| self.program.step(self.slots[head.index()].step).rule as usize;
        let line = |head| Line {
            rule: rule_of(head),
            entries: self.tail_of(head).filter_map(|slot| slot.reads).collect(),
        };
        let (grammar, heads) = (&self.game.grammar, self.heads_of(entry));
        let Some(x) =
            self.entries[entry.index()].key.symbol.filter(|&x| grammar.owner(x) == Player::Prover)
        else {
            return heads.map(line).collect();
        };
        let plays = |head: &SlotId| self.program.plays(&grammar.rules(x)[rule_of(*head)]);
        let safe = heads.filter(|head| !self.values.holds(self.slots[head.index()].target, states));
        Vec::from_iter(safe.min_by(|a, b| plays(a).total_cmp(&plays(b))).map(line))
    }
}
