//! Interned formulas over boxes, with memoised conjunction, disjunction and composition.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::memo::Memo;
use super::{BoxId, Boxes, Cnf, CnfTable, FormulaId, Generators, Order};
use crate::budget::{Exhausted, Meter};
use crate::game::{Goal, Letter, Player};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    And,
    Or,
    Compose,
}

impl Operator {
    /// What joins the options of a player.
    pub(crate) fn of_choice(owner: Player) -> Self {
        match owner {
            Player::Refuter => Operator::Or,
            Player::Prover => Operator::And,
        }
    }
}

/// Which of two boxes is at least as good for refuter, in every context.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subsumption {
    /// Neither: boxes are unrelated atoms.
    None,
    FewerPairs,
    MorePairs,
}

impl Subsumption {
    pub(crate) fn for_goal(goal: Goal) -> Self {
        match goal {
            Goal::Accept => Subsumption::MorePairs,
            // Every box meets the goal `Terminate`, so either order is sound for it.
            Goal::Reject | Goal::Terminate => Subsumption::FewerPairs,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Algebra {
    pub(crate) boxes: Boxes,
    pub(crate) formulas: CnfTable<BoxId>,
    subsumption: Subsumption,
    results: Memo<(Operator, FormulaId, FormulaId), FormulaId>,
}

impl Algebra {
    pub(crate) fn new(
        generators: Arc<Generators>,
        subsumption: Subsumption,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let (boxes, formulas) = (Boxes::new(generators, meter)?, CnfTable::new(meter)?);
        Ok(Algebra { boxes, formulas, subsumption, results: Memo::default() })
    }

    /// The formula of a terminal word.
    pub(crate) fn word(
        &mut self,
        letters: &[Letter],
        meter: &mut Meter,
    ) -> Result<FormulaId, Exhausted> {
        let id = self.boxes.word(letters, meter)?;
        self.formulas.atom(id, meter)
    }

    pub(crate) fn apply(
        &mut self,
        operator: Operator,
        f: FormulaId,
        g: FormulaId,
        meter: &mut Meter,
    ) -> Result<FormulaId, Exhausted> {
        match (operator, f, g) {
            (Operator::Or, FormulaId::FALSE, other) | (Operator::Or, other, FormulaId::FALSE) => {
                return Ok(other);
            }
            (_, FormulaId::FALSE, _) | (_, _, FormulaId::FALSE) => return Ok(FormulaId::FALSE),
            (Operator::And | Operator::Or, ..) if f == g => return Ok(f),
            _ => {}
        }
        if let Some(known) = self.results.get(&(operator, f, g), meter)? {
            return Ok(known);
        }
        let result = match operator {
            Operator::And => self.ordered(|order| {
                self.formulas.load(f, order).and(self.formulas.load(g, order), order, meter)
            }),
            Operator::Or => self.ordered(|order| {
                self.formulas.load(f, order).or(&self.formulas.load(g, order), order, meter)
            }),
            Operator::Compose => self.compose(f, g, meter),
        }?;
        let result = self.formulas.intern(result.clauses(), meter)?;
        self.results.keep((operator, f, g), result, meter)
    }

    /// `F ; G = ⋀_{K ∈ F} ⋁_{ρ ∈ K} ρ ; G`.
    fn compose(
        &mut self,
        f: FormulaId,
        g: FormulaId,
        meter: &mut Meter,
    ) -> Result<Cnf<BoxId>, Exhausted> {
        let right = self.formulas.support(g);
        let mut prefixed = FxHashMap::default();
        for left in self.formulas.support(f) {
            prefixed.insert(left, self.prefix(left, g, &right, meter)?);
        }
        self.ordered(|order| self.formulas.substitute(f, &prefixed, order, meter))
    }

    /// `ρ ; G`, given the support of `G`.
    fn prefix(
        &mut self,
        left: BoxId,
        g: FormulaId,
        support: &[BoxId],
        meter: &mut Meter,
    ) -> Result<Cnf<BoxId>, Exhausted> {
        let products = support.iter().map(|&right| self.boxes.compose(left, right, meter));
        let products = products.collect::<Result<Vec<_>, _>>()?;
        let product = |right: &BoxId| products[support.partition_point(|other| other < right)];
        self.ordered(|order| {
            let mut result = Cnf::default();
            for clause in self.formulas.clauses(g) {
                result.add_clause(clause.iter().map(product), order, meter)?;
            }
            Ok(result)
        })
    }

    fn ordered<T>(&self, work: impl FnOnce(Order<'_, BoxId>) -> T) -> T {
        match self.subsumption {
            Subsumption::None => work(Order::Unrelated),
            Subsumption::FewerPairs => {
                work(Order::By(&|worse, better| self.boxes.is_subset(better, worse)))
            }
            Subsumption::MorePairs => {
                work(Order::By(&|worse, better| self.boxes.is_subset(worse, better)))
            }
        }
    }
}
