//! How the author uses numbers, so that new code can use them in the same way.
//!
//! Many terms fit a few samples by chance. Arithmetic on the pieces of a board, or with a constant
//! that only sets up the start, would be right and still mean nothing to a reader.

use crate::program::code::{Array, Constant, Expr, Op, Pc, Target};
use crate::program::syntax::Span;
use crate::program::{Program, Type, Value};
use crate::synthesis::rule::{Term, Usage};

const MOST_NUMBERS: usize = 10;

pub(crate) struct Habits {
    /// The positive numbers that arithmetic may use, the likeliest first.
    pub(crate) numbers: Vec<Term>,
    pub(crate) of_globals: Vec<Usage>,
    pub(crate) of_locals: Vec<Usage>,
}

impl Habits {
    pub(crate) fn new(program: &Program) -> Self {
        let usage = |name, declared| Usage {
            has_labels: true,
            names: Vec::from_iter(name_of_top(program, name, declared)),
        };
        let mut of_globals =
            Vec::from_iter(program.globals.iter().map(|it| usage(it.span, it.declared)));
        let mut of_locals =
            Vec::from_iter(program.locals.iter().map(|it| usage(it.span, it.declared)));
        let parameters = program.functions.iter().flat_map(|it| it.parameters.iter().copied());
        let picked = program.choices.iter().flat_map(|choice| choice.picked());
        let chosen =
            picked.filter_map(|it| if let Target::Local(it) = it.target { Some(it) } else { None });
        parameters.chain(chosen).for_each(|local| of_locals[local].has_labels = false);
        for instruction in &program.code {
            let (target, value) = match &instruction.op {
                Op::Assign(target, value) => (target, constant(program, value)),
                Op::Receive(Some(target)) => (target, None),
                _ => continue,
            };
            let usage = match *target {
                Target::Local(local) | Target::Cell(Array::Local(local), _) => {
                    &mut of_locals[local]
                }
                Target::Global(global) | Target::Cell(Array::Global(global), _) => {
                    &mut of_globals[global]
                }
                Target::Cell(Array::Table(_), _) => continue,
            };
            usage.has_labels &= value.is_some();
            usage.names.extend(value.filter(|value| matches!(value, Term::Constant(..))));
        }
        Habits { numbers: numbers(program), of_globals, of_locals }
    }
}

/// `N`, if the variable with this `name` is declared as `low..=N`.
fn name_of_top(program: &Program, name: Span, declared: Type) -> Option<Term> {
    let (_, top) = program.text()[name.end..].lines().next()?.split_once("..=")?;
    let word = top.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next()?;
    let is_top = |it: &Constant| it.name == word && it.value == Value::Number(declared.high);
    Some(named(program, program.constants.iter().position(is_top)?))
}

fn named(program: &Program, constant: usize) -> Term {
    let constant = &program.constants[constant];
    Term::Constant(constant.name.as_str().into(), constant.value.raw())
}

fn constant(program: &Program, expr: &Expr) -> Option<Term> {
    match *expr {
        Expr::Literal(raw) => Some(Term::number(raw)),
        Expr::Constant { constant, .. } => Some(named(program, constant)),
        _ => None,
    }
}

/// 1 and 2, the numbers in the code, and the sizes of the types.
fn numbers(program: &Program) -> Vec<Term> {
    let mut in_code = Vec::new();
    for expr in (0..program.code.len()).flat_map(|pc| program.expressions_at(Pc::new(pc))) {
        expr.walk(&mut |part| in_code.extend(constant(program, part)));
    }
    in_code.sort_by_key(|term| matches!(term, Term::Literal(_)));
    let variables = (program.globals.iter().map(|it| (it.span, it.declared)))
        .chain(program.locals.iter().map(|it| (it.span, it.declared)));
    let sizes = variables.flat_map(|(name, declared @ Type { high, .. })| {
        let top = name_of_top(program, name, declared).unwrap_or(Term::number(high));
        [top, Term::number(high.saturating_add(1))]
    });
    let mut numbers: Vec<_> = [1, 2].map(Term::number).into();
    for number in in_code.into_iter().chain(sizes).chain([3, 4].map(Term::number)) {
        let is_new = numbers.iter().all(|known| known.value(&[]) != number.value(&[]));
        if is_new && number.value(&[]) > Some(0) && numbers.len() < MOST_NUMBERS {
            numbers.push(number);
        }
    }
    numbers
}
