//! Expressions that have one value.

use super::checker::{Checker, Context};
use crate::program::code::{Expr, Op, Target};
use crate::program::syntax::{Expression, Operator, Shape, Span};
use crate::program::value::{Kind, Type};

/// An expression and its kind, which is `None` after an error.
pub(super) type Typed = (Expr, Option<Kind>);

pub(super) const FAULTY: Typed = (Expr::Literal(0), None);
pub(super) const TRUTH: Option<Kind> = Some(Kind::Bool);
pub(super) const NUMBER: Option<Kind> = Some(Kind::Number);

impl Checker<'_, '_> {
    pub(super) fn expression(&mut self, written: &Expression, wanted: Option<Kind>) -> Expr {
        let (expr, found) = self.typed(written, wanted);
        self.agree(written.span, found, wanted);
        expr
    }

    /// Expressions of one kind that are evaluated from left to right.
    pub(super) fn operands(&mut self, written: &[&Expression], wanted: Option<Kind>) -> Vec<Expr> {
        let last_call = written.iter().rposition(|it| self.makes_a_call(it)).unwrap_or(0);
        let operand = |(index, it): (usize, &&Expression)| {
            let expr = self.expression(it, wanted);
            if index < last_call { self.kept(expr, wanted, it.span) } else { expr }
        };
        written.iter().enumerate().map(operand).collect()
    }

    /// Whether checking it adds a call instruction.
    pub(super) fn makes_a_call(&self, written: &Expression) -> bool {
        self.context == Context::Statement
            && written.has_call(&|call| self.functions.contains_key(call.name.of(self.text)))
    }

    /// Tells whether both kinds are known and the same.
    pub(super) fn agree(&mut self, span: Span, found: Option<Kind>, wanted: Option<Kind>) -> bool {
        self.agree_for(None, span, found, wanted)
    }

    pub(super) fn agree_for(
        &mut self,
        operator: Option<Operator>,
        span: Span,
        found: Option<Kind>,
        wanted: Option<Kind>,
    ) -> bool {
        use Operator::*;
        let (Some(found), Some(wanted)) = (found, wanted) else { return false };
        let help = match (found, wanted, operator) {
            _ if found == wanted => return true,
            (Kind::Enum(_), ..) | (_, Kind::Enum(_), _) => {
                "the values of an enum have no numbers: tell them apart with `==`, `!=` or `match`"
            }
            (_, Kind::Bool, Some(And)) => {
                "`&` joins the bits of numbers; or compare it, as in `x != 0`"
            }
            (_, Kind::Bool, Some(Or)) => {
                "`|` joins the bits of numbers; or compare it, as in `x != 0`"
            }
            (_, Kind::Bool, _) => "booleans and numbers do not mix: compare it, as in `x != 0`",
            (.., Some(BitAnd)) => "booleans are joined by `&&`",
            (.., Some(BitOr)) => "booleans are joined by `||`",
            (.., Some(BitXor)) => "booleans differ by `!=`",
            _ => "booleans and numbers do not mix: write `if b { 1 } else { 0 }`",
        };
        self.error(
            span,
            format!("this is {}, where {} is needed", self.a(found), self.a(wanted)),
            help,
        );
        false
    }

    /// `hint` only tells which enum is meant if several have a value of the name.
    pub(super) fn typed(&mut self, written: &Expression, hint: Option<Kind>) -> Typed {
        match &written.shape {
            &Shape::Bool(value) => (Expr::Literal(value.into()), TRUTH),
            &Shape::Number(value) => (Expr::Literal(value), NUMBER),
            Shape::Place(place) => self.variable(place, hint),
            &Shape::Variant(owner, name) => self.variant(owner, name),
            Shape::Not(inner) => (Expr::Not(self.expression(inner, TRUTH).into()), TRUTH),
            Shape::Negate(inner) => (Expr::Negate(self.expression(inner, NUMBER).into()), NUMBER),
            Shape::Chain(first, rest) if rest[0].0.is_logical() => self.logical(first, rest),
            Shape::Chain(first, rest) => self.chain(first, rest),
            Shape::If(arms, last) => self.selection(written, arms, last, hint),
            Shape::Call(call) => self.call_in_expression(call),
            Shape::List(_) | Shape::Repeat(..) => {
                self.error(written.span, "this is an array, where one value is needed".into(), "");
                FAULTY
            }
        }
    }

    fn chain(&mut self, first: &Expression, rest: &[(Operator, Expression)]) -> Typed {
        let array = match rest {
            [(Operator::Equal | Operator::Unequal, _)] => self.is_array(first),
            _ => false,
        };
        if array {
            return self.compared_arrays(first, rest[0].0, &rest[0].1);
        }
        let ((mut head, mut left), mut tail, mut span) =
            (self.typed(first, None), Vec::new(), first.span);
        for (index, &(operator, ref right)) in rest.iter().enumerate() {
            let (operands, result) = match (operator, left) {
                (Operator::Equal | Operator::Unequal, _) => (left, TRUTH),
                (_, Some(Kind::Enum(_))) if operator.is_comparison() => (NUMBER, TRUTH),
                _ if operator.is_comparison() => (left, TRUTH),
                _ => (NUMBER, NUMBER),
            };
            let fits = self.agree_for(Some(operator), span, left, operands);
            if self.makes_a_call(right) {
                head = self.kept(chained(head, std::mem::take(&mut tail)), left, span);
            }
            let (expr, found) = self.typed(right, operands);
            span = span.to(right.span);
            if operator.is_comparison() && index > 0 && found == NUMBER {
                self.error(span, "comparisons cannot be chained".into(), "write `a < b && b < c`");
            } else if fits || left.is_none() {
                self.agree_for(Some(operator), right.span, found, operands);
            }
            tail.push((operator, expr));
            left = result;
        }
        (chained(head, tail), left)
    }

    /// A run of `&&`, or of `||`. A call in it is made only if the run has not stopped early.
    fn logical(&mut self, first: &Expression, rest: &[(Operator, Expression)]) -> Typed {
        let operator = rest[0].0;
        let operand = |this: &mut Self, written: &Expression| {
            let (expr, found) = this.typed(written, None);
            this.agree_for(Some(operator), written.span, found, TRUTH);
            expr
        };
        let (mut parts, mut span) = (vec![operand(self, first)], first.span);
        let (mut result, mut stops) = (None, Vec::new());
        for (_, right) in rest {
            if self.makes_a_call(right) {
                let local = *result.get_or_insert_with(|| self.result_of_branches(first.span));
                let so_far = Expr::joined(operator, parts.drain(..));
                self.imply(Op::Assign(Target::Local(local), so_far), span, 1);
                self.scope = Some(local);
                let test = self.imply(Op::Test(self.reading(local)), span, 2);
                let stop = usize::from(operator == Operator::And);
                stops.push((test, stop));
                (self.open, span) = (vec![(test, 1 - stop)], right.span);
            }
            parts.push(operand(self, right));
            span = span.to(right.span);
        }
        let last = Expr::joined(operator, parts);
        let Some(local) = result else { return (last, TRUTH) };
        self.imply(Op::Assign(Target::Local(local), last), span, 1);
        self.program.locals[local].declared = Type::BOOL;
        self.open.append(&mut stops);
        self.scope = Some(local);
        (self.reading(local), TRUTH)
    }

    /// A hidden local without a name, in scope from now on.
    fn result_of_branches(&mut self, span: Span) -> usize {
        let local = self.new_hidden(Span { end: span.start, ..span }, Type::ANY, self.scope);
        *self.scope.insert(local)
    }

    fn selection(
        &mut self,
        whole: &Expression,
        arms: &[(Expression, Expression)],
        last: &Expression,
        hint: Option<Kind>,
    ) -> Typed {
        let mut kind = None;
        let mut value = |this: &mut Self, written: &Expression| {
            let (expr, found) = this.typed(written, kind.or(hint));
            this.agree(written.span, found, kind);
            kind = kind.or(found);
            expr
        };
        if !self.makes_a_call(whole) {
            let arms =
                arms.iter().map(|(test, it)| (self.expression(test, TRUTH), value(self, it)));
            return (Expr::If(arms.collect(), value(self, last).into()), kind);
        }
        let (local, mut ends) = (self.result_of_branches(whole.span), Vec::new());
        for (test, written) in arms.iter().map(|it| (Some(&it.0), &it.1)).chain([(None, last)]) {
            let test = test.map(|test| {
                let expr = self.expression(test, TRUTH);
                self.imply(Op::Test(expr), test.span, 2)
            });
            let expr = value(self, written);
            self.imply(Op::Assign(Target::Local(local), expr), written.span, 1);
            ends.append(&mut self.open);
            self.open.extend(test.map(|test| (test, 1)));
            self.scope = Some(local);
        }
        self.open = ends;
        let declared = self.program.all_of(kind.unwrap_or(Kind::Number));
        self.program.locals[local].of_enum = self.program.enum_of(declared.kind).cloned();
        self.program.locals[local].declared = declared;
        (self.reading(local), kind)
    }
}

fn chained(head: Expr, tail: Vec<(Operator, Expr)>) -> Expr {
    if tail.is_empty() { head } else { Expr::Chain(head.into(), tail) }
}
