//! Arithmetic terms in order of cost.
//!
//! Larger terms are built from smaller ones. Of those with the same values on a few *probe* rows
//! only the first is kept, which leaves out `x + 0`, `y + x` and whatever else says nothing new.

use super::row::Row;
use super::scope::Scope;
use super::term::{Term, cost_of};
use crate::budget::{Exhausted, Meter};
use crate::game::Interner;
use crate::program::syntax::Operator::{self, *};

/// Stands for a fault among the values.
const FAULT: i64 = i64::MIN;
const STEPS_PER_VALUE: usize = 2;

enum Origin {
    Leaf(Term),
    Binary(usize, Operator, usize),
}

/// The terms so far, each by its number.
#[derive(Default)]
pub(super) struct Terms {
    origins: Vec<Origin>,
    values: Interner<i64>,
    by_cost: Vec<Vec<usize>>,
}

/// Is shown each new term, and says whether to stop.
pub(super) type Visit<'a> = dyn FnMut(&Terms, usize, &mut Meter) -> Result<bool, Exhausted> + 'a;

impl Terms {
    pub(super) fn term(&self, number: usize) -> Term {
        match self.origins[number] {
            Origin::Leaf(ref term) => term.clone(),
            Origin::Binary(left, operator, right) => {
                Term::binary(&self.term(left), operator, &self.term(right))
            }
        }
    }

    /// `None` on a fault.
    pub(super) fn value(&self, number: usize, probe: usize) -> Option<i64> {
        Some(self.values.get(number)[probe]).filter(|&value| value != FAULT)
    }

    fn constant(&self, number: usize) -> Option<i64> {
        if let Origin::Leaf(term) = &self.origins[number] { term.constant() } else { None }
    }

    /// Shows `visit` the terms over `operands` and the scope's numbers, up to the cost `dearest`.
    pub(super) fn each(
        scope: &Scope,
        operands: &[Term],
        probes: &[Row],
        dearest: usize,
        meter: &mut Meter,
        visit: &mut Visit,
    ) -> Result<(), Exhausted> {
        let (mut terms, mut values, zero) = (Terms::default(), Vec::new(), Term::number(0));
        let (operators, mut last_found) = (scope.operators(), 0);
        for cost in 0..=dearest {
            terms.by_cost.push(Vec::new());
            let leaves = operands.iter().chain([&zero]).chain(&scope.numbers);
            for leaf in leaves.filter(|leaf| leaf.cost() == cost) {
                values.clear();
                values.extend(probes.iter().map(|row| leaf.value(row).unwrap_or(FAULT)));
                if terms.add(Origin::Leaf(leaf.clone()), &values, meter, visit)? {
                    return Ok(());
                }
            }
            for &operator in &operators {
                let sides = cost.saturating_sub(cost_of(operator));
                for left in (0..sides).rev() {
                    if terms.combine([left, sides - left], operator, &mut values, meter, visit)? {
                        return Ok(());
                    }
                }
            }
            // Past twice the last cost that gave a term, and an operator, nothing can be built.
            if !terms.by_cost[cost].is_empty() {
                last_found = cost;
            } else if cost > 2 * last_found + 8 {
                break;
            }
        }
        Ok(())
    }

    fn combine(
        &mut self,
        [left_cost, right_cost]: [usize; 2],
        operator: Operator,
        values: &mut Vec<i64>,
        meter: &mut Meter,
        visit: &mut Visit,
    ) -> Result<bool, Exhausted> {
        for left_at in 0..self.by_cost[left_cost].len() {
            for right_at in 0..self.by_cost[right_cost].len() {
                let left = self.by_cost[left_cost][left_at];
                let right = self.by_cost[right_cost][right_at];
                meter.spend(1)?;
                if !self.is_worth_building(left, operator, right) {
                    continue;
                }
                let apply = |(&left, &right): (&i64, &i64)| match left == FAULT || right == FAULT {
                    true => FAULT,
                    false => operator.apply(left, right).unwrap_or(FAULT),
                };
                values.clear();
                values.extend(self.values.get(left).iter().zip(self.values.get(right)).map(apply));
                meter.spend(STEPS_PER_VALUE * values.len())?;
                if self.add(Origin::Binary(left, operator, right), values, meter, visit)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Of the two orders of a commutative operator, the one that a person writes.
    fn is_worth_building(&self, left: usize, operator: Operator, right: usize) -> bool {
        let is_leaf = |number: usize| matches!(self.origins[number], Origin::Leaf(_));
        let in_order = if is_leaf(left) && is_leaf(right) { left <= right } else { left >= right };
        match (self.constant(left), operator, self.constant(right)) {
            (Some(_), _, Some(_)) | (Some(_), Divide | Remainder, _) => false,
            (Some(_), Add | Min | Max, _) | (_, Multiply | BitXor, Some(_)) => false,
            (Some(_), BitXor, _) => false,
            (None, Add | Multiply | BitXor | Min | Max, None) => in_order,
            _ => true,
        }
    }

    fn add(
        &mut self,
        origin: Origin,
        values: &[i64],
        meter: &mut Meter,
        visit: &mut Visit,
    ) -> Result<bool, Exhausted> {
        let number = self.values.intern(values, meter)?;
        if number < self.origins.len() {
            return Ok(false);
        }
        self.origins.push(origin);
        self.by_cost.last_mut().expect("a cost is being built").push(number);
        visit(self, number, meter)
    }
}

/// The truth of a test at each probe; `None` on a fault.
pub(super) type Truths<'a> = dyn Fn(usize) -> Option<bool> + 'a;

/// Compares each term with each operand and small number, and shows `visit` the tests that `suit`.
pub(super) fn each_comparison(
    scope: &Scope,
    operands: &[Term],
    probes: &[Row],
    dearest: usize,
    meter: &mut Meter,
    suits: impl Fn(&Truths) -> bool,
    mut visit: impl FnMut(Term, &mut Meter) -> Result<bool, Exhausted>,
) -> Result<(), Exhausted> {
    let zero = Term::number(0);
    let others = [&zero].into_iter().chain(operands).chain(&scope.numbers);
    let valued = |other| (other, Vec::from_iter(probes.iter().map(|row| Term::value(other, row))));
    let others: Vec<_> = others.map(valued).collect();
    Terms::each(scope, operands, probes, dearest, meter, &mut |terms, number, meter| {
        if terms.constant(number).is_some() {
            return Ok(false);
        }
        meter.spend(24 * others.len())?;
        for (other, values) in &others {
            for operator in [Equal, Greater, Less, Unequal, AtLeast, AtMost] {
                let truth = |at| Some(operator.apply(terms.value(number, at)?, values[at]?)? != 0);
                if suits(&truth)
                    && visit(Term::binary(&terms.term(number), operator, other), meter)?
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    })
}
