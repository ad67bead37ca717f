//! Splits a goal into the parts that get an automaton each.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::normalise::normalise;
use super::table::{Formula, Formulas, Node};
use crate::budget::{Exhausted, Meter};
use crate::omega::bdd::{Bdd, Bdds};

/// Guarantees and recurrences, and `goal` as a function of them: variable `i` is part `i`.
pub(in crate::omega) fn split(
    formulas: &mut Formulas,
    goal: Formula,
    bdds: &mut Bdds,
    meter: &mut Meter,
) -> Result<(Vec<Formula>, Bdd), Exhausted> {
    let goal = normalise(formulas, goal, meter)?;
    let (parts, known) = Default::default();
    let mut splitter = Splitter { formulas, bdds, meter, parts, known };
    let function = splitter.function(goal)?;
    Ok((splitter.parts.into_iter().collect(), function))
}

struct Splitter<'a> {
    formulas: &'a mut Formulas,
    bdds: &'a mut Bdds,
    meter: &'a mut Meter,
    parts: IndexSet<Formula, FxBuildHasher>,
    known: FxHashMap<Formula, Bdd>,
}

impl Splitter<'_> {
    fn function(&mut self, x: Formula) -> Result<Bdd, Exhausted> {
        if let Some(&known) = self.known.get(&x) {
            return Ok(known);
        }
        let function = match *self.formulas.node(x) {
            Node::Junction { all: false, .. } => {
                let negation = self.function(!x)?;
                self.bdds.not(negation, self.meter)?
            }
            Node::Junction { all: true, .. } => self.conjunction(self.formulas.operands(x))?,
            _ => self.part(x),
        };
        self.known.insert(x, function);
        Ok(function)
    }

    /// Safety operands make one part, and so do guarantees: apart, they would each remember what
    /// they all wait for.
    fn conjunction(&mut self, operands: Vec<Formula>) -> Result<Bdd, Exhausted> {
        let (mut safety, mut guarantees, mut functions) = (Vec::new(), Vec::new(), Vec::new());
        for operand in self.merge_invariants(operands) {
            if self.formulas.is_safety(operand) {
                safety.push(operand);
            } else if self.formulas.is_guarantee(operand) {
                guarantees.push(operand);
            } else {
                functions.push(self.function(operand)?);
            }
        }
        for group in [safety, guarantees] {
            let group = self.formulas.and(group);
            functions.push(self.part(group));
        }
        self.bdds.join(true, &functions, self.meter)
    }

    /// G (p | x) & G (q | x) = G (p & q | x), for safety formulas `p` and `q`.
    fn merge_invariants(&mut self, operands: Vec<Formula>) -> Vec<Formula> {
        let mut groups = IndexMap::<Vec<Formula>, Vec<Formula>, FxBuildHasher>::default();
        let mut merged = Vec::new();
        for operand in operands {
            match self.formulas.under_globally(operand) {
                Some(body) if self.formulas.is_recurrence(operand) => {
                    let cases = self.formulas.joined(false, body).into_iter();
                    let (own, shared): (Vec<_>, _) =
                        cases.partition(|&it| self.formulas.is_safety(it));
                    groups.entry(shared).or_default().push(self.formulas.or(own));
                }
                _ => merged.push(operand),
            }
        }
        for (mut cases, own) in groups {
            cases.push(self.formulas.and(own));
            let body = self.formulas.or(cases);
            merged.push(self.formulas.globally(body));
        }
        merged
    }

    fn part(&mut self, x: Formula) -> Bdd {
        if x <= Formula::TRUE {
            return Bdd::constant(x == Formula::TRUE);
        }
        let is_positive = if self.formulas.is_bounded(x) {
            !self.parts.contains(&!x)
        } else {
            !self.formulas.is_safety(x) && self.formulas.is_recurrence(x)
        };
        let part = if is_positive { x } else { !x };
        debug_assert!(self.formulas.is_recurrence(part));
        self.bdds.literal(self.parts.insert_full(part).0, is_positive)
    }
}
