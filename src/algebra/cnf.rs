//! Minimal conjunctive normal form, over any kind of atom.
//!
//! A negation-free formula has exactly one CNF in which no clause implies another, so equivalence
//! is equality.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::budget::{Exhausted, Meter};

/// Which atoms imply which.
#[derive(Clone, Copy)]
pub(crate) enum Order<'a, A> {
    Unrelated,
    /// A partial order.
    By(&'a dyn Fn(A, A) -> bool),
}

#[derive(Clone, Debug)]
struct Disjunction<A> {
    /// Ascending, and none implies another.
    atoms: SmallVec<[A; 4]>,
    /// A bit for each unrelated atom, which settles most subset tests.
    signature: u64,
}

impl<A: Copy + Ord + Hash> Disjunction<A> {
    fn new(atoms: SmallVec<[A; 4]>, order: Order<'_, A>) -> Self {
        let bit = |atom| 1 << (FxBuildHasher.hash_one(atom) % 64);
        let signature = match order {
            Order::Unrelated => atoms.iter().fold(0, |all, atom| all | bit(atom)),
            Order::By(_) => 0,
        };
        Disjunction { atoms, signature }
    }

    fn reduced(
        mut atoms: SmallVec<[A; 4]>,
        order: Order<'_, A>,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        meter.spend(4 * atoms.len())?;
        atoms.sort_unstable();
        atoms.dedup();
        if let Order::By(implies) = order {
            for atom in std::mem::take(&mut atoms) {
                meter.spend(2 * atoms.len())?;
                if !atoms.iter().any(|&kept| implies(atom, kept)) {
                    atoms.retain(|kept| !implies(*kept, atom));
                    atoms.push(atom);
                }
            }
        }
        Ok(Self::new(atoms, order))
    }

    #[inline]
    fn implies(
        &self,
        other: &Self,
        order: Order<'_, A>,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        if self.signature & !other.signature != 0 {
            return Ok(false);
        }
        let mut rest = other.atoms.iter();
        for &atom in &self.atoms {
            let is_covered = match order {
                Order::Unrelated => rest.find(|&&theirs| theirs >= atom) == Some(&atom),
                Order::By(implies) => {
                    meter.spend(other.atoms.len())?;
                    other.atoms.iter().any(|&theirs| implies(atom, theirs))
                }
            };
            if !is_covered {
                return meter.spend(other.atoms.len() - rest.len()).map(|()| false);
            }
        }
        meter.spend(other.atoms.len()).map(|()| true)
    }
}

/// A conjunction of clauses, none of which implies another. The default, with no clause, is `true`.
#[derive(Clone, Debug)]
pub(crate) struct Cnf<A>(Vec<Disjunction<A>>);

impl<A> Default for Cnf<A> {
    fn default() -> Self {
        Cnf(Vec::new())
    }
}

impl<A: Copy + Ord + Hash> Cnf<A> {
    /// From clauses that are minimal already.
    pub(crate) fn of_minimal<'c>(
        clauses: impl IntoIterator<Item = &'c [A]>,
        order: Order<'_, A>,
    ) -> Self
    where
        A: 'c,
    {
        Cnf(clauses.into_iter().map(|atoms| Disjunction::new(atoms.into(), order)).collect())
    }

    pub(crate) fn clauses(&self) -> impl ExactSizeIterator<Item = &[A]> {
        self.0.iter().map(|clause| &clause.atoms[..])
    }

    /// Conjoins the disjunction of `atoms`.
    pub(crate) fn add_clause(
        &mut self,
        atoms: impl IntoIterator<Item = A>,
        order: Order<'_, A>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let clause = Disjunction::reduced(atoms.into_iter().collect(), order, meter)?;
        self.add(clause, order, meter)
    }

    fn add(
        &mut self,
        clause: Disjunction<A>,
        order: Order<'_, A>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        if self.implies(&clause, order, meter)? {
            return Ok(());
        }
        for at in (0..self.0.len()).rev() {
            if clause.implies(&self.0[at], order, meter)? {
                self.0.swap_remove(at);
            }
        }
        self.0.push(clause);
        Ok(())
    }

    fn implies(
        &self,
        clause: &Disjunction<A>,
        order: Order<'_, A>,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        meter.spend(1 + self.0.len())?;
        for mine in &self.0 {
            if mine.implies(clause, order, meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `F ∧ G = F ∪ G`.
    pub(crate) fn and(
        self,
        other: Self,
        order: Order<'_, A>,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let (mut large, small) =
            if self.0.len() < other.0.len() { (other, self) } else { (self, other) };
        small.0.into_iter().try_for_each(|clause| large.add(clause, order, meter))?;
        Ok(large)
    }

    /// `F ∨ G = { K ∪ H | K ∈ F, H ∈ G }`.
    pub(crate) fn or(
        &self,
        other: &Self,
        order: Order<'_, A>,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        // A clause that the other side implies is in the result as it is, and implies its unions.
        let mut result = Cnf::default();
        let mut open = [Vec::new(), Vec::new()];
        for ((side, opposite), open) in [(self, other), (other, self)].into_iter().zip(&mut open) {
            for clause in &side.0 {
                if opposite.implies(clause, order, meter)? {
                    result.add(clause.clone(), order, meter)?;
                } else {
                    open.push(&clause.atoms);
                }
            }
        }
        for left in &open[0] {
            for right in &open[1] {
                result.add_clause(left.iter().chain(right.iter()).copied(), order, meter)?;
            }
        }
        Ok(result)
    }

    /// Conjoins the disjunction of `formulas`.
    pub(crate) fn add_disjunction(
        &mut self,
        formulas: &[&Self],
        order: Order<'_, A>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let (single, several): (Vec<&Self>, Vec<&Self>) =
            formulas.iter().partition(|f| f.0.len() == 1);
        let mut partial = Cnf::default();
        partial.add_clause(
            single.iter().flat_map(|f| f.0[0].atoms.iter().copied()),
            order,
            meter,
        )?;
        for formula in several {
            // Clauses only grow from here, so one that is implied already will stay so.
            for at in (0..partial.0.len()).rev() {
                if self.implies(&partial.0[at], order, meter)? {
                    partial.0.swap_remove(at);
                }
            }
            partial = partial.or(formula, order, meter)?;
        }
        *self = std::mem::take(self).and(partial, order, meter)?;
        Ok(())
    }
}
