//! The terms that can be written at one place of a program.

use std::cmp::Ordering;
use std::rc::Rc;

use super::row::{Home, Row, Variation};
use super::term::{Term, Variable};
use crate::budget::{Exhausted, Meter};
use crate::program::syntax::Operator;
use crate::program::{Kind, Type};

/// Terms with an operator are made of at most this many variables.
const MOST_OPERANDS: usize = 12;
/// A longer array has no total, which is written out cell by cell.
const LONGEST_TOTAL: usize = 8;
/// An array is read at no more than this many combinations of variables.
const MOST_INDEXINGS: usize = 36;

/// What code is to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answers {
    Values(Type),
    /// The numbers of blocks, which are not for arithmetic.
    Blocks,
}

/// Those that may be used beside `+`, `-`, `*`, `/` and `%`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operators {
    Plain,
    /// `^`, but only in place of a long chain of cases.
    XorIfNeeded,
    Xor,
    /// Also `min` and `max`.
    All,
}

#[derive(Clone)]
pub(crate) struct Scope {
    pub(super) answers: Answers,
    /// The variable that is being picked, if a loop may count it up.
    pub(super) counter: Option<Term>,
    pub(super) variables: Vec<Rc<Variable>>,
    /// The positive constants that arithmetic may use, the likeliest first.
    pub(super) numbers: Vec<Term>,
    /// The values of each enum.
    pub(super) enums: Rc<[Vec<Term>]>,
    pub(super) operators: Operators,
}

impl Scope {
    pub(super) fn with_variable(&self, term: &Term) -> Self {
        let mut scope = self.clone();
        if let Term::Variable(variable) = term {
            scope.variables.insert(0, variable.clone());
        }
        scope
    }

    pub(super) fn operators(&self) -> Vec<Operator> {
        use Operator::*;
        let further: &[_] = match self.operators {
            Operators::Plain | Operators::XorIfNeeded => &[],
            Operators::Xor => &[BitXor],
            Operators::All => &[Min, Max, BitXor],
        };
        [&[Add, Subtract, Remainder, Divide, Multiply], further].concat()
    }

    /// With `^`, if that is allowed where needed, and some variable has several bits to work on.
    pub(super) fn in_need(&self) -> Self {
        let has_bits = self
            .variables
            .iter()
            .any(|it| it.declared.kind == Kind::Number && it.declared.high > 2);
        let is_allowed = has_bits && self.operators == Operators::XorIfNeeded;
        Scope {
            operators: if is_allowed { Operators::Xor } else { self.operators },
            ..self.clone()
        }
    }

    /// The same variables, for code that gives other answers.
    pub(crate) fn answering(self, answers: Answers) -> Self {
        Scope { answers, counter: None, ..self }
    }

    fn constant(&self, kind: Kind, raw: i64) -> Term {
        match kind {
            Kind::Enum(id) => self.enums[id.index()][raw as usize].clone(),
            _ => Term::Literal(kind.value(raw)),
        }
    }

    /// An answer as it is written.
    pub(crate) fn literal(&self, answer: i64) -> Term {
        match self.answers {
            Answers::Values(declared) => self.constant(declared.kind, answer),
            Answers::Blocks => Term::number(answer),
        }
    }

    /// `term operator number`, with a name or a number of the program's own where that says the same.
    pub(super) fn comparison(&self, term: &Term, operator: Operator, number: i64) -> Term {
        if let Some(kind @ Kind::Enum(_)) = term.variable().map(|it| it.declared.kind) {
            return Term::binary(term, operator, &self.constant(kind, number));
        }
        let names = term.variable().map_or(&[][..], |variable| &variable.usage.names);
        let among =
            |all: &[Term], number| all.iter().find(|it| it.constant() == Some(number)).cloned();
        let is_own = |number| among(&self.numbers, number).is_some();
        let (operator, number) = match operator {
            _ if number <= 2 || number == i64::MAX || is_own(number) => (operator, number),
            Operator::Greater if is_own(number + 1) => (Operator::AtLeast, number + 1),
            Operator::Less if number > 3 && is_own(number - 1) => (Operator::AtMost, number - 1),
            _ => (operator, number),
        };
        // A large number does not equal a constant by chance.
        let named = among(names, number).or(among(&self.numbers, number).filter(|_| number > 9));
        Term::binary(term, operator, &named.unwrap_or(Term::number(number)))
    }

    /// What can be read without an operator and differs between `rows`, of which there is one at
    /// least: variables, cells that variables name, totals, and fixed cells.
    pub(super) fn readings<'r>(
        &self,
        rows: impl Iterator<Item = &'r Row>,
        meter: &mut Meter,
    ) -> Result<Vec<Term>, Exhausted> {
        let rows: Vec<_> = rows.collect();
        meter.spend(rows.len() * rows[0].size() + self.variables.len())?;
        let variation = Variation::new(&rows);
        let mut varying = |terms: &mut dyn Iterator<Item = Term>| {
            let mut kept = Vec::new();
            for term in terms {
                let first = term.value(rows[0]);
                let other = rows.iter().position(|row| term.value(row) != first);
                meter.spend(8 + 4 * other.unwrap_or(rows.len()))?;
                kept.extend(other.map(|_| term));
            }
            Ok(kept)
        };
        let (arrays, single): (Vec<_>, Vec<_>) =
            self.variables.iter().partition(|it| !it.shape.is_empty());
        let single = single.into_iter().filter(|it| variation.may_vary(it.home, 0));
        let mut terms = varying(&mut single.map(|it| Term::Variable(it.clone())))?;
        let is_index = |it: &Term| {
            it.is_number() && it.variable().is_some_and(|it| !matches!(it.home, Home::Constant(_)))
        };
        let indexes = operands(&terms, is_index);
        terms.extend(varying(&mut arrays.iter().flat_map(|array| indexed(array, &indexes)))?);
        terms.extend(varying(&mut arrays.iter().flat_map(|array| self.totals(array)))?);
        for array in arrays {
            // Under other settings an array may be longer than the scope knows.
            let shapes = rows.iter().map(|row| row.shape(array.home));
            let shape = shapes.max().expect("there is a row");
            let cells =
                (0..shape.iter().product()).filter(|&it| variation.may_vary(array.home, it));
            terms.extend(varying(&mut cells.map(|number| cell(array, shape, number)))?);
        }
        Ok(terms)
    }

    fn totals(&self, array: &Rc<Variable>) -> Vec<Term> {
        let count = array.shape.iter().product();
        if array.declared.kind != Kind::Number || array.usage.has_labels || count > LONGEST_TOTAL {
            return Vec::new();
        }
        let total = |operator| {
            let cells = (0..count).map(|number| cell(array, &array.shape, number));
            let joined = cells.reduce(|left, right| Term::binary(&left, operator, &right));
            joined.filter(|_| count > 2).map(|it| Term::Total(it.into()))
        };
        let is_allowed = |it: &Operator| self.operators().contains(it);
        [Operator::Add, Operator::BitXor].into_iter().filter(is_allowed).filter_map(total).collect()
    }

    /// The everyday terms with one operator over the amounts among `readings`, cheapest first.
    pub(super) fn everyday_arithmetic(&self, readings: &[Term]) -> Vec<Term> {
        use Operator::*;
        let amounts = operands(readings, |it| it.is_amount() && it.is_everyday());
        let (mut terms, one) = (Vec::new(), Term::number(1));
        for (at, x) in amounts.iter().enumerate() {
            terms.push(Term::binary(&Term::number(0), Subtract, x));
            for n in &self.numbers {
                terms.extend([Add, Subtract].map(|operator| Term::binary(x, operator, n)));
                terms.push(Term::binary(n, Subtract, x));
                if *n != one {
                    terms.extend([Remainder, Divide].map(|operator| Term::binary(x, operator, n)));
                    terms.push(Term::binary(n, Multiply, x));
                }
            }
            for (other, y) in amounts.iter().enumerate() {
                let operators: &[_] = match at.cmp(&other) {
                    Ordering::Less => &[Add, Subtract],
                    Ordering::Equal => &[],
                    Ordering::Greater => &[Subtract],
                };
                terms.extend(operators.iter().map(|&operator| Term::binary(x, operator, y)));
            }
        }
        terms.sort_by_key(Term::cost);
        terms
    }
}

/// The cell with this number, counted row by row.
fn cell(array: &Rc<Variable>, shape: &[usize], mut number: usize) -> Term {
    let mut indexes = Vec::new();
    for &length in shape.iter().rev() {
        indexes.insert(0, Term::number((number % length) as i64));
        number /= length;
    }
    Term::Cell(array.clone(), indexes.into())
}

fn indexed(array: &Rc<Variable>, indexes: &[Term]) -> Vec<Term> {
    let mut all = vec![Vec::new()];
    for _ in &array.shape {
        let longer = all.iter().flat_map(|outer: &Vec<Term>| {
            indexes.iter().map(|index| [outer, std::slice::from_ref(index)].concat())
        });
        all = longer.take(MOST_INDEXINGS).collect();
    }
    all.into_iter().map(|indexes| Term::Cell(array.clone(), indexes.into())).collect()
}

/// The first [`MOST_OPERANDS`] of one sort.
pub(super) fn operands(readings: &[Term], is_of_sort: impl Fn(&Term) -> bool) -> Vec<Term> {
    readings.iter().filter(|it| is_of_sort(it)).take(MOST_OPERANDS).cloned().collect()
}
