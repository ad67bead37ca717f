//! Checked expressions, and the places that values are stored in.

use super::syntax::Operator;

/// Booleans are 0 and 1, and the values of an enum count from 0.
#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Literal(i64),
    Constant {
        constant: usize,
        raw: i64,
    },
    Local {
        local: usize,
        slot: usize,
    },
    Global(usize),
    /// With an index for each dimension.
    Cell(Array, Vec<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Abs(Box<Expr>),
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    /// Tests with their values, and the value if none holds.
    If(Vec<(Expr, Expr)>, Box<Expr>),
    /// Only in `where`, `using` and formulas. Any other call is an instruction of its own.
    Call(usize, Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Array {
    Global(usize),
    /// By the local that is its first cell.
    Local(usize),
    Table(usize),
}

#[derive(Clone, Debug)]
pub(crate) enum Target {
    Local(usize),
    Global(usize),
    Cell(Array, Vec<Expr>),
}

impl Target {
    pub(crate) fn indexes(&self) -> &[Expr] {
        if let Target::Cell(_, indexes) = self { indexes } else { &[] }
    }

    pub(crate) fn global(&self) -> Option<usize> {
        match *self {
            Target::Global(global) | Target::Cell(Array::Global(global), _) => Some(global),
            _ => None,
        }
    }
}

impl Expr {
    /// Visits this expression and all its parts.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Expr)) {
        visit(self);
        match self {
            Expr::Literal(_) | Expr::Constant { .. } | Expr::Local { .. } | Expr::Global(_) => {}
            Expr::Not(inner) | Expr::Negate(inner) | Expr::Abs(inner) => inner.walk(visit),
            Expr::Cell(_, parts) | Expr::Call(_, parts) => {
                parts.iter().for_each(|part| part.walk(visit));
            }
            Expr::Chain(first, rest) => {
                first.walk(visit);
                rest.iter().for_each(|(_, operand)| operand.walk(visit));
            }
            Expr::If(arms, last) => {
                arms.iter().flat_map(|(test, value)| [test, value]).for_each(|it| it.walk(visit));
                last.walk(visit);
            }
        }
    }

    pub(crate) fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |_| size += 1);
        size
    }

    pub(crate) fn is_constant(&self) -> bool {
        let mut varies = false;
        self.walk(&mut |part| {
            varies |= matches!(
                part,
                Expr::Local { .. }
                    | Expr::Global(_)
                    | Expr::Cell(Array::Global(_) | Array::Local(_), _)
                    | Expr::Call(..)
            );
        });
        !varies
    }

    pub(crate) fn binary(left: Expr, operator: Operator, right: Expr) -> Expr {
        Expr::Chain(left.into(), vec![(operator, right)])
    }

    /// `parts`, with `&&` or `||` between them.
    pub(crate) fn joined(operator: Operator, parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut parts = parts.into_iter();
        let first = parts.next().unwrap_or(Expr::Literal((operator == Operator::And).into()));
        let rest: Vec<_> = parts.map(|part| (operator, part)).collect();
        if rest.is_empty() { first } else { Expr::Chain(first.into(), rest) }
    }
}
