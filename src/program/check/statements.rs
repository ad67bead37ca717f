//! Blocks, and the statements that hold none.

use super::arrays::Cells;
use super::checker::{Checker, Declared, Meaning};
use super::expressions::{NUMBER, TRUTH};
use super::places::target;
use crate::program::code::{Expr, Op, Target};
use crate::program::eval::Scope;
use crate::program::syntax::{
    Block, Claim, Expression, Form, Operator, Place, Span, Statement, TypeName,
};
use crate::program::value::{Kind, Type};

const STEPS_PER_STATEMENT: usize = 16;
const LOSES: &str = "refuter wins every play that gets here";

impl Checker<'_, '_> {
    pub(super) fn block(&mut self, block: &Block) {
        let (outer, scope) = (self.names.len(), self.scope);
        block.statements.iter().for_each(|statement| self.statement(statement));
        self.names.truncate(outer);
        self.scope = scope;
    }

    pub(super) fn statement(&mut self, &Statement { span, ref form }: &Statement) {
        if !self.affords(STEPS_PER_STATEMENT) {
            return;
        }
        let (scope, first) = (self.scope, self.program.code.len());
        match form {
            Form::Let { name, declared, value } => {
                self.declaration(span, *name, declared.as_ref(), value)
            }
            Form::Assign { place, operator: None, value } => self.assignment(span, place, value),
            &Form::Assign { ref place, operator: Some(operator), ref value } => {
                self.update(span, place, operator, value);
            }
            Form::Call(call) => self.call_statement(span, call),
            Form::If { arms, otherwise } => self.conditional(arms, otherwise.as_ref()),
            Form::Match { head, subject, cases } => self.case_distinction(*head, subject, cases),
            Form::While(arm) => self.guarded_loop(arm),
            Form::For { head, name, values, body } => self.counted_loop(*head, *name, values, body),
            Form::Loop(body) => self.endless_loop(span, body),
            Form::Break | Form::Continue => self.jump(span, matches!(form, Form::Break)),
            Form::Atomic(body) => self.atomic(body),
            Form::Return(value) => self.leave(span, value.as_ref()),
            Form::Emit(event) => self.emit(span, event),
            Form::Assert(claim) => self.claim(span, Op::Assert, claim),
            Form::Assume(claim) => self.claim(span, Op::Assume, claim),
            Form::Blocks { player, using, blocks } => {
                self.blocks(span, *player, using.as_ref(), blocks)
            }
            Form::Pick { player, picked, using, test } => {
                self.pick(span, *player, picked, using.as_ref(), test.as_ref());
            }
        }
        if !matches!(form, Form::Let { .. } | Form::Pick { .. }) {
            self.scope = scope;
        }
        // Whatever a statement starts with stands for it.
        if !matches!(form, Form::Atomic(_))
            && let Some(instruction) = self.program.code.get_mut(first)
        {
            instruction.is_implied = false;
        }
    }

    fn claim(&mut self, span: Span, op: fn(Expr) -> Op, claim: &Claim) {
        let test = self.expression(&claim.test, TRUTH);
        let pc = self.push(op(test), span, 1);
        let message = claim.message.map(|message| (span.to(claim.test.span), message));
        self.program.code[pc.index()].message = message;
    }

    fn declaration(
        &mut self,
        span: Span,
        name: Span,
        written: Option<&TypeName>,
        value: &Expression,
    ) {
        let (outer, declared) = (self.scope, written.map(|written| self.type_of(written)));
        let is_plain = declared.iter().flatten().all(|it| it.shape.is_empty());
        let (declared, values) = match (self.as_call(value).filter(|_| is_plain), declared) {
            (Some((call, function)), declared) => {
                self.call(span, call, function);
                let (found, result) =
                    (self.result_of(call, function), self.program.functions[function].result);
                self.agree(
                    value.span,
                    found,
                    declared.iter().flatten().map(|it| it.cell.kind).next(),
                );
                self.scope = outer;
                (declared.unwrap_or_else(|| Some(self.inferred(name, result?, Vec::new()))), None)
            }
            (None, Some(declared)) => {
                let values = self.value_for(declared.as_ref(), value);
                (declared, Some(values))
            }
            (None, None) => match self.cells(value, None) {
                Some(Cells { shape, kind, values }) => {
                    (Some(self.inferred(name, self.hull(&values, kind), shape)), Some(values))
                }
                None => (None, Some(Vec::new())),
            },
        };
        let (first, last) = self.new_local(name, declared.as_ref(), outer);
        self.program.locals[first..].iter_mut().for_each(|it| it.is_untyped = written.is_none());
        match values {
            Some(values) => {
                self.assign(span, (first..=last).map(Target::Local), values, value.span)
            }
            None => _ = self.imply(Op::Receive(Some(Target::Local(first))), span, 1),
        }
        self.bind(name, Meaning::Local(first), declared.map(|it| it.cell.kind));
        self.scope = Some(last);
    }

    /// The least type that holds all of `values`.
    pub(super) fn hull(&self, values: &[Expr], kind: Kind) -> Type {
        let types = values.iter().map(|value| self.program.type_holding(value, kind));
        let hull =
            types.reduce(|a, b| Type { kind, low: a.low.min(b.low), high: a.high.max(b.high) });
        hull.unwrap_or(self.program.all_of(kind))
    }

    /// The type of a local that was given none. If it never changes, that of its `first` value.
    fn inferred(&self, name: Span, first: Type, shape: Vec<usize>) -> Declared {
        let changes = self.assigned.contains(name.of(self.text));
        Declared { cell: if changes { self.program.all_of(first.kind) } else { first }, shape }
    }

    /// An index without a call is read after the right side.
    fn assignment(&mut self, span: Span, place: &Place, value: &Expression) {
        let Some(mut part) = self.assignable(place) else { return drop(self.cells(value, None)) };
        if place.indexes.iter().any(|index| self.makes_a_call(index)) && self.makes_a_call(value) {
            part.indexes = self.indexes_kept(part.indexes, place);
        }
        let mut targets = self.cells_of(&part, place.span).into_iter().map(target);
        if let Some((call, function)) = self.as_call(value).filter(|_| part.shape.is_empty()) {
            self.call(span, call, function);
            let found = self.result_of(call, function);
            self.agree(value.span, found, part.kind);
            self.imply(Op::Receive(targets.next()), span, 1);
        } else if let Some(kind) = part.kind {
            let values = self.filling(value, kind, &part.shape);
            self.assign(span, targets, values, value.span);
        }
    }

    /// `x += e` is `x = x + e`, but the calls in its indexes are made once.
    fn update(&mut self, span: Span, place: &Place, operator: Operator, value: &Expression) {
        let Some(mut part) = self.assignable(place) else { return drop(self.cells(value, None)) };
        if !part.shape.is_empty() {
            let message = format!("{} is an array", self.ticked(place.span));
            return self.error(place.span, message, "change its cells in a `for` loop");
        }
        let fits = self.agree_for(Some(operator), place.span, part.kind, NUMBER);
        let calls = self.makes_a_call(value);
        if calls {
            part.indexes = self.indexes_kept(part.indexes, place);
        }
        let Some(cell) = self.cells_of(&part, place.span).pop() else { return };
        let old = if calls { self.kept(cell.clone(), NUMBER, place.span) } else { cell.clone() };
        let new = Expr::binary(old, operator, self.expression(value, NUMBER.filter(|_| fits)));
        self.push(Op::Assign(target(cell), new), span, 1);
    }

    fn indexes_kept(&mut self, indexes: Vec<Expr>, place: &Place) -> Vec<Expr> {
        let indexes = indexes.into_iter().zip(&place.indexes);
        indexes.map(|(index, written)| self.kept(index, NUMBER, written.span)).collect()
    }

    fn assign(
        &mut self,
        span: Span,
        targets: impl Iterator<Item = Target>,
        values: Vec<Expr>,
        written: Span,
    ) {
        let cells: Vec<_> = targets.zip(values).collect();
        let misfit =
            cells.iter().filter(|(_, value)| value.is_constant()).find_map(|(target, value)| {
                let raw = Scope::new(&self.program, &[], &[]).number(value).ok()?;
                Some((raw, self.program.type_of(target))).filter(|(_, it)| !it.contains(raw))
            });
        if let Some((raw, declared)) = misfit {
            self.warn(written, format!("{raw} is outside the type {declared}"), LOSES);
        }
        self.store(cells, span);
    }

    fn leave(&mut self, span: Span, written: Option<&Expression>) {
        let name = self.ticked(self.program.functions[self.function].span);
        let result = self.signatures[self.function].result;
        match (written, result) {
            (Some(value), None) => {
                let help = "declare its result, as in `fn f() -> bool`";
                self.error(value.span, format!("{name} returns no value"), help);
            }
            (None, Some(_)) => self.warn(span, format!("{name} owes a value"), LOSES),
            _ => {}
        }
        let mut value = written.map(|value| self.expression(value, result.flatten()));
        if self.is_atomic {
            value = value
                .zip(written)
                .map(|(it, written)| self.kept(it, result.flatten(), written.span));
        }
        let was_atomic = self.is_atomic;
        self.end_atomic(span, false);
        self.push(Op::Return(value), span, 0);
        self.is_atomic = was_atomic;
    }
}
