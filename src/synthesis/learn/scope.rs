//! The terms that can be written at a site.

use std::cmp::Ordering;
use std::rc::Rc;

use crate::program::syntax::Operator;
use crate::program::{Kind, Type};
use crate::synthesis::rule::{Term, Usage, Variable};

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
    pub(crate) fn add(&mut self, name: &str, declared: Type, length: Option<usize>, usage: Usage) {
        let column = self.variables.last().map_or(0, |it| it.column + it.length.unwrap_or(1));
        let name = name.to_owned();
        self.variables.push(Rc::new(Variable { name, declared, column, length, usage }));
    }

    pub(crate) fn literal(&self, option: i64) -> Term {
        let kind = if self.answers == Answers::Truths { Kind::Bool } else { Kind::Number };
        Term::Literal(kind.value(option))
    }

    /// `term operator number`, with a name or a number of the program's own where that says the same.
    pub(super) fn comparison(&self, term: &Term, operator: Operator, number: i64) -> Term {
        let names = term.variable().map_or(&[][..], |variable| &variable.usage.names);
        let among =
            |all: &[Term], number| all.iter().find(|it| it.value(&[]) == Some(number)).cloned();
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

    /// One term for each column of a row.
    pub(crate) fn columns(&self) -> impl Iterator<Item = Term> {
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
