//! Expressions over the variables of a program.
//!
//! The *cost* of code is the effort of reading it: a few units for each token, and most for the
//! unusual operators.

use std::fmt;
use std::rc::Rc;

use super::row::{Home, Row};
use crate::program::syntax::Operator;
use crate::program::{Kind, Type, Value};

/// How the program uses one variable.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Usage {
    /// It is never given anything but constants, so it holds *labels*, and not amounts.
    pub(super) has_labels: bool,
    /// The named constants that it is given, and the one that ends its type.
    pub(super) names: Vec<Term>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    pub(super) name: String,
    pub(super) declared: Type,
    pub(super) home: Home,
    /// The lengths of an array, outermost first.
    pub(super) shape: Vec<usize>,
    pub(super) usage: Usage,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    Literal(Value),
    /// A constant, or a value of an enum.
    Named(Rc<str>, i64),
    Variable(Rc<Variable>),
    Cell(Rc<Variable>, Rc<[Term]>),
    /// All cells of an array, joined by one operator. A reader takes that in as one thing.
    Total(Rc<Term>),
    Not(Rc<Term>),
    /// Arithmetic or a comparison.
    Binary(Operator, Rc<[Term; 2]>),
}

pub(super) fn cost_of(operator: Operator) -> usize {
    match operator {
        Operator::Add | Operator::Subtract => 3,
        Operator::BitXor => 4,
        _ if operator.is_comparison() => 1,
        _ => 5,
    }
}

impl Term {
    pub(crate) fn number(number: i64) -> Self {
        Term::Literal(Value::Number(number))
    }

    pub(crate) fn binary(left: &Term, operator: Operator, right: &Term) -> Self {
        Term::Binary(operator, Rc::new([left.clone(), right.clone()]))
    }

    /// `None` on a fault, and beyond 64 bits.
    pub(crate) fn value(&self, row: &Row) -> Option<i64> {
        match self {
            Term::Literal(_) | Term::Named(..) => self.constant(),
            Term::Variable(variable) => Some(row.get(variable.home, 0)),
            Term::Cell(array, indexes) => {
                let mut cell = 0;
                for (index, &length) in indexes.iter().zip(row.shape(array.home)) {
                    let index = usize::try_from(index.value(row)?).ok();
                    cell = cell * length + index.filter(|&index| index < length)?;
                }
                Some(row.get(array.home, cell))
            }
            Term::Total(inner) => inner.value(row),
            Term::Not(inner) => Some(1 - inner.value(row)?),
            Term::Binary(operator, sides) => {
                operator.apply(sides[0].value(row)?, sides[1].value(row)?)
            }
        }
    }

    /// Its value, if it is a literal or a name for one.
    pub(crate) fn constant(&self) -> Option<i64> {
        match self {
            Term::Literal(value) => Some(value.raw()),
            Term::Named(_, raw) => Some(*raw),
            _ => None,
        }
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.constant().is_some()
    }

    /// Whether its value is within `declared` wherever it can be written.
    pub(crate) fn always_fits(&self, declared: Type) -> bool {
        match self {
            Term::Variable(it) => {
                declared.low <= it.declared.low && it.declared.high <= declared.high
            }
            _ => self.constant().is_some_and(|raw| declared.contains(raw)),
        }
    }

    /// The variable that it is, or is a cell of.
    pub(super) fn variable(&self) -> Option<&Variable> {
        match self {
            Term::Variable(variable) | Term::Cell(variable, _) => Some(variable),
            _ => None,
        }
    }

    /// Calls `visit` for every variable that it reads.
    pub(super) fn each_variable(&self, visit: &mut impl FnMut(&Variable)) {
        self.variable().inspect(|variable| visit(variable));
        match self {
            Term::Cell(_, parts) => parts.iter().for_each(|it| it.each_variable(visit)),
            Term::Binary(_, sides) => sides.iter().for_each(|it| it.each_variable(visit)),
            Term::Total(inner) | Term::Not(inner) => inner.each_variable(visit),
            Term::Literal(_) | Term::Named(..) | Term::Variable(_) => {}
        }
    }

    pub(super) fn is_flag(&self) -> bool {
        self.variable().is_some_and(|it| it.declared.kind == Kind::Bool)
    }

    pub(super) fn is_number(&self) -> bool {
        matches!(self, Term::Total(_))
            || self.variable().is_some_and(|it| it.declared.kind == Kind::Number)
    }

    /// A variable, cell or total with a number that is no mere label.
    pub(super) fn is_amount(&self) -> bool {
        self.is_number() && self.variable().is_none_or(|it| !it.usage.has_labels)
    }

    /// It has one operator at most, which adds, subtracts, or has a constant on one side.
    pub(crate) fn is_everyday(&self) -> bool {
        let Term::Binary(operator, sides) = self else { return !matches!(self, Term::Total(_)) };
        sides.iter().all(|side| !matches!(side, Term::Binary(..) | Term::Total(_)))
            && (matches!(operator, Operator::Add | Operator::Subtract)
                || *operator != Operator::BitXor && sides.iter().any(Term::is_constant))
    }

    /// The variable that it starts with, and the fixed indexes. Tests are written in this order.
    pub(super) fn first_place(&self) -> Option<(Home, Vec<Option<i64>>)> {
        match self {
            Term::Literal(_) | Term::Named(..) => None,
            Term::Variable(variable) => Some((variable.home, Vec::new())),
            Term::Cell(array, indexes) => {
                Some((array.home, indexes.iter().map(Term::constant).collect()))
            }
            Term::Total(inner) | Term::Not(inner) => inner.first_place(),
            Term::Binary(_, sides) => sides.iter().find_map(Term::first_place),
        }
    }

    pub(crate) fn cost(&self) -> usize {
        match self {
            Term::Literal(_) | Term::Named(..) => 2,
            Term::Variable(_) => 3,
            Term::Cell(_, indexes) => 1 + indexes.iter().map(Term::cost).sum::<usize>(),
            Term::Total(_) => 4,
            Term::Not(inner) => inner.cost() + 1,
            Term::Binary(operator, sides) => cost_of(*operator) + sides[0].cost() + sides[1].cost(),
        }
    }

    /// The opposite of a boolean term.
    pub(crate) fn negated(&self) -> Term {
        use Operator::*;
        let opposites = [(Equal, Unequal), (Less, AtLeast), (Greater, AtMost)];
        match self {
            Term::Not(inner) => Term::clone(inner),
            Term::Binary(Equal, sides) if let Some(other) = other_value(&sides[0], &sides[1]) => {
                Term::binary(&sides[0], Equal, &Term::number(other))
            }
            Term::Binary(operator, sides) => {
                let both_ways = opposites.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]);
                let found = both_ways.into_iter().find(|(own, _)| own == operator);
                Term::Binary(found.expect("it is a comparison").1, sides.clone())
            }
            _ => Term::Not(self.clone().into()),
        }
    }

    /// The operator that stands between its two outermost parts.
    fn infix(&self) -> Option<Operator> {
        match self {
            Term::Total(inner) => inner.infix(),
            &Term::Binary(operator, _) => level(operator).map(|_| operator),
            _ => None,
        }
    }

    /// As one side of `outer`. Few readers know how `^` binds, so it is bracketed wherever it mixes.
    fn beside(&self, outer: Operator, is_right: bool) -> String {
        let needs_brackets = self.infix().is_some_and(|own| match (own, outer) {
            (Operator::BitXor, Operator::BitXor) | (Operator::Add, Operator::Add) => false,
            (Operator::BitXor, _) | (_, Operator::BitXor) => true,
            _ => level(own) < level(outer) || is_right && level(own) == level(outer),
        });
        if needs_brackets { format!("({self})") } else { self.to_string() }
    }
}

/// How tightly it binds; `None` if it is written as a call.
fn level(operator: Operator) -> Option<usize> {
    Operator::LEVELS.iter().position(|level| level.contains(&operator))
}

/// The value that is not `literal`, if `term` has only two. A type that ends in a constant may
/// have more after a setting.
fn other_value(term: &Term, literal: &Term) -> Option<i64> {
    let has_two = |it: &&Variable| it.declared.count() == 2 && it.usage.names.is_empty();
    let Type { low, high, .. } = term.variable().filter(has_two)?.declared;
    let &Term::Literal(Value::Number(number)) = literal else { return None };
    Some(if number == low { high } else { low })
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Literal(value) => f.write_str(&value.literal()),
            Term::Named(name, _) => f.write_str(name),
            Term::Variable(variable) => f.write_str(&variable.name),
            Term::Cell(array, indexes) => {
                f.write_str(&array.name)?;
                indexes.iter().try_for_each(|index| write!(f, "[{index}]"))
            }
            Term::Total(inner) => inner.fmt(f),
            Term::Not(inner) => write!(f, "!{inner}"),
            Term::Binary(Operator::Subtract, sides) if sides[0] == Term::number(0) => {
                write!(f, "-{}", sides[1].beside(Operator::Multiply, true))
            }
            &Term::Binary(operator, ref sides) if level(operator).is_none() => {
                write!(f, "{}({}, {})", operator.text(), sides[0], sides[1])
            }
            &Term::Binary(operator, ref sides) => {
                let (left, right) =
                    (sides[0].beside(operator, false), sides[1].beside(operator, true));
                write!(f, "{left} {} {right}", operator.text())
            }
        }
    }
}
