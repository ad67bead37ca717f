//! Interned formulas over boxes, with memoised conjunction, disjunction and composition.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tables::Memo;
use super::{BoxId, Boxes, Cnf, Generators, Interner, Order};
use crate::budget::{Exhausted, Meter};
use crate::game::{Goal, Letter, Player, id_type};

id_type!(
    /// A formula in one [`Algebra`]. Equivalent formulas have the same id.
    FormulaId
);
id_type!(ClauseId);

impl FormulaId {
    pub(crate) const FALSE: FormulaId = FormulaId(0);
}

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
    subsumption: Subsumption,
    clauses: Interner<BoxId>,
    formulas: Interner<ClauseId>,
    results: Memo<(Operator, FormulaId, FormulaId), FormulaId>,
}

impl Algebra {
    pub(crate) fn new(
        generators: Arc<Generators>,
        subsumption: Subsumption,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut algebra = Algebra {
            boxes: Boxes::new(generators, meter)?,
            subsumption,
            clauses: Interner::default(),
            formulas: Interner::default(),
            results: Memo::default(),
        };
        let first = algebra.intern([&[][..]], meter)?;
        debug_assert_eq!(first, FormulaId::FALSE);
        Ok(algebra)
    }

    /// The formula of one box.
    pub(crate) fn atom(&mut self, id: BoxId, meter: &mut Meter) -> Result<FormulaId, Exhausted> {
        self.intern([&[id][..]], meter)
    }

    /// The formula of a terminal word.
    pub(crate) fn word(
        &mut self,
        letters: impl IntoIterator<Item = Letter>,
        meter: &mut Meter,
    ) -> Result<FormulaId, Exhausted> {
        let id = self.boxes.word(letters, meter)?;
        self.atom(id, meter)
    }

    /// The clauses must be minimal, and each in ascending order.
    pub(super) fn intern<'c>(
        &mut self,
        clauses: impl IntoIterator<Item = &'c [BoxId]>,
        meter: &mut Meter,
    ) -> Result<FormulaId, Exhausted> {
        let ids =
            clauses.into_iter().map(|clause| self.clauses.intern(clause, meter).map(ClauseId::new));
        let mut ids = ids.collect::<Result<Vec<_>, _>>()?;
        ids.sort_unstable();
        self.formulas.intern(&ids, meter).map(FormulaId::new)
    }

    pub(crate) fn clauses(&self, formula: FormulaId) -> impl ExactSizeIterator<Item = &[BoxId]> {
        self.formulas.get(formula.index()).iter().map(|clause| self.clauses.get(clause.index()))
    }

    pub(super) fn clause(&self, formula: FormulaId, at: usize) -> Option<&[BoxId]> {
        self.formulas.get(formula.index()).get(at).map(|clause| self.clauses.get(clause.index()))
    }

    /// The boxes that `formula` mentions, in ascending order.
    pub(crate) fn support(&self, formula: FormulaId) -> Vec<BoxId> {
        let distinct: FxHashSet<_> = self.clauses(formula).flatten().copied().collect();
        let mut support = Vec::from_iter(distinct);
        support.sort_unstable();
        support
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
            Operator::And => {
                self.ordered(|order| self.load(f, order).and(self.load(g, order), order, meter))
            }
            Operator::Or => {
                self.ordered(|order| self.load(f, order).or(&self.load(g, order), order, meter))
            }
            Operator::Compose => self.compose(f, g, meter),
        }?;
        let result = self.intern(result.clauses(), meter)?;
        self.results.keep((operator, f, g), result, meter)
    }

    /// `F ; G = ⋀_{K ∈ F} ⋁_{ρ ∈ K} ρ ; G`.
    fn compose(
        &mut self,
        f: FormulaId,
        g: FormulaId,
        meter: &mut Meter,
    ) -> Result<Cnf<BoxId>, Exhausted> {
        let right = self.support(g);
        let mut prefixed = FxHashMap::default();
        for left in self.support(f) {
            prefixed.insert(left, self.prefix(left, g, &right, meter)?);
        }
        self.ordered(|order| {
            let mut result = Cnf::default();
            for clause in self.clauses(f) {
                let options: Vec<_> = clause.iter().map(|left| &prefixed[left]).collect();
                result.add_disjunction(&options, order, meter)?;
            }
            Ok(result)
        })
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
            for clause in self.clauses(g) {
                result.add_clause(clause.iter().map(product), order, meter)?;
            }
            Ok(result)
        })
    }

    fn load(&self, formula: FormulaId, order: Order<'_, BoxId>) -> Cnf<BoxId> {
        Cnf::of_minimal(self.clauses(formula), order)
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
