//! Expressions, and the constant ones that types are made of.

use indexmap::IndexSet;

use super::checker::{Binding, Checker, Meaning};
use crate::format::diagnostic::{Problem, clip};
use crate::format::suggest;
use crate::program::code::Expr;
use crate::program::eval::Scope;
use crate::program::syntax::{Expression, Operator, Shape, Span, TypeName};
use crate::program::value::{Kind, Type, Value};

/// An expression and its kind, which is `None` after an error.
type Typed = (Expr, Option<Kind>);

const FAULTY: Typed = (Expr::Literal(0), None);

impl Checker<'_, '_> {
    pub(super) fn expression(&mut self, written: &Expression, wanted: Option<Kind>) -> Expr {
        let (expr, found) = self.typed(written);
        self.agree(written.span, found, wanted);
        expr
    }

    /// Tells whether both kinds are known and the same.
    pub(super) fn agree(&mut self, span: Span, found: Option<Kind>, wanted: Option<Kind>) -> bool {
        let (Some(found), Some(wanted)) = (found, wanted) else { return false };
        if found != wanted {
            let help = match wanted {
                Kind::Bool => "booleans and numbers do not mix: compare it, as in `x != 0`",
                Kind::Number => "booleans and numbers do not mix: pick the number with an `if`",
            };
            self.error(span, format!("this is {found}, where {wanted} is needed"), help);
        }
        found == wanted
    }

    fn typed(&mut self, written: &Expression) -> Typed {
        let (truth, number) = (Some(Kind::Bool), Some(Kind::Number));
        match &written.shape {
            &Shape::Bool(value) => (Expr::Literal(value.into()), truth),
            &Shape::Number(value) => (Expr::Literal(value), number),
            &Shape::Name(name) => self.variable(name, None),
            Shape::Cell(name, index) => self.variable(*name, Some(index)),
            Shape::Not(inner) => (Expr::Not(self.expression(inner, truth).into()), truth),
            Shape::Negate(inner) => (Expr::Negate(self.expression(inner, number).into()), number),
            Shape::Chain(first, rest) => self.chain(first, rest),
            Shape::Call(_) => {
                let call = clip(written.span.of(self.text));
                let help = format!("give its result a name first: `let result: … = {call};`");
                self.error(written.span, "a call cannot stand inside an expression".into(), &help);
                FAULTY
            }
        }
    }

    fn chain(&mut self, first: &Expression, rest: &[(Operator, Expression)]) -> Typed {
        use Operator::*;
        let ((head, mut left), mut tail) = (self.typed(first), Vec::new());
        for (operator, right) in rest {
            let (operands, result) = match operator {
                Or | And => (Some(Kind::Bool), Kind::Bool),
                Add | Subtract | Multiply | Divide | Remainder => {
                    (Some(Kind::Number), Kind::Number)
                }
                Equal | Unequal | Less | AtMost | Greater | AtLeast => (left, Kind::Bool),
            };
            self.agree(first.span, left, operands);
            let (expr, found) = self.typed(right);
            let is_comparison = Operator::LEVELS[2].contains(operator);
            if is_comparison && !tail.is_empty() && found == Some(Kind::Number) {
                let message = "comparisons cannot be chained".to_owned();
                self.error(first.span.to(right.span), message, "write `a < b && b < c`");
            } else {
                self.agree(right.span, found, operands);
            }
            tail.push((*operator, expr));
            left = Some(result);
        }
        (Expr::Chain(head.into(), tail), left)
    }

    pub(super) fn variable(&mut self, name: Span, index: Option<&Expression>) -> Typed {
        let index = index.map(|index| self.expression(index, Some(Kind::Number)));
        let Some(Binding { meaning, kind, .. }) = self.look_up(name) else { return FAULTY };
        let is_array =
            matches!(meaning, Meaning::Global(it) if self.program.globals[it].length.is_some());
        if is_array != index.is_some() {
            let (not, help) = match is_array {
                true => ("", "it is read and written cell by cell, as in `a[0]`"),
                false => ("not ", ""),
            };
            self.error(name, format!("{} is {not}an array", self.ticked(name)), help);
            return FAULTY;
        }
        let expr = match (meaning, index) {
            (Meaning::Constant(constant), _) => {
                Expr::Constant { constant, raw: self.program.constants[constant].value.raw() }
            }
            (Meaning::Local(local), _) => {
                Expr::Local { local, slot: self.program.locals[local].slot }
            }
            (Meaning::Global(global), None) => Expr::Global(global),
            (Meaning::Global(global), Some(index)) => Expr::Cell(global, index.into()),
        };
        (expr, kind)
    }

    fn look_up(&mut self, name: Span) -> Option<Binding> {
        let text = name.of(self.text);
        let is_ahead =
            |it: &Binding| matches!(it.meaning, Meaning::Constant(_)) && it.span.start > name.start;
        if let Some(&binding) = self.names.get(text).filter(|it| !is_ahead(it)) {
            return Some(binding);
        }
        let shown = self.ticked(name);
        if let Some(&declared) = self.announced.get(text) {
            let message = format!("{shown}, of line {}, cannot be used here", self.line(declared));
            let help = "a constant comes before its use, and is made only of other constants";
            self.error(name, message, help);
        } else if self.functions.contains_key(text) {
            self.error(name, format!("{shown} is a function"), "a call has brackets: `f()`");
        } else {
            let (names, locals) = (&self.names, &self.program.locals);
            self.report.error(|| {
                let has_ended = locals.iter().any(|local| local.name == text);
                let help = (has_ended.then(|| "a local lives to the end of its block".to_owned()))
                    .or_else(|| {
                        suggest::did_you_mean(text, names.keys().copied().chain(["true", "false"]))
                    })
                    .unwrap_or_else(|| "declare it with `let`, `var` or `const`".to_owned());
                Problem::new(format!("{shown} is not declared here")).at(text).help(help)
            });
        }
        None
    }

    /// The value of an expression that must be known before the program runs.
    pub(super) fn constant(&mut self, written: &Expression, wanted: Option<Kind>) -> Option<Value> {
        let (expr, found) = self.typed(written);
        if !self.agree(written.span, found, wanted.or(found)) {
            return None;
        }
        let (message, help) = if is_constant(&expr) {
            match Scope::default().exactly(&expr, &mut IndexSet::new()).map(i64::try_from) {
                Ok(Ok(raw)) => return Some(found?.value(raw)),
                // A faulty part stands in as 0.
                _ if self.report.has_errors() => return None,
                Ok(Err(_)) => {
                    ("this constant is too large", "constants and variables have 64 bits")
                }
                Err(_) => ("this constant divides by zero", ""),
            }
        } else {
            ("this must be a constant", "to limit a choice by a variable, use `where`")
        };
        self.error(written.span, message.to_owned(), help);
        None
    }

    pub(super) fn type_of(&mut self, written: &TypeName) -> Option<Type> {
        match written {
            TypeName::Bool => Some(Type::BOOL),
            TypeName::Range(low, high) => {
                let [low, high] = [low, high].map(|it| self.constant(it, Some(Kind::Number)));
                Some(Type::numbers(low?.raw(), high?.raw()))
            }
            TypeName::Faulty => None,
        }
    }
}

pub(super) fn is_constant(expr: &Expr) -> bool {
    let mut reads_a_variable = false;
    expr.walk(&mut |part| {
        reads_a_variable |= matches!(part, Expr::Local { .. } | Expr::Global(_) | Expr::Cell(..));
    });
    !reads_a_variable
}
