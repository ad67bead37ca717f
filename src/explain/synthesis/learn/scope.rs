//! The terms that can be written at a site.

use std::rc::Rc;

use crate::explain::synthesis::rule::{Term, Variable};
use crate::program::code::{Expr, Pc};
use crate::program::syntax::Operator;
use crate::program::{Kind, Program, Type, Value};

/// Terms with an operator are made of at most this many variables and this many numbers.
const MOST_OPERANDS: usize = 12;
const MOST_NUMBERS: usize = 10;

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
    /// The positive numbers that arithmetic may use, the likeliest first.
    pub(super) numbers: Vec<Term>,
}

impl Scope {
    pub(crate) fn new(answers: Answers) -> Self {
        Scope { answers, variables: Vec::new(), numbers: [1, 2].map(Term::number).into() }
    }

    /// Adds the variable that comes next in a row.
    pub(crate) fn add(&mut self, name: &str, declared: Type, length: Option<usize>) {
        let column = self.variables.last().map_or(0, |it| it.column + it.length.unwrap_or(1));
        self.variables.push(Rc::new(Variable { name: name.to_owned(), declared, column, length }));
    }

    /// Adds the numbers that the program gives a meaning: its constants, those that its code
    /// writes out, and the sizes of its types.
    pub(crate) fn borrow_numbers(&mut self, program: &Program) {
        let named = program.constants.iter().filter(|it| it.value.kind() == Kind::Number);
        let mut found: Vec<_> =
            named.map(|it| Term::Constant(it.name.as_str().into(), it.value.raw())).collect();
        for expr in (0..program.code.len()).flat_map(|pc| program.expressions_at(Pc::new(pc))) {
            expr.walk(&mut |part| {
                if let &Expr::Literal(number) = part {
                    found.push(Term::number(number));
                }
            });
        }
        let types = (program.choices.iter().map(|it| it.options))
            .chain(program.globals.iter().map(|it| it.declared));
        found.extend(types.flat_map(|it| [it.high, it.high.saturating_add(1)]).map(Term::number));
        for number in found.into_iter().chain([3, 4].map(Term::number)) {
            let is_new = self.numbers.iter().all(|known| known.value(&[]) != number.value(&[]));
            if is_new && number.value(&[]) > Some(0) && self.numbers.len() < MOST_NUMBERS {
                self.numbers.push(number);
            }
        }
    }

    pub(crate) fn literal(&self, option: i64) -> Term {
        let kind = if self.answers == Answers::Truths { Kind::Bool } else { Kind::Number };
        Term::Literal(kind.value(option))
    }

    /// `number` as it is best written beside `term`: the top of a type goes by its name.
    pub(super) fn bound(&self, term: &Term, number: i64) -> Term {
        let is_top = term.declared().is_some_and(|declared| declared.high == number);
        let named = self.numbers.iter().find(|it| is_top && it.value(&[]) == Some(number));
        named.cloned().unwrap_or(Term::Literal(Value::Number(number)))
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
        let can_vary = |term: &Term| term.declared().is_some_and(|it| it.low < it.high);
        let (mut terms, cells): (Vec<_>, Vec<_>) =
            self.columns().filter(can_vary).partition(|term| matches!(term, Term::Variable(_)));
        let indexes = of_kind(&terms, Kind::Number);
        for array in self.variables.iter().filter(|it| it.length.is_some()) {
            terms.extend(indexes.iter().map(|it| Term::Cell(array.clone(), it.clone().into())));
        }
        terms.extend(cells);
        terms
    }

    /// The terms with one arithmetic operator over `operands`.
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
                    std::cmp::Ordering::Less => &[Add, Subtract, Multiply, Remainder, Divide],
                    std::cmp::Ordering::Equal => &[Multiply],
                    std::cmp::Ordering::Greater => &[Subtract, Remainder, Divide],
                };
                terms.extend(operators.iter().map(|&operator| Term::binary(x, operator, y)));
            }
        }
        terms.sort_by_key(Term::cost);
        terms
    }

    /// The answers with at most one operator that read a variable, cheapest first.
    pub(crate) fn short_answers(&self) -> Vec<Term> {
        let readings = self.readings();
        let mut terms = match self.answers {
            Answers::Numbers => {
                let operands = of_kind(&readings, Kind::Number);
                [self.arithmetic(&operands), operands].concat()
            }
            Answers::Truths => {
                let flags = of_kind(&readings, Kind::Bool).into_iter();
                flags.flat_map(|flag| [flag.negated(), flag]).collect()
            }
            Answers::Blocks => Vec::new(),
        };
        terms.sort_by_key(Term::cost);
        terms
    }
}

/// The first [`MOST_OPERANDS`] of one kind.
pub(super) fn of_kind(readings: &[Term], kind: Kind) -> Vec<Term> {
    let is_of_kind = |term: &&Term| term.declared().is_some_and(|it| it.kind == kind);
    readings.iter().filter(is_of_kind).take(MOST_OPERANDS).cloned().collect()
}
