//! Cachat's algorithm for pushdown games: the baseline that summaries are measured against.
//!
//! The automaton is determinised and minimised. Its states are the control states of a pushdown
//! game whose stack is the rest of the form: a letter is popped and read, and a non-terminal is
//! replaced by a rule of its owner's choice. Refuter must empty the stack in a goal state.
//!
//! An alternating automaton on the same states accepts her winning configurations. It starts with
//! the transitions for letters, and is saturated: if refuter owns `X`, then `p -X→ S` is added when
//! `p -η→ S` for some rule `X → η`; if prover does, when `S` is a union of such sets, one for each
//! rule. Only minimal sets are kept, and a worklist revisits only what a new transition affects.

use rustc_hash::FxHashMap;

use super::Decide;
use super::formulas::{Domain, Iteration, Judge};
use crate::algebra::{Cnf, CnfTable, Dfa, FormulaId, Operator, Order};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Game, Goal, Interner, Letter, Player, StateSet, Symbol, id_type};

pub(crate) struct Saturation;

impl Decide for Saturation {
    fn decide(
        &self,
        game: &Game,
        forms: &[Vec<Symbol>],
        budget: &Budget,
        report: &mut dyn FnMut(usize, Player),
    ) -> Result<(), Exhausted> {
        let mut meter = budget.meter();
        let automaton = AlternatingAutomaton::new(control_states(game, &mut meter)?, &mut meter)?;
        Iteration::new(&game.grammar, automaton, forms, report, meter)?.by_components()
    }
}

/// The minimal deterministic automaton of the words that meet the goal.
fn control_states(game: &Game, meter: &mut Meter) -> Result<Dfa, Exhausted> {
    let automaton = &game.automaton;
    // Every word meets the goal `Terminate`, so the run need not be followed.
    let nowhere = StateSet::default();
    let start = match game.goal {
        Goal::Terminate => &nowhere,
        Goal::Reject | Goal::Accept => automaton.start(),
    };
    let bits = |states: &StateSet| {
        let mut words = vec![0; automaton.state_count().div_ceil(64)];
        states.add_to_bits(&mut words);
        words
    };
    let step = |states: &[u64], letter, meter: &mut Meter| {
        let states = StateSet::from_bits(states);
        let after = automaton.after(&states, Letter::new(letter));
        meter.spend(4 * (states.len() + after.len()))?;
        Ok(bits(&after))
    };
    Dfa::explore(game.grammar.letters().len(), &bits(start), step, meter)?
        .accepting(|states| game.winner_at(&StateSet::from_bits(states)) == Player::Refuter)
        .minimised(meter)
}

id_type!(
    /// The transitions on one string of stack symbols, from every control state.
    Transitions
);

/// A state's transitions are a family of minimal sets. That is a CNF with `∧` and `∨` swapped, so
/// the families are kept and combined as CNFs.
struct AlternatingAutomaton {
    control: Dfa,
    families: CnfTable<u32>,
    /// A family for each control state; the first entry has none and stands for no transitions.
    transitions: Interner<FormulaId>,
}

impl AlternatingAutomaton {
    fn new(control: Dfa, meter: &mut Meter) -> Result<Self, Exhausted> {
        let mut transitions = Interner::default();
        transitions.intern(&[], meter)?;
        Ok(AlternatingAutomaton { control, families: CnfTable::new(meter)?, transitions })
    }

    /// The transitions whose family for each state is what `family` makes.
    fn build(
        &mut self,
        meter: &mut Meter,
        mut family: impl FnMut(&mut Self, usize, &mut Meter) -> Result<FormulaId, Exhausted>,
    ) -> Result<Transitions, Exhausted> {
        let families = (0..self.control.state_count()).map(|state| family(self, state, meter));
        let families = families.collect::<Result<Vec<_>, _>>()?;
        self.transitions.intern(&families, meter).map(Transitions::new)
    }

    fn family(&self, transitions: Transitions, state: usize) -> FormulaId {
        self.transitions.get(transitions.index())[state]
    }

    fn load(&self, transitions: Transitions, state: usize) -> Cnf<u32> {
        self.families.load(self.family(transitions, state), Order::Unrelated)
    }

    fn goal_states(&self) -> Vec<bool> {
        (0..self.control.state_count()).map(|state| self.control.is_accepting(state)).collect()
    }

    /// The states that have one of `transitions` into a set of `winning` states.
    fn before(
        &self,
        transitions: Transitions,
        winning: &[bool],
        meter: &mut Meter,
    ) -> Result<Vec<bool>, Exhausted> {
        let mut earlier = vec![false; winning.len()];
        for (wins, &family) in earlier.iter_mut().zip(self.transitions.get(transitions.index())) {
            let mut sets = self.families.clauses(family);
            meter.spend(4 * sets.len())?;
            *wins = sets.any(|set| set.iter().all(|&target| winning[target as usize]));
        }
        Ok(earlier)
    }

    /// Where `first` and then `second` lead from `state`.
    fn paths(
        &self,
        first: Transitions,
        second: Transitions,
        state: usize,
        meter: &mut Meter,
    ) -> Result<Cnf<u32>, Exhausted> {
        let halfway = self.family(first, state);
        let mut onwards = FxHashMap::default();
        for middle in self.families.support(halfway) {
            let family = self.load(second, middle as usize);
            meter.spend(8 * family.clauses().len())?;
            onwards.insert(middle, family);
        }
        self.families.substitute(halfway, &onwards, Order::Unrelated, meter)
    }
}

impl Domain for AlternatingAutomaton {
    type Value = Transitions;
    const FALSE: Transitions = Transitions(0);

    fn word(&mut self, letters: &[Letter], meter: &mut Meter) -> Result<Transitions, Exhausted> {
        self.build(meter, |this, state, meter| {
            meter.spend(letters.len())?;
            let target = letters
                .iter()
                .fold(state, |state, letter| this.control.next(state, letter.index()));
            this.families.atom(target as u32, meter)
        })
    }

    fn apply(
        &mut self,
        operator: Operator,
        f: Transitions,
        g: Transitions,
        meter: &mut Meter,
    ) -> Result<Transitions, Exhausted> {
        self.build(meter, |this, state, meter| {
            let family = match operator {
                Operator::Or => {
                    this.load(f, state).and(this.load(g, state), Order::Unrelated, meter)
                }
                Operator::And => {
                    this.load(f, state).or(&this.load(g, state), Order::Unrelated, meter)
                }
                Operator::Compose => this.paths(f, g, state, meter),
            }?;
            this.families.intern(family.clauses(), meter)
        })
    }
}

impl Judge for AlternatingAutomaton {
    type Domain = Self;

    fn domain(&mut self) -> &mut Self {
        self
    }

    /// Runs the automaton backwards over the stack.
    fn refuter_wins(
        &mut self,
        stack: &[Transitions],
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let read = |winning: Vec<bool>, &symbol| self.before(symbol, &winning, meter);
        Ok(stack.iter().rev().try_fold(self.goal_states(), read)?[0])
    }
}
