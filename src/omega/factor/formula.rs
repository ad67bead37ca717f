//! The automaton of a guarantee or a recurrence.
//!
//! A state holds what the formula still demands. A guarantee holds once that is true. A recurrence
//! also notes the guarantees that are due at some moment, sets its mark when all those are met, and
//! notes the next. It holds if its mark recurs.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::interface::{Factor, Outlook, Remainder};
use super::progression::Progression;
use crate::budget::{Exhausted, Meter};
use crate::game::ensure::{Atom, Moment};
use crate::omega::bdd::{Bdd, Bdds};
use crate::omega::formula::{Formula, Formulas, Node};
use crate::omega::owed::as_formula;

/// With more atoms than this, a step is rarely asked for twice.
const MOST_ATOMS_CACHED: usize = 16;

#[derive(Clone, Copy, Debug)]
enum Kind {
    Guarantee,
    /// `G F x`, which always demands the same. It holds `F x`.
    Limit(Bdd),
    Recurrence,
}

#[derive(Clone, Copy, Debug)]
struct State {
    demand: Bdd,
    /// What is left of the guarantees that were noted.
    noted: Bdd,
    /// The state that notes the guarantees due now instead.
    afresh: u32,
    outlook: Outlook,
}

#[derive(Debug)]
pub(in crate::omega) struct FormulaFactor {
    kind: Kind,
    progression: Progression,
    mark: usize,
    open: Outlook,
    atoms: Vec<Atom>,
    /// By the keys of the demand, of its guarantees, and of those noted.
    states: IndexMap<[Bdd; 3], State, FxBuildHasher>,
    /// By state and the atoms that hold: the next state, and whether the mark is set.
    steps: FxHashMap<(u32, u32), (u32, bool)>,
}

impl FormulaFactor {
    pub(in crate::omega) fn new(
        formulas: &Arc<Formulas>,
        formula: Formula,
        mark: usize,
        conditions: &mut Bdds,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut progression = Progression::new(Arc::clone(formulas));
        let recurs = conditions.literal(mark, true);
        let (kind, condition) = match formulas.under_globally(formula) {
            _ if formulas.is_guarantee(formula) => (Kind::Guarantee, Bdd::FALSE),
            Some(body) if formulas.is_limit(formula) && formulas.is_guarantee(body) => {
                (Kind::Limit(progression.demand(body, meter)?), recurs)
            }
            _ => (Kind::Recurrence, recurs),
        };
        let atom = |part| {
            if let Node::Literal(atom, _) = *formulas.node(part) { Some(atom) } else { None }
        };
        let mut atoms =
            Vec::from_iter(formulas.subformulas(formula, |_| false).into_iter().filter_map(atom));
        atoms.dedup();
        let demand = progression.demand(formula, meter)?;
        let (open, states, steps) =
            (Outlook::Open(condition), Default::default(), Default::default());
        let mut factor = FormulaFactor { kind, progression, mark, open, atoms, states, steps };
        factor.state(demand, None, meter)?;
        Ok(factor)
    }

    fn due(&mut self, demand: Bdd, meter: &mut Meter) -> Result<Bdd, Exhausted> {
        match self.kind {
            Kind::Guarantee => Ok(Bdd::TRUE),
            Kind::Limit(eventually) => Ok(eventually),
            Kind::Recurrence => self.progression.guarantees(demand, meter),
        }
    }

    /// The state with this demand that has noted `noted`, or else what is due.
    fn state(
        &mut self,
        demand: Bdd,
        noted: Option<Bdd>,
        meter: &mut Meter,
    ) -> Result<u32, Exhausted> {
        let due = self.due(demand, meter)?;
        let noted = noted.unwrap_or(due);
        let mut key = |it| self.progression.key(it, meter);
        let keys = [key(demand)?, key(due)?, key(noted)?];
        let outlook = keys[0].value().map_or(self.open, Outlook::Decided);
        let afresh = self.states.len() as u32;
        let first = State { demand, noted: due, afresh, outlook };
        let first = *self.states.entry([keys[0], keys[1], keys[1]]).or_insert(first);
        let entry = self.states.entry(keys);
        let index = entry.index() as u32;
        entry.or_insert(State { noted, ..first });
        Ok(index)
    }

    fn successor(
        &mut self,
        state: u32,
        moment: &Moment,
        meter: &mut Meter,
    ) -> Result<(u32, bool), Exhausted> {
        let (keys, State { mut demand, noted, .. }) = self
            .states
            .get_index(state as usize)
            .map(|(keys, state)| (*keys, *state))
            .expect("it was made here");
        if !matches!(self.kind, Kind::Limit(_)) {
            demand = self.progression.after(demand, moment, meter)?;
        }
        let due = self.due(demand, meter)?;
        // With nothing noted, what falls due at this very moment is noted before the mark is set.
        let is_afresh = keys[2] == Bdd::TRUE || self.progression.key(due, meter)? == Bdd::TRUE;
        let noted = if is_afresh { due } else { self.progression.after(noted, moment, meter)? };
        let is_met = self.progression.key(noted, meter)? == Bdd::TRUE;
        Ok((self.state(demand, (!is_met).then_some(noted), meter)?, is_met))
    }
}

impl Factor for FormulaFactor {
    fn initial(&self) -> u32 {
        0
    }

    fn marks(&self) -> usize {
        1
    }

    fn outlook(&self, state: u32) -> Outlook {
        self.states[state as usize].outlook
    }

    fn step(
        &mut self,
        state: u32,
        moment: &Moment,
        marks: &mut FixedBitSet,
        _: &mut Bdds,
        meter: &mut Meter,
    ) -> Result<u32, Exhausted> {
        let bits =
            || self.atoms.iter().fold(0, |bits, &atom| bits << 1 | u32::from(moment.holds(atom)));
        let key = (self.atoms.len() <= MOST_ATOMS_CACHED).then(|| (state, bits()));
        let (next, is_marked) = match key.and_then(|key| self.steps.get(&key)) {
            Some(&known) => known,
            None => {
                let step = self.successor(state, moment, meter)?;
                meter.make_room(&self.steps)?;
                self.steps.extend(key.map(|key| (key, step)));
                step
            }
        };
        marks.set(self.mark, is_marked);
        Ok(next)
    }

    /// Noting afresh is always sound, and only a watched mark has to be set in the end. So of many
    /// recurrences, few note anything at a time.
    fn forget(&self, state: u32, watched: &FixedBitSet) -> u32 {
        if watched.contains(self.mark) { state } else { self.states[state as usize].afresh }
    }

    fn remainder(&self, state: u32, formulas: &mut Formulas) -> Remainder {
        let demand = self.states[state as usize].demand;
        Remainder::Formula(as_formula(&self.progression.bdds, demand, formulas, &Formula))
    }
}
