//! From instructions to their [`QuickOp`]s.

use smallvec::SmallVec;

use super::checker::Checker;
use crate::program::code::{Array, Expr, Op, Pc, Program, Target};
use crate::program::eval::Scope;
use crate::program::quick::{Cells, Destination, Memory, Quick, QuickOp};
use crate::program::syntax::Operator;
use crate::program::value::Type;

pub(super) fn quicken_instructions(program: &mut Program) {
    for pc in 0..program.code.len() {
        program.code[pc].quick = program.quick_op(Pc::new(pc));
    }
}

impl Checker<'_, '_> {
    /// After an error an expression may lack parts, and is never run.
    pub(super) fn quick(&self, expr: &Expr) -> Quick {
        if self.report.has_errors() { Quick::Constant(0) } else { self.program.quick(expr) }
    }
}

impl Program {
    fn quick_op(&self, pc: Pc) -> QuickOp {
        match &self.at(pc).op {
            Op::Assign(target, value) => {
                QuickOp::Assign(self.destination(target), self.quick(value))
            }
            Op::AssignAll(cells) => QuickOp::AssignAll(
                cells.iter().map(|(to, value)| (self.destination(to), self.quick(value))).collect(),
            ),
            Op::Receive(Some(target)) => QuickOp::Receive(self.destination(target)),
            Op::Test(test) => QuickOp::Test(self.quick(test)),
            Op::Assert(test) | Op::Assume(test) => QuickOp::Require(self.quick(test)),
            &Op::Call { function, ref arguments } => {
                let (slots, arguments) =
                    (self.functions[function].slots, self.passed(function, arguments));
                QuickOp::Call { function, slots, arguments }
            }
            Op::Return(value) => match (value, self.function_at(pc).result) {
                (_, None) => QuickOp::Return(None),
                (Some(value), Some(declared)) => {
                    QuickOp::Return(Some((self.quick(value), declared)))
                }
                (None, Some(_)) => QuickOp::None,
            },
            Op::EmitIndexed(event) => QuickOp::Emit(
                self.number_among(event.indexes.iter().map(|(it, named)| (it, *named))),
            ),
            Op::Choose(choice) => {
                let test = self.choices[choice.index()].test();
                QuickOp::Choose(test.map_or(Quick::Constant(1), |test| self.quick(test)))
            }
            Op::Receive(None) | Op::Skip => QuickOp::Skip,
            Op::Emit(_) | Op::Unmatched(_) => QuickOp::None,
        }
    }

    fn passed(&self, function: usize, arguments: &[Expr]) -> Vec<(Quick, Type)> {
        let types = self.functions[function].parameters.iter().map(|&it| self.locals[it].declared);
        arguments.iter().map(|argument| self.quick(argument)).zip(types).collect()
    }

    fn destination(&self, target: &Target) -> Destination {
        let cells = match *target {
            Target::Local(it) | Target::Cell(Array::Local(it), _) => {
                Cells::Slots(self.locals[it].slot)
            }
            _ => {
                Cells::Global(self.globals[target.global().expect("a constant is no target")].field)
            }
        };
        let (index, length) = match target {
            Target::Cell(array, indexes) => self.cell_number(*array, indexes),
            _ => (Quick::Constant(0), 1),
        };
        Destination { cells, length, index, declared: self.type_of(target) }
    }

    /// The number of a cell, and how many there are. Who reads it checks that it is below that.
    fn cell_number(&self, array: Array, indexes: &[Expr]) -> (Quick, usize) {
        let shape = self.shape(array);
        let number = match (indexes, shape) {
            ([only], _) => self.quick(only),
            ([row, column], &[height, width]) => match (self.quick(row), self.quick(column)) {
                (Quick::Constant(y @ 0..), Quick::Constant(x @ 0..))
                    if y < height as i64 && x < width as i64 =>
                {
                    Quick::Constant(y * width as i64 + x)
                }
                (row, column) => Quick::new(move |it| {
                    Some((row.below(height, it)? * width + column.below(width, it)?) as i64)
                }),
            },
            _ => self.number_among(
                indexes.iter().zip(shape.iter().map(|&it| Type::numbers(0, it as i64 - 1))),
            ),
        };
        (number, shape.iter().product())
    }

    /// The number of some values in the dictionary order of their types.
    fn number_among<'e>(&self, values: impl Iterator<Item = (&'e Expr, Type)>) -> Quick {
        let digits: Vec<_> =
            values.map(|(it, among)| (self.quick(it), among, among.count() as i64)).collect();
        Quick::new(move |memory| {
            digits.iter().try_fold(0, |number, &(ref digit, among, count)| {
                Some(number * count + (digit.within(among, memory)? - among.low))
            })
        })
    }

    fn quick(&self, expr: &Expr) -> Quick {
        if expr.is_constant() {
            let value = Scope::new(self, &[], &[]).number(expr);
            return value.map_or_else(|_| Quick::new(|_| None), Quick::Constant);
        }
        match expr {
            &Expr::Literal(raw) | &Expr::Constant { raw, .. } => Quick::Constant(raw),
            &Expr::Local { slot, .. } => Quick::Slot(slot),
            &Expr::Global(global) => Quick::Global(self.globals[global].field),
            Expr::Cell(array, indexes) => self.quick_cell(*array, indexes),
            Expr::Not(inner) => binary(Quick::Constant(1), Operator::Subtract, self.quick(inner)),
            Expr::Negate(inner) => {
                binary(Quick::Constant(0), Operator::Subtract, self.quick(inner))
            }
            Expr::Abs(inner) => {
                let inner = self.quick(inner);
                Quick::new(move |memory| inner.get(memory)?.checked_abs())
            }
            Expr::Chain(first, rest) => chain(
                self.quick(first),
                rest.iter().map(|(it, right)| (*it, self.quick(right))).collect(),
            ),
            Expr::If(arms, last) => {
                let arms: Vec<_> =
                    arms.iter().map(|(test, it)| (self.quick(test), self.quick(it))).collect();
                let last = self.quick(last);
                Quick::new(move |memory| {
                    for (test, value) in &arms {
                        if test.get(memory)? != 0 {
                            return value.get(memory);
                        }
                    }
                    last.get(memory)
                })
            }
            &Expr::Call(function, ref arguments) => {
                let arguments = self.passed(function, arguments);
                Quick::new(move |memory| {
                    let values =
                        arguments.iter().map(|(it, declared)| it.within(*declared, memory));
                    (memory.call)(function, &values.collect::<Option<SmallVec<[i64; 8]>>>()?)
                })
            }
        }
    }

    fn quick_cell(&self, array: Array, indexes: &[Expr]) -> Quick {
        let (index, length) = self.cell_number(array, indexes);
        match array {
            Array::Global(global) => match (self.globals[global].field, index) {
                (field, Quick::Constant(cell)) if (cell as usize) < length => {
                    Quick::Global(field.skipping(cell as usize))
                }
                (field, Quick::Slot(slot)) => Quick::CellAtSlot { field, length, slot },
                (field, index) => {
                    Quick::new(move |it| Some(field.get(it.world, index.below(length, it)?)))
                }
            },
            Array::Local(first) => {
                let first = self.locals[first].slot;
                Quick::new(move |it| Some(it.locals[first + index.below(length, it)?]))
            }
            Array::Table(table) => {
                let values = self.tables[table].values.clone();
                Quick::new(move |it| Some(values[index.below(length, it)?]))
            }
        }
    }
}

fn chain(first: Quick, rest: Vec<(Operator, Quick)>) -> Quick {
    /// A longer one is a loop, so that the closures do not nest deeply.
    const LONGEST_NESTED: usize = 3;
    if rest[0].0.is_logical() {
        let stops_at = i64::from(rest[0].0 == Operator::Or);
        let parts: Vec<_> = [first].into_iter().chain(rest.into_iter().map(|(_, it)| it)).collect();
        return Quick::new(move |memory| {
            for part in &parts {
                if part.get(memory)? == stops_at {
                    return Some(stops_at);
                }
            }
            Some(1 - stops_at)
        });
    }
    if rest.len() <= LONGEST_NESTED {
        return rest
            .into_iter()
            .fold(first, |left, (operator, right)| binary(left, operator, right));
    }
    Quick::new(move |memory| {
        let step =
            |left, (operator, right): &(Operator, Quick)| operator.apply(left, right.get(memory)?);
        rest.iter().try_fold(first.get(memory)?, step)
    })
}

/// The common operators have closures of their own, and one more for a constant on the right.
fn binary(left: Quick, operator: Operator, right: Quick) -> Quick {
    macro_rules! specialised {
        ($($name:ident)*) => {
            match (operator, right) {
                $((Operator::$name, Quick::Constant(right)) => {
                    Quick::new(move |it: &Memory| Operator::$name.apply(left.get(it)?, right))
                })*
                $((Operator::$name, right) => {
                    Quick::new(move |it: &Memory| Operator::$name.apply(left.get(it)?, right.get(it)?))
                })*
                (_, right) => Quick::new(move |it| operator.apply(left.get(it)?, right.get(it)?)),
            }
        };
    }
    specialised!(Equal Unequal Less AtMost Greater AtLeast Add Subtract Multiply Remainder BitAnd)
}
