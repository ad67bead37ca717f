//! The terms that can be written at a site.

use std::cmp::Ordering;
use std::rc::Rc;

use super::habits::Labels;
use crate::explain::synthesis::rule::{Term, Variable};
use crate::program::syntax::Operator;
use crate::program::{Kind, Type};

/// Terms with an operator are made of at most this many variables.
const MOST_OPERANDS: usize = 12;

/// What a rule gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answers {
    Numbers,
    Truths,
    /// The numbers of blocks, which are not for arithmetic.
    Blocks,
}

pub(crate) struct Scope {
    pub(super) answers: Answers,
    variables: Vec<Rc<Variable>>,
    /// Those that arithmetic may use.
    pub(super) numbers: Vec<Term>,
}

impl Scope {
    pub(crate) fn new(answers: Answers, numbers: Vec<Term>) -> Self {
        Scope { answers, variables: Vec::new(), numbers }
    }

    /// Adds the variable that comes next in a row.
    pub(crate) fn add(
        &mut self,
        name: &str,
        declared: Type,
        length: Option<usize>,
        labels: Labels,
    ) {
        let column = self.variables.last().map_or(0, |it| it.column + it.length.unwrap_or(1));
        let name = name.to_owned();
        self.variables.push(Rc::new(Variable { name, declared, column, length, labels }));
    }

    pub(crate) fn literal(&self, option: i64) -> Term {
        let kind = if self.answers == Answers::Truths { Kind::Bool } else { Kind::Number };
        Term::Literal(kind.value(option))
    }

    /// `number` as it is best written beside `term`: a label or the top of a type goes by its name.
    pub(super) fn bound(&self, term: &Term, number: i64) -> Term {
        let names = match term.variable() {
            Some(Variable { labels: Some(labels), .. }) => &labels[..],
            Some(variable) if variable.declared.high == number => &self.numbers,
            _ => &[],
        };
        let named = names.iter().find(|name| name.value(&[]) == Some(number));
        named.cloned().unwrap_or(Term::number(number))
    }

    /// One term for each column of a row.
    pub(super) fn columns(&self) -> impl Iterator<Item = Term> {
        self.variables.iter().flat_map(|variable| {
            (0..variable.length.unwrap_or(1)).map(|cell| match variable.length {
                Some(_) => Term::Cell(variable.clone(), Term::number(cell as i64).into()),
                None => Term::Variable(variable.clone()),
            })
        })
    }

    /// What can be read without an operator: variables, cells that a variable names, fixed cells.
    pub(super) fn readings(&self) -> Vec<Term> {
        let can_vary = |term: &Term| term.variable().is_some_and(|it| it.declared.count() > 1);
        let (mut terms, cells): (Vec<_>, Vec<_>) =
            self.columns().filter(can_vary).partition(|term| matches!(term, Term::Variable(_)));
        let indexes = operands(&terms, Term::is_number);
        for array in self.variables.iter().filter(|it| it.length.is_some()) {
            terms.extend(indexes.iter().map(|it| Term::Cell(array.clone(), it.clone().into())));
        }
        terms.extend(cells);
        terms
    }

    /// The terms with one arithmetic operator over `operands`, cheapest first.
    pub(super) fn arithmetic(&self, operands: &[Term]) -> Vec<Term> {
        use Operator::*;
        let (mut terms, one) = (Vec::new(), Term::number(1));
        for (at, x) in operands.iter().enumerate() {
            terms.push(Term::binary(&Term::number(0), Subtract, x));
            for n in &self.numbers {
                terms.extend([Add, Subtract].map(|operator| Term::binary(x, operator, n)));
                terms.push(Term::binary(n, Subtract, x));
                if *n != one {
                    terms.extend([Remainder, Divide].map(|operator| Term::binary(x, operator, n)));
                    terms.push(Term::binary(n, Multiply, x));
                }
            }
            for (other, y) in operands.iter().enumerate() {
                let operators: &[_] = match at.cmp(&other) {
                    Ordering::Less => &[Add, Subtract, Multiply, Remainder, Divide],
                    Ordering::Equal => &[Multiply],
                    Ordering::Greater => &[Subtract, Remainder, Divide],
                };
                terms.extend(operators.iter().map(|&operator| Term::binary(x, operator, y)));
            }
        }
        terms.sort_by_key(Term::cost);
        terms
    }

    /// The everyday answers that read a variable, cheapest first.
    pub(crate) fn short_answers(&self) -> Vec<Term> {
        let readings = self.readings();
        let mut terms = match self.answers {
            Answers::Numbers => {
                let amounts = operands(&readings, Term::is_amount);
                [self.arithmetic(&amounts), amounts].concat()
            }
            Answers::Truths => {
                let flags = operands(&readings, Term::is_flag).into_iter();
                flags.flat_map(|flag| [flag.negated(), flag]).collect()
            }
            Answers::Blocks => Vec::new(),
        };
        terms.retain(Term::is_everyday);
        terms.sort_by_key(Term::cost);
        terms
    }
}

/// The first [`MOST_OPERANDS`] of one sort.
pub(super) fn operands(readings: &[Term], is_of_sort: fn(&Term) -> bool) -> Vec<Term> {
    readings.iter().filter(|it| is_of_sort(it)).take(MOST_OPERANDS).cloned().collect()
}
