//! The value of an expression.
//!
//! Arithmetic is exact. It runs on 64 bits, and only if that overflows or meets a fault is the
//! expression read again with big integers, which also tells what went wrong.

use indexmap::IndexSet;
use num_bigint::{BigInt, Sign};

use super::code::{Expr, Global};
use super::syntax::Operator;
use super::value::Type;

/// What makes refuter win at once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Assertion,
    Range { value: BigInt, declared: Type, of: Holder },
    Index { global: usize, index: BigInt },
    Division,
    NoResult,
}

/// What a value is stored in, passed as or returned from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holder {
    Local(usize),
    Global(usize, usize),
    Result,
}

/// A variable, cell or constant that an expression has read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Read {
    Constant(usize),
    Local(usize),
    Global(usize, usize),
}

/// What an expression can see.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scope<'a> {
    pub(crate) globals: &'a [Global],
    pub(crate) world: &'a [u64],
    pub(crate) locals: &'a [i64],
}

impl Scope<'_> {
    pub(crate) fn holds(&self, test: &Expr) -> Result<bool, Fault> {
        match self.quickly(test) {
            Some(raw) => Ok(raw != 0),
            None => Ok(self.exactly(test, &mut IndexSet::new())? != BigInt::ZERO),
        }
    }

    pub(crate) fn value(&self, expr: &Expr, declared: Type, of: Holder) -> Result<i64, Fault> {
        self.within(expr, declared)?.map_err(|value| Fault::Range { value, declared, of })
    }

    /// The cell of `global` that `index` names.
    pub(crate) fn cell(&self, global: usize, index: &Expr) -> Result<usize, Fault> {
        let cell = self.within(index, self.indexes(global))?;
        Ok(cell.map_err(|index| Fault::Index { global, index })? as usize)
    }

    fn indexes(&self, global: usize) -> Type {
        Type::numbers(0, self.globals[global].length.unwrap_or(1) as i64 - 1)
    }

    fn within(&self, expr: &Expr, range: Type) -> Result<Result<i64, BigInt>, Fault> {
        if let Some(raw) = self.quickly(expr).filter(|&raw| range.contains(raw)) {
            return Ok(Ok(raw));
        }
        self.exactly(expr, &mut IndexSet::new()).map(|value| narrowed(value, range))
    }

    /// `None` on an overflow or a fault.
    fn quickly(&self, expr: &Expr) -> Option<i64> {
        Some(match expr {
            &Expr::Literal(raw) | &Expr::Constant { raw, .. } => raw,
            &Expr::Local { slot, .. } => self.locals[slot],
            &Expr::Global(global) => self.globals[global].field.get(self.world, 0),
            Expr::Cell(global, index) => {
                let cell = self.quickly(index).filter(|&it| self.indexes(*global).contains(it))?;
                self.globals[*global].field.get(self.world, cell as usize)
            }
            Expr::Not(inner) => 1 - self.quickly(inner)?,
            Expr::Negate(inner) => self.quickly(inner)?.checked_neg()?,
            Expr::Chain(first, rest) => {
                let mut left = self.quickly(first)?;
                for &(operator, ref right) in rest {
                    if stops_early(operator, left != 0) {
                        break;
                    }
                    left = operator.apply(left, self.quickly(right)?)?;
                }
                left
            }
        })
    }

    /// Also notes what is read on the way, with its value.
    pub(crate) fn exactly(
        &self,
        expr: &Expr,
        reads: &mut IndexSet<(Read, i64)>,
    ) -> Result<BigInt, Fault> {
        let in_world = |global: usize, cell| {
            (Read::Global(global, cell), self.globals[global].field.get(self.world, cell))
        };
        let (read, raw) = match expr {
            &Expr::Literal(raw) => return Ok(raw.into()),
            Expr::Not(inner) => return Ok(1 - self.exactly(inner, reads)?),
            Expr::Negate(inner) => return Ok(-self.exactly(inner, reads)?),
            Expr::Chain(first, rest) => {
                let mut left = self.exactly(first, reads)?;
                for &(operator, ref right) in rest {
                    if stops_early(operator, left != BigInt::ZERO) {
                        break;
                    }
                    left = applied(operator, left, self.exactly(right, reads)?)?;
                }
                return Ok(left);
            }
            &Expr::Constant { constant, raw } => (Read::Constant(constant), raw),
            &Expr::Local { local, slot } => (Read::Local(local), self.locals[slot]),
            &Expr::Global(global) => in_world(global, 0),
            &Expr::Cell(global, ref index) => {
                let cell = narrowed(self.exactly(index, reads)?, self.indexes(global));
                in_world(global, cell.map_err(|index| Fault::Index { global, index })? as usize)
            }
        };
        reads.insert((read, raw));
        Ok(raw.into())
    }
}

impl Operator {
    /// `None` on an overflow or a division by zero. An `&&` or `||` has not stopped early.
    #[inline]
    pub(crate) fn apply(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => left.checked_div_euclid(right),
            Operator::Remainder => left.checked_rem_euclid(right),
            _ => Some(truth(self, &left, &right).into()),
        }
    }
}

fn narrowed(value: BigInt, range: Type) -> Result<i64, BigInt> {
    i64::try_from(&value).ok().filter(|&raw| range.contains(raw)).ok_or(value)
}

fn stops_early(operator: Operator, left: bool) -> bool {
    operator == if left { Operator::Or } else { Operator::And }
}

/// A comparison, or an `&&` or `||` that has not stopped early.
fn truth<N: Ord + Default>(operator: Operator, left: &N, right: &N) -> bool {
    match operator {
        Operator::Equal => left == right,
        Operator::Unequal => left != right,
        Operator::Less => left < right,
        Operator::AtMost => left <= right,
        Operator::Greater => left > right,
        Operator::AtLeast => left >= right,
        _ => *right != N::default(),
    }
}

fn applied(operator: Operator, left: BigInt, right: BigInt) -> Result<BigInt, Fault> {
    Ok(match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide | Operator::Remainder if right == BigInt::ZERO => {
            return Err(Fault::Division);
        }
        Operator::Divide => (&left - remainder(&left, &right)) / right,
        Operator::Remainder => remainder(&left, &right),
        _ => truth(operator, &left, &right).into(),
    })
}

/// Never negative.
fn remainder(left: &BigInt, right: &BigInt) -> BigInt {
    let modulus = BigInt::from_biguint(Sign::Plus, right.magnitude().clone());
    (left % &modulus + &modulus) % modulus
}
