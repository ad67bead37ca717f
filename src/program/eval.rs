//! The exact value of an expression, in big integers, or what goes wrong on the way to it.

use indexmap::IndexSet;
use num_bigint::{BigInt, Sign};
use smallvec::SmallVec;

use super::code::{Array, Expr, Program, Target};
use super::halt::{Fault, Halt, Holder};
use super::limits::NUMBER_BITS;
use super::syntax::Operator;
use super::value::Type;

/// A variable, cell or constant that an expression has read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Read {
    Constant(usize),
    Local(usize),
    /// A global that is no array has the one cell.
    Cell(Array, usize),
}

pub(super) type Reads = IndexSet<(Read, i64)>;

/// Gives the result of a function for a world and arguments.
pub(super) type Caller<'a> = &'a dyn Fn(usize, &[u64], &[i64]) -> Result<i64, Halt>;

/// What an expression can see.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub(super) program: &'a Program,
    pub(super) world: &'a [u64],
    pub(super) locals: &'a [i64],
    pub(super) caller: Caller<'a>,
}

impl<'a> Scope<'a> {
    /// For expressions that hold no call.
    pub(super) fn new(program: &'a Program, world: &'a [u64], locals: &'a [i64]) -> Self {
        Scope { program, world, locals, caller: &|_, _, _| unreachable!("there is no call") }
    }

    pub(super) fn holds(&self, test: &Expr) -> Result<bool, Halt> {
        self.number(test).map(|raw| raw != 0)
    }

    /// A value that has no type to keep to.
    pub(super) fn number(&self, expr: &Expr) -> Result<i64, Halt> {
        self.within(expr, Type::ANY)?.or(Err(Halt::TOO_LARGE))
    }

    pub(super) fn value(&self, expr: &Expr, declared: Type, of: Holder) -> Result<i64, Halt> {
        self.within(expr, declared)?.map_err(|value| match of {
            Holder::Local(local) if self.program.locals[local].is_untyped => Halt::TOO_LARGE,
            _ => Fault::Range { value, declared, of }.into(),
        })
    }

    pub(super) fn locate(&self, target: &Target) -> Result<Holder, Halt> {
        Ok(match *target {
            Target::Local(local) => Holder::Local(local),
            Target::Global(global) => Holder::Global(global, 0),
            Target::Cell(array, ref indexes) => {
                let cell = self.cell(array, indexes, &mut Reads::new())?;
                match array {
                    Array::Global(global) => Holder::Global(global, cell),
                    Array::Local(first) => Holder::Local(first + cell),
                    Array::Table(_) => unreachable!("a constant is no target"),
                }
            }
        })
    }

    fn within(&self, expr: &Expr, range: Type) -> Result<Result<i64, BigInt>, Halt> {
        self.exactly(expr, &mut Reads::new()).map(|value| narrowed(value, range))
    }

    fn read(&self, array: Array, cell: usize) -> i64 {
        match array {
            Array::Global(global) => self.program.globals[global].field.get(self.world, cell),
            Array::Local(first) => self.locals[self.program.locals[first].slot + cell],
            Array::Table(table) => self.program.tables[table].values[cell],
        }
    }

    fn cell(&self, array: Array, indexes: &[Expr], reads: &mut Reads) -> Result<usize, Halt> {
        let mut cell = 0;
        for (dimension, (index, &length)) in
            indexes.iter().zip(self.program.shape(array)).enumerate()
        {
            let index = narrowed(self.exactly(index, reads)?, Type::numbers(0, length as i64 - 1));
            let index = index.map_err(|index| Fault::Index { array, dimension, index })?;
            cell = cell * length + index as usize;
        }
        Ok(cell)
    }

    /// Also notes what is read on the way, with its value.
    pub(super) fn exactly(&self, expr: &Expr, reads: &mut Reads) -> Result<BigInt, Halt> {
        let in_array = |array, cell| (Read::Cell(array, cell), self.read(array, cell));
        let (read, raw) = match expr {
            &Expr::Literal(raw) => return Ok(raw.into()),
            Expr::Not(inner) => return Ok(1 - self.exactly(inner, reads)?),
            Expr::Negate(inner) => return Ok(-self.exactly(inner, reads)?),
            Expr::Abs(inner) => return Ok(self.exactly(inner, reads)?.into_parts().1.into()),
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
            Expr::If(arms, last) => {
                for (test, value) in arms {
                    if self.exactly(test, reads)? != BigInt::ZERO {
                        return self.exactly(value, reads);
                    }
                }
                return self.exactly(last, reads);
            }
            Expr::Call(function, arguments) => {
                let mut values = SmallVec::<[i64; 8]>::new();
                for (&local, argument) in
                    self.program.functions[*function].parameters.iter().zip(arguments)
                {
                    let (declared, of) =
                        (self.program.locals[local].declared, Holder::Local(local));
                    let raw = narrowed(self.exactly(argument, reads)?, declared);
                    values.push(raw.map_err(|value| Fault::Range { value, declared, of })?);
                }
                return (self.caller)(*function, self.world, &values).map(BigInt::from);
            }
            &Expr::Constant { constant, raw } => (Read::Constant(constant), raw),
            &Expr::Local { local, slot } => (Read::Local(local), self.locals[slot]),
            &Expr::Global(global) => in_array(Array::Global(global), 0),
            Expr::Cell(array, indexes) => in_array(*array, self.cell(*array, indexes, reads)?),
        };
        reads.insert((read, raw));
        Ok(raw.into())
    }
}

impl Operator {
    /// `None` on an overflow or a fault. An `&&` or `||` has not stopped early.
    #[inline(always)]
    pub(crate) fn apply(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => left.checked_div_euclid(right),
            Operator::Remainder => left.checked_rem_euclid(right),
            Operator::BitOr => Some(left | right),
            Operator::BitXor => Some(left ^ right),
            Operator::BitAnd => Some(left & right),
            Operator::ShiftLeft => {
                (0..63).contains(&right).then(|| left.checked_mul(1 << right))?
            }
            Operator::ShiftRight => (right >= 0).then(|| left >> right.min(63)),
            Operator::Min => Some(left.min(right)),
            Operator::Max => Some(left.max(right)),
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
#[inline(always)]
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

fn applied(operator: Operator, left: BigInt, right: BigInt) -> Result<BigInt, Halt> {
    let places = || u64::try_from(&right).unwrap_or(u64::MAX);
    Ok(match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply if left.bits() + right.bits() > NUMBER_BITS => {
            return Err(Halt::TOO_LARGE);
        }
        Operator::Multiply => left * right,
        Operator::Divide | Operator::Remainder if right == BigInt::ZERO => {
            return Err(Fault::Division.into());
        }
        Operator::Divide => (&left - remainder(&left, &right)) / right,
        Operator::Remainder => remainder(&left, &right),
        Operator::BitOr => left | right,
        Operator::BitXor => left ^ right,
        Operator::BitAnd => left & right,
        Operator::ShiftLeft | Operator::ShiftRight if right < BigInt::ZERO => {
            return Err(Fault::NegativeShift.into());
        }
        Operator::ShiftLeft if left == BigInt::ZERO => left,
        Operator::ShiftLeft if left.bits().saturating_add(places()) > NUMBER_BITS => {
            return Err(Halt::TOO_LARGE);
        }
        Operator::ShiftLeft => left << places(),
        Operator::ShiftRight => &left >> places().min(left.bits()),
        Operator::Min => left.min(right),
        Operator::Max => left.max(right),
        _ => truth(operator, &left, &right).into(),
    })
}

/// Never negative.
fn remainder(left: &BigInt, right: &BigInt) -> BigInt {
    let modulus = BigInt::from_biguint(Sign::Plus, right.magnitude().clone());
    (left % &modulus + &modulus) % modulus
}
