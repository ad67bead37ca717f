//! The values that an expression can have, judged by the types of its parts.

use super::code::{Expr, Program};
use super::syntax::Operator;
use super::value::{Kind, Type};

/// The least and the greatest value.
type Bounds = (i64, i64);

impl Program {
    /// A type that holds every value of `expr` that fits in 64 bits.
    pub(super) fn type_holding(&self, expr: &Expr, kind: Kind) -> Type {
        match kind {
            Kind::Number => self.bounds(expr).map_or(Type::ANY, |it| Type::numbers(it.0, it.1)),
            _ => self.all_of(kind),
        }
    }

    pub(super) fn all_of(&self, kind: Kind) -> Type {
        match kind {
            Kind::Bool => Type::BOOL,
            Kind::Number => Type::ANY,
            Kind::Enum(id) => {
                Type { kind, low: 0, high: self.enums[id.index()].variants.len() as i64 - 1 }
            }
        }
    }

    /// `None` if they may lie beyond 64 bits.
    pub(super) fn bounds(&self, expr: &Expr) -> Option<Bounds> {
        let of = |declared: Type| Some((declared.low, declared.high.max(declared.low)));
        match expr {
            &Expr::Literal(raw) | &Expr::Constant { raw, .. } => Some((raw, raw)),
            &Expr::Local { local, .. } => of(self.locals[local].declared),
            &Expr::Global(global) => of(self.globals[global].declared),
            &Expr::Cell(array, _) => of(self.cell_type(array)),
            &Expr::Call(function, _) => of(self.functions[function].result?),
            Expr::Not(_) => Some((0, 1)),
            Expr::Negate(inner) => combined(Operator::Subtract, Some((0, 0)), self.bounds(inner)),
            Expr::Abs(inner) => Some((0, magnitude(self.bounds(inner)?)?)),
            Expr::Chain(first, rest) => (rest.iter())
                .fold(self.bounds(first), |left, (operator, it)| {
                    combined(*operator, left, self.bounds(it))
                }),
            Expr::If(arms, last) => arms.iter().try_fold(self.bounds(last)?, |(low, high), arm| {
                self.bounds(&arm.1).map(|it| (low.min(it.0), high.max(it.1)))
            }),
        }
    }
}

fn magnitude((low, high): Bounds) -> Option<i64> {
    Some(low.checked_abs()?.max(high.checked_abs()?))
}

fn combined(operator: Operator, left: Option<Bounds>, right: Option<Bounds>) -> Option<Bounds> {
    // Of an operator that is monotone in each operand while the other is fixed.
    let at_corners = |(a, b): Bounds, (c, d): Bounds| {
        let [w, x, y, z] = [(a, c), (a, d), (b, c), (b, d)].map(|(l, r)| operator.apply(l, r));
        let corners = [w?, x?, y?, z?].into_iter();
        Some((corners.clone().min()?, corners.max()?))
    };
    let natural = |bounds: Option<Bounds>| bounds.filter(|it| it.0 >= 0).map(|it| it.1);
    match operator {
        _ if operator.is_comparison() || operator.is_logical() => Some((0, 1)),
        Operator::Remainder => Some((0, (magnitude(right?)? - 1).max(0))),
        Operator::Divide if right?.0 <= 0 => magnitude(left?).map(|most| (-most, most)),
        Operator::BitAnd => Some((0, natural(left).into_iter().chain(natural(right)).min()?)),
        Operator::BitOr | Operator::BitXor => {
            let zeros = (natural(left)? | natural(right)?).leading_zeros();
            Some((0, i64::MAX >> (zeros - 1)))
        }
        Operator::ShiftLeft | Operator::ShiftRight => {
            at_corners(left?, (right?.0.max(0), right?.1))
        }
        _ => at_corners(left?, right?),
    }
}
