//! How the author uses numbers, so that new code can use them in the same way.
//!
//! Many terms fit a few samples by chance. Arithmetic on the pieces of a board, or with a constant
//! that only sets up the start, would be right and still mean nothing to a reader.

use crate::explain::synthesis::rule::Term;
use crate::program::code::{Among, Expr, Op, Pc, Target};
use crate::program::{Kind, Program};

const MOST_NUMBERS: usize = 10;

/// The named constants that a variable is given, if it is never given anything but constants.
/// Such a variable holds *labels*, and not amounts.
pub(crate) type Labels = Option<Vec<Term>>;

pub(crate) struct Habits {
    /// The positive numbers that arithmetic may use, the likeliest first.
    pub(crate) numbers: Vec<Term>,
    pub(crate) of_globals: Vec<Labels>,
    pub(crate) of_locals: Vec<Labels>,
}

impl Habits {
    pub(crate) fn new(program: &Program) -> Self {
        let [mut of_globals, mut of_locals] = [program.globals.len(), program.locals.len()]
            .map(|count| vec![Some(Vec::new()); count]);
        let parameters = program.functions.iter().flat_map(|it| it.parameters.iter().copied());
        let chosen = program.choices.iter().filter_map(|choice| match choice.among {
            Among::Values { local, .. } => Some(local),
            Among::Blocks(_) => None,
        });
        parameters.chain(chosen).for_each(|local| of_locals[local] = None);
        for instruction in &program.code {
            let (target, value) = match &instruction.op {
                Op::Assign(target, value) => (target, constant(program, value)),
                Op::Receive(Some(target)) => (target, None),
                _ => continue,
            };
            let labels = match *target {
                Target::Local(local) => &mut of_locals[local],
                Target::Global(global, _) => &mut of_globals[global],
            };
            match (labels.as_mut(), value) {
                (Some(labels), Some(named @ Term::Constant(..))) => labels.push(named),
                (_, Some(_)) => {}
                (_, None) => *labels = None,
            }
        }
        Habits { numbers: numbers(program), of_globals, of_locals }
    }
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
    let types = (program.globals.iter().map(|it| it.declared))
        .chain(program.locals.iter().map(|it| it.declared));
    let sizes = types.flat_map(|declared| {
        let is_top = |&it: &usize| program.constants[it].value == Kind::Number.value(declared.high);
        let name = (0..program.constants.len()).find(is_top).map(|it| named(program, it));
        name.into_iter().chain([declared.high, declared.high.saturating_add(1)].map(Term::number))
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
