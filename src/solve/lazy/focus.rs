//! Growing the table only where the play goes.
//!
//! While refuter does not win yet, the table's values give prover a rule to play everywhere: one
//! that refuter does not win. A walk with these moves either runs into entries that have not been
//! expanded, and then only those are; or it closes, and is a proof for prover. So the table
//! branches at refuter's choices, but at prover's only where her first choice fails.

use indexmap::IndexSet;

use super::table::{EntryId, Root, SlotId, Table};
use super::walk::{Line, Walk};
use crate::budget::{Exhausted, Meter};
use crate::game::{Player, StateSet, StateSets, Symbol};
use crate::solve::Proof;

impl Table {
    /// Expands the entries that one walk from `root` runs into, or returns prover's proof if there
    /// are none. `sets` only saves the walks from reading the same letters again.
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
        let mut frontier = IndexSet::new();
        let outcome = self.walk(root, form, &mut walk, &mut frontier, meter);
        *sets = walk.sets;
        let proof = outcome?;
        frontier.into_iter().for_each(|entry| self.expand(entry));
        Ok(proof)
    }

    fn walk(
        &self,
        root: &Root,
        form: &[Symbol],
        walk: &mut Walk,
        frontier: &mut IndexSet<EntryId>,
        meter: &mut Meter,
    ) -> Result<Option<Proof>, Exhausted> {
        let call = walk.enter(form, Some(root.entry), &root.states, &mut |_, states: &StateSet| {
            self.lines(root.entry, states)
        });
        // Once the walk has found work, it goes on for a while to find more, but not for long.
        let mut patience = usize::MAX;
        while let Some(id) = walk.upcoming().filter(|id| id.index() < patience) {
            let guide = &mut |(_, entry): (_, Option<EntryId>), states: &StateSet| {
                let entry = entry.expect("every line names its entries");
                if self.entries[entry.index()].slots.is_empty() {
                    frontier.insert(entry);
                }
                self.lines(entry, states)
            };
            walk.step(id, guide, meter)?;
            if !frontier.is_empty() {
                patience = patience.min(4 * id.index() + 1024);
            }
        }
        if !frontier.is_empty() {
            return Ok(None);
        }
        let mut ends = walk.calls[call.index()].exits.keys().map(|&end| walk.sets.get(end));
        assert!(
            ends.all(|end| self.game.winner_at(end) == Player::Prover),
            "stable values guide prover well"
        );
        walk.invariant(call, &self.attractor, meter).map(Some)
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
