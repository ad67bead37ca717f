//! Interned CNFs. Formulas share their clauses.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cnf, Order};
use crate::budget::{Exhausted, Meter};
use crate::game::{Interner, id_type};

id_type!(
    /// A formula in one table. Equivalent formulas have the same id.
    FormulaId
);
id_type!(ClauseId);

impl FormulaId {
    pub(crate) const FALSE: FormulaId = FormulaId(0);
}

#[derive(Debug)]
pub(crate) struct CnfTable<A> {
    clauses: Interner<A>,
    formulas: Interner<ClauseId>,
}

impl<A: Copy + Ord + Hash> CnfTable<A> {
    pub(crate) fn new(meter: &mut Meter) -> Result<Self, Exhausted> {
        let mut table = CnfTable { clauses: Interner::default(), formulas: Interner::default() };
        let first = table.intern([&[][..]], meter)?;
        debug_assert_eq!(first, FormulaId::FALSE);
        Ok(table)
    }

    /// The clauses must be minimal, and each in ascending order.
    pub(crate) fn intern<'c>(
        &mut self,
        clauses: impl IntoIterator<Item = &'c [A]>,
        meter: &mut Meter,
    ) -> Result<FormulaId, Exhausted>
    where
        A: 'c,
    {
        let ids =
            clauses.into_iter().map(|clause| self.clauses.intern(clause, meter).map(ClauseId::new));
        let mut ids = ids.collect::<Result<Vec<_>, _>>()?;
        ids.sort_unstable();
        self.formulas.intern(&ids, meter).map(FormulaId::new)
    }

    pub(crate) fn atom(&mut self, atom: A, meter: &mut Meter) -> Result<FormulaId, Exhausted> {
        self.intern([&[atom][..]], meter)
    }

    pub(crate) fn clauses(&self, formula: FormulaId) -> impl ExactSizeIterator<Item = &[A]> {
        self.formulas.get(formula.index()).iter().map(|clause| self.clauses.get(clause.index()))
    }

    pub(super) fn clause(&self, formula: FormulaId, at: usize) -> Option<&[A]> {
        self.formulas.get(formula.index()).get(at).map(|clause| self.clauses.get(clause.index()))
    }

    /// The atoms that `formula` mentions, in ascending order.
    pub(crate) fn support(&self, formula: FormulaId) -> Vec<A> {
        let distinct: FxHashSet<_> = self.clauses(formula).flatten().copied().collect();
        let mut support = Vec::from_iter(distinct);
        support.sort_unstable();
        support
    }

    /// A copy to compute with.
    pub(crate) fn load(&self, formula: FormulaId, order: Order<'_, A>) -> Cnf<A> {
        Cnf::of_minimal(self.clauses(formula), order)
    }

    /// `formula` with each atom replaced by its formula in `replacements`.
    pub(crate) fn substitute(
        &self,
        formula: FormulaId,
        replacements: &FxHashMap<A, Cnf<A>>,
        order: Order<'_, A>,
        meter: &mut Meter,
    ) -> Result<Cnf<A>, Exhausted> {
        let mut result = Cnf::default();
        for clause in self.clauses(formula) {
            let options: Vec<_> = clause.iter().map(|atom| &replacements[atom]).collect();
            result.add_disjunction(&options, order, meter)?;
        }
        Ok(result)
    }
}
