//! The parity automaton of a goal: the product of its factors, with a leaf of a Zielonka tree.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::bdd::{Bdd, Bdds};
use super::factor::{self, Factor, FormulaFactor, Outlook, Remainder};
use super::formula::{Formula, Formulas, split};
use super::owed::{Owed, as_formula, pending};
use super::zielonka::Trees;
use crate::budget::{Exhausted, Meter};
use crate::game::ensure::{Ensure, Moment, Property};
use crate::game::{Interner, Player, id_type};

id_type!(
    /// A state of a [`ParityAutomaton`]. They are numbered as they are met, from the initial one.
    GoalState
);

/// Prover wins if the highest priority that recurs is even.
pub(crate) type Priority = u32;

/// A state is stored as the goal's function of the undecided factors, the leaf, and then the state
/// of each factor.
const FUNCTION: usize = 0;
const LEAF: usize = 1;
const FACTORS: usize = 2;
/// In place of the state of a factor that no longer matters.
const DROPPED: u32 = u32::MAX;

/// The function that is left, its condition, and the factors that it depends on.
type Settled = (Bdd, Bdd, Arc<[usize]>);

/// Deterministic, complete, and made on demand. The order of the questions decides the numbers of
/// its states, and nothing else.
#[derive(Debug)]
pub(crate) struct ParityAutomaton {
    ensure: Arc<Ensure>,
    formulas: Arc<Formulas>,
    factors: Vec<Box<dyn Factor>>,
    /// Functions of factors, and conditions on marks.
    bdds: Bdds,
    trees: Trees,
    states: Interner<u32>,
    /// The state that is being made, and the marks of the step to it.
    next: Vec<u32>,
    marks: FixedBitSet,
    /// By function and the factors' outlooks.
    settled: FxHashMap<(Bdd, Vec<Outlook>), Settled>,
}

impl ParityAutomaton {
    pub(crate) fn new(ensure: Arc<Ensure>) -> Self {
        let (formulas, factors, bdds, trees, states, next, marks, settled) = Default::default();
        ParityAutomaton { ensure, formulas, factors, bdds, trees, states, next, marks, settled }
    }

    /// How many states have been met.
    #[cfg(test)]
    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn initial(&mut self, meter: &mut Meter) -> Result<GoalState, Exhausted> {
        if self.states.len() == 0 {
            *self = ParityAutomaton::new(Arc::clone(&self.ensure));
            let function = self.make_factors(meter)?;
            self.next = vec![function.0, 0];
            self.next.extend(self.factors.iter().map(|factor| factor.initial()));
            self.settle(meter)?;
            self.states.intern(&self.next, meter)?;
        }
        Ok(GoalState::new(0))
    }

    /// Returns the goal as a function of the factors.
    fn make_factors(&mut self, meter: &mut Meter) -> Result<Bdd, Exhausted> {
        let (mut formulas, mut conjuncts, mut automata) = (Formulas::default(), vec![], vec![]);
        for requirement in &self.ensure.requirements {
            meter.spend(requirement.text.len())?;
            match &requirement.property {
                Property::Formula(formula) => conjuncts.push(formulas.add(formula)),
                Property::Automaton(automaton) => automata.push(automaton),
            }
        }
        let goal = formulas.and(conjuncts);
        let (parts, function) = split(&mut formulas, goal, &mut self.bdds, meter)?;
        self.formulas = Arc::new(formulas);
        for (mark, &part) in parts.iter().enumerate() {
            let factor = FormulaFactor::new(&self.formulas, part, mark, &mut self.bdds, meter)?;
            self.factors.push(Box::new(factor));
        }
        let (mut functions, mut marks) = (vec![function], parts.len());
        for automaton in automata {
            let factor = factor::of_automaton(automaton, marks, &mut self.bdds, meter)?;
            marks += factor.marks();
            functions.push(self.bdds.literal(self.factors.len(), true));
            self.factors.push(factor);
        }
        self.marks.grow(parts.len());
        self.bdds.join(true, &functions, meter)
    }

    pub(crate) fn step(
        &mut self,
        state: GoalState,
        moment: &Moment,
        meter: &mut Meter,
    ) -> Result<(GoalState, Priority), Exhausted> {
        meter.spend(8 * self.factors.len())?;
        self.next.clear();
        self.next.extend_from_slice(self.states.get(state.index()));
        self.marks.clear();
        let mut is_same_outlook = true;
        for (factor, state) in self.factors.iter_mut().zip(&mut self.next[FACTORS..]) {
            if *state != DROPPED {
                let after = factor.step(*state, moment, &mut self.marks, &mut self.bdds, meter)?;
                is_same_outlook &=
                    after == *state || factor.outlook(after) == factor.outlook(*state);
                *state = after;
            }
        }
        let priority = if is_same_outlook {
            let leaf = self.next[LEAF] as usize;
            let (leaf, priority) = self.trees.step(leaf, &self.marks, &mut self.bdds, meter)?;
            self.next[LEAF] = leaf as u32;
            priority
        } else {
            // This happens finitely often, so any priority would do.
            self.settle(meter)?
        };
        let watched = self.trees.watched(self.next[LEAF] as usize);
        for (factor, state) in self.factors.iter().zip(&mut self.next[FACTORS..]) {
            if *state != DROPPED {
                *state = factor.forget(*state, watched);
            }
        }
        Ok((GoalState::new(self.states.intern(&self.next, meter)?), priority))
    }

    /// Drops the factors of `next` that are decided or no longer matter, and enters the tree of the
    /// condition that is left.
    fn settle(&mut self, meter: &mut Meter) -> Result<Priority, Exhausted> {
        let outlooks = self.factors.iter().zip(&self.next[FACTORS..]).map(|(factor, &state)| {
            if state == DROPPED { Outlook::Decided(false) } else { factor.outlook(state) }
        });
        let key = (Bdd(self.next[FUNCTION]), Vec::from_iter(outlooks));
        if !self.settled.contains_key(&key) {
            let function = self.bdds.restrict(key.0, meter, |factor| match key.1[factor] {
                Outlook::Decided(value) => Some(value),
                Outlook::Open(_) => None,
            })?;
            let condition =
                self.bdds.compose(function, meter, |_, factor, _| match key.1[factor] {
                    Outlook::Decided(value) => Ok(Bdd::constant(value)),
                    Outlook::Open(condition) => Ok(condition),
                })?;
            self.settled
                .insert(key.clone(), (function, condition, self.bdds.support(function).into()));
        }
        let (function, condition, support) = &self.settled[&key];
        for (factor, state) in self.next[FACTORS..].iter_mut().enumerate() {
            if support.binary_search(&factor).is_err() {
                *state = DROPPED;
            }
        }
        let (leaf, priority) = self.trees.enter(*condition, &self.marks, &mut self.bdds, meter)?;
        (self.next[FUNCTION], self.next[LEAF]) = (function.0, leaf as u32);
        Ok(priority)
    }

    /// The winner, if no moment can change that any more. There is one such state for each player.
    pub(crate) fn decided(&self, state: GoalState) -> Option<Player> {
        let holds = Bdd(self.states.get(state.index())[FUNCTION]).value()?;
        Some(if holds { Player::Prover } else { Player::Refuter })
    }

    /// Whether prover wins if `moment` repeats for ever from `state`.
    pub(crate) fn accepts_forever(
        &mut self,
        state: GoalState,
        moment: &Moment,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        self.accepts_cycle(state, std::slice::from_ref(moment), meter)
    }

    /// Whether prover wins if `cycle`, which is not empty, repeats for ever from `state`.
    pub(crate) fn accepts_cycle(
        &mut self,
        mut state: GoalState,
        cycle: &[Moment],
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        // Brent's search: `start` jumps ahead each time that the rounds since then have doubled.
        let mut rounds = 1_usize;
        loop {
            let (start, mut highest) = (state, 0);
            for _ in 0..rounds {
                for moment in cycle {
                    let (next, priority) = self.step(state, moment, meter)?;
                    (state, highest) = (next, priority.max(highest));
                }
                if state == start {
                    return Ok(highest % 2 == 0);
                }
            }
            rounds *= 2;
        }
    }

    /// What prover still owes in `state`, beyond the invariants that she owed from the start.
    pub(crate) fn owed(&self, state: GoalState) -> Vec<Owed> {
        let mut formulas = Formulas::clone(&self.formulas);
        let (standing, _) = self.remainder(GoalState::new(0), &mut formulas);
        let (remainder, automata) = self.remainder(state, &mut formulas);
        let formulas = pending(&formulas, remainder, standing).into_iter().map(Owed::Formula);
        formulas.chain(automata.into_iter().map(Owed::States)).collect()
    }

    /// What is left of the formulas, and the states of the automata.
    fn remainder(&self, state: GoalState, formulas: &mut Formulas) -> (Formula, Vec<Vec<String>>) {
        let (state, mut automata) = (self.states.get(state.index()), Vec::new());
        let parts =
            Vec::from_iter(self.factors.iter().zip(&state[FACTORS..]).map(|(factor, &state)| {
                match (state != DROPPED).then(|| factor.remainder(state, formulas)) {
                    Some(Remainder::Formula(formula)) => return formula,
                    Some(Remainder::States(names)) => automata.push(names),
                    None => {}
                }
                Formula::TRUE
            }));
        (as_formula(&self.bdds, Bdd(state[FUNCTION]), formulas, &|factor| parts[factor]), automata)
    }
}
