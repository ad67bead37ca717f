//! How the author uses numbers, so that new code can use them in the same way.
//!
//! Many terms fit a few samples by chance. Arithmetic on the pieces of a board, or with a constant
//! that only sets up the start, would be right and still mean nothing to a reader.

use std::rc::Rc;
use std::sync::Arc;

use super::row::Home;
use super::scope::{Answers, Operators, Scope};
use super::term::{Term, Usage, Variable};
use crate::program::code::{Array, Constant, Expr, Op, Pc, Seen, Target};
use crate::program::syntax::Span;
use crate::program::{ChoiceId, EnumId, Kind, Program, Type, Value, bracketed};

const MOST_NUMBERS: usize = 10;

/// Makes the scopes of one program.
#[derive(Clone)]
pub(crate) struct Habits {
    program: Arc<Program>,
    /// The constants that differ between rows. They are read as variables, and no value is named
    /// after them.
    varying: Vec<usize>,
    numbers: Vec<Term>,
    enums: Rc<[Vec<Term>]>,
    of_globals: Vec<Usage>,
    of_locals: Vec<Usage>,
    pub(crate) operators: Operators,
}

impl Habits {
    /// For rows of `program`, and of `others`, which are the same source under other settings.
    pub(crate) fn new(program: &Arc<Program>, others: &[Arc<Program>]) -> Self {
        let varies = |&at: &usize| {
            others.iter().any(|it| it.constants[at].value != program.constants[at].value)
        };
        let values = |id: usize| {
            let name =
                |raw| Term::Named(program.literal(Kind::Enum(EnumId::new(id)), raw).into(), raw);
            (0..program.enums[id].variants.len() as i64).map(name).collect()
        };
        let mut habits = Habits {
            program: program.clone(),
            varying: (0..program.constants.len()).filter(varies).collect(),
            numbers: Vec::new(),
            enums: (0..program.enums.len()).map(values).collect(),
            of_globals: Vec::new(),
            of_locals: Vec::new(),
            operators: Operators::XorIfNeeded,
        };
        (habits.of_globals, habits.of_locals) = habits.usages();
        habits.numbers = habits.likely_numbers();
        habits
    }

    /// Takes the variables of this name to hold labels, or else amounts, whatever is stored in them.
    pub(crate) fn take_for_labels(&mut self, name: &str, has_labels: bool) {
        let globals = self.program.globals.iter().map(|it| &it.name).zip(&mut self.of_globals);
        let locals = self.program.locals.iter().map(|it| &it.name).zip(&mut self.of_locals);
        globals.chain(locals).filter(|it| it.0 == name).for_each(|it| it.1.has_labels = has_labels);
    }

    /// For conditions on the variables in scope at `pc`.
    pub(crate) fn scope_at(&self, pc: Pc) -> Scope {
        self.scope(Answers::Values(Type::BOOL), self.variables_at(pc))
    }

    /// For the code that picks a block of a hole, or the one of its variables that has this `index`.
    pub(crate) fn scope_of_hole(&self, hole: ChoiceId, index: usize) -> Scope {
        let site = &self.program.choices[hole.index()];
        let mut variables = match site.using {
            Some(_) => site.seen().iter().enumerate().map(seen).collect(),
            None => self.variables_at(site.pc),
        };
        let picked = |at: usize| {
            let own = site.picked().get(at).filter(|it| it.is_new && !it.name.contains('['))?;
            Some(variable(&own.name, own.declared, Home::Picked(at), &[], Usage::default()))
        };
        variables.splice(..0, (0..index).filter_map(picked));
        let answers =
            site.picked().get(index).map_or(Answers::Blocks, |it| Answers::Values(it.declared));
        let counter = picked(index).filter(|it| it.declared.kind == Kind::Number);
        Scope { counter: counter.map(Term::Variable), ..self.scope(answers, variables) }
    }

    fn scope(&self, answers: Answers, mut variables: Vec<Rc<Variable>>) -> Scope {
        let plain = |name: &str, declared, home, shape: &[usize]| {
            variable(name, declared, home, shape, Usage::default())
        };
        for (at, table) in self.program.tables.iter().enumerate() {
            variables.push(plain(&table.name, table.declared, Home::Table(at), &table.shape));
        }
        for &at in &self.varying {
            let Constant { name, kind, .. } = &self.program.constants[at];
            let declared =
                if *kind == Kind::Bool { Type::BOOL } else { Type { kind: *kind, ..Type::ANY } };
            variables.push(plain(name, declared, Home::Constant(at), &[]));
        }
        Scope {
            answers,
            counter: None,
            variables,
            numbers: self.numbers.clone(),
            enums: self.enums.clone(),
            operators: self.operators,
        }
    }

    fn variables_at(&self, pc: Pc) -> Vec<Rc<Variable>> {
        let (program, mut variables, mut next_slot) = (&self.program, Vec::new(), 0);
        for local in program.scope_at(pc) {
            if local.is_hidden || local.slot < next_slot {
                continue;
            }
            next_slot = local.slot + local.shape.iter().product::<usize>();
            let at = program.locals.element_offset(local).expect("it is the program's");
            let name = if local.shape.is_empty() {
                &local.name
            } else {
                program.array_name(Array::Local(at))
            };
            let usage = self.of_locals[at].clone();
            variables.push(variable(name, local.declared, Home::Local(at), &local.shape, usage));
        }
        for (at, (global, usage)) in program.globals.iter().zip(&self.of_globals).enumerate() {
            variables.push(variable(
                &global.name,
                global.declared,
                Home::Global(at),
                &global.shape,
                usage.clone(),
            ));
        }
        variables
    }

    /// Of the globals, and of the locals.
    fn usages(&self) -> (Vec<Usage>, Vec<Usage>) {
        let program = &self.program;
        let usage = |name, declared| Usage {
            has_labels: true,
            names: Vec::from_iter(self.name_of_top(name, declared)),
        };
        let mut of_globals =
            Vec::from_iter(program.globals.iter().map(|it| usage(it.span, it.declared)));
        let mut of_locals =
            Vec::from_iter(program.locals.iter().map(|it| usage(it.span, it.declared)));
        let parameters = program.functions.iter().flat_map(|it| &it.parameters);
        parameters.for_each(|&local| of_locals[local].has_labels = false);
        for pc in (0..program.code.len()).map(Pc::new) {
            let stored = if let Op::Assign(_, value) = &program.at(pc).op {
                self.constant(value)
            } else {
                None
            };
            for target in program.targets_at(pc) {
                let usage = match *target {
                    Target::Local(at) | Target::Cell(Array::Local(at), _) => &mut of_locals[at],
                    Target::Global(at) | Target::Cell(Array::Global(at), _) => &mut of_globals[at],
                    Target::Cell(Array::Table(_), _) => continue,
                };
                usage.has_labels &= stored.is_some();
                let is_new = |it: &Term| matches!(it, Term::Named(..)) && !usage.names.contains(it);
                usage.names.extend(stored.clone().filter(is_new));
            }
        }
        (of_globals, of_locals)
    }

    /// `N`, if the variable with this `name` is declared as `low..=N`.
    fn name_of_top(&self, name: Span, declared: Type) -> Option<Term> {
        let rest = &self.program.text()[name.end..];
        let (_, top) = rest[..rest.find([';', ',', '{', '\n'])?].split_once("..=")?;
        let word = top.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next()?;
        let is_top = |it: &Constant| it.name == word && it.value == Value::Number(declared.high);
        self.named(self.program.constants.iter().position(is_top)?)
    }

    fn named(&self, at: usize) -> Option<Term> {
        let Constant { name, kind, value, .. } = &self.program.constants[at];
        (*kind == Kind::Number && !self.varying.contains(&at))
            .then(|| Term::Named(name.as_str().into(), value.raw()))
    }

    fn constant(&self, expr: &Expr) -> Option<Term> {
        match *expr {
            Expr::Literal(raw) => Some(Term::number(raw)),
            Expr::Constant { constant, .. } => self.named(constant),
            _ => None,
        }
    }

    /// 1 and 2, the numbers in the code, and the sizes of the types.
    fn likely_numbers(&self) -> Vec<Term> {
        let (program, mut in_code) = (&self.program, Vec::new());
        for expr in (0..program.code.len()).flat_map(|pc| program.expressions_at(Pc::new(pc))) {
            expr.walk(&mut |part| in_code.extend(self.constant(part)));
        }
        in_code.sort_by_key(|term| matches!(term, Term::Literal(_)));
        let variables = (program.globals.iter().map(|it| (it.span, it.declared)))
            .chain(program.locals.iter().map(|it| (it.span, it.declared)))
            .filter(|(_, declared)| declared.kind == Kind::Number && declared.high < i64::MAX);
        let sizes = variables.flat_map(|(name, declared @ Type { high, .. })| {
            [self.name_of_top(name, declared).unwrap_or(Term::number(high)), Term::number(high + 1)]
        });
        let mut numbers: Vec<_> = [1, 2].map(Term::number).into();
        for number in in_code.into_iter().chain(sizes).chain([3, 4].map(Term::number)) {
            let is_new = numbers.iter().all(|known| known.constant() != number.constant());
            if is_new && number.constant() > Some(0) && numbers.len() < MOST_NUMBERS {
                numbers.push(number);
            }
        }
        numbers
    }
}

fn variable(name: &str, declared: Type, home: Home, shape: &[usize], usage: Usage) -> Rc<Variable> {
    Rc::new(Variable { name: name.to_owned(), declared, home, shape: shape.to_vec(), usage })
}

fn seen((at, Seen { text, declared, expr, .. }): (usize, &Seen)) -> Rc<Variable> {
    variable(&bracketed(text, expr), *declared, Home::Seen(at), &[], Usage::default())
}
