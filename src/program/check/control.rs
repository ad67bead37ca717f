//! `if`, `match`, the loops and `atomic`.

use super::checker::{Checker, Declared, Loop, Meaning};
use super::expressions::{NUMBER, TRUTH};
use super::types::CONSTANT;
use crate::format::diagnostic::some_of;
use crate::program::code::{Expr, Op, Pc, Target};
use crate::program::syntax::{Arm, Block, Case, Expression, Interval, Operator, Pattern, Span};
use crate::program::value::{Kind, Type};

impl Checker<'_, '_> {
    fn test(&mut self, arm: &Arm) -> Pc {
        let (scope, test) = (self.scope, self.expression(&arm.test, TRUTH));
        let pc = self.push(Op::Test(test), arm.head, 2);
        self.scope = scope;
        pc
    }

    pub(super) fn conditional(&mut self, arms: &[Arm], otherwise: Option<&Block>) {
        let mut ends = Vec::new();
        for arm in arms {
            let test = self.test(arm);
            self.block(&arm.body);
            ends.append(&mut self.open);
            self.open.push((test, 1));
        }
        otherwise.into_iter().for_each(|block| self.block(block));
        self.open.append(&mut ends);
    }

    pub(super) fn case_distinction(&mut self, head: Span, written: &Expression, cases: &[Case]) {
        let (outer, (mut subject, kind)) = (self.scope, self.typed(written, None));
        if !matches!(subject, Expr::Global(_)) {
            subject = self.kept(subject, kind, written.span);
        }
        let (in_tests, mut ends, mut named, mut is_total) =
            (self.scope, Vec::new(), Vec::new(), false);
        for case in cases {
            let fits = case.patterns.iter().map(|it| self.fits(&subject, kind, it, &mut named));
            let fits = Expr::joined(Operator::Or, Vec::from_iter(fits));
            let test = self.imply(Op::Test(fits), case.head, 2);
            is_total |= case.patterns.iter().any(|pattern| matches!(pattern, Pattern::Any));
            self.scope = outer;
            self.block(&case.body);
            ends.append(&mut self.open);
            self.open.push((test, 1));
            self.scope = in_tests;
        }
        self.imply(Op::Unmatched(subject), head, 0);
        self.open = ends;
        if let Some(all) = kind.filter(|_| !is_total).and_then(|it| self.program.enum_of(it)) {
            named.sort_unstable();
            let all = all.clone();
            self.affords(all.variants.len());
            let left_out =
                (0..).zip(&all.variants).filter(|(raw, _)| named.binary_search(raw).is_err());
            let left_out = Vec::from_iter(left_out.map(|(_, variant)| &*variant.name));
            if !left_out.is_empty() {
                let message = format!("this `match` has no arm for {}", some_of(left_out));
                self.warn(head, message, "such a value is a fault; `_ => { … }` takes the rest");
            }
        }
    }

    /// The test for one pattern. Adds its value to `named` if it has just one.
    fn fits(
        &mut self,
        subject: &Expr,
        kind: Option<Kind>,
        pattern: &Pattern,
        named: &mut Vec<i64>,
    ) -> Expr {
        let mut compared = |this: &mut Self, operator, written: &Expression, wanted| {
            let expr = this.within(CONSTANT, |this| this.expression(written, wanted));
            if expr.is_constant() {
                named.extend(this.evaluated(&expr, written.span));
            } else {
                let help = "compare with a variable in an `if`; `_` takes the rest";
                this.error(written.span, "a pattern must be a constant".to_owned(), help);
            }
            Expr::binary(subject.clone(), operator, expr)
        };
        match pattern {
            Pattern::Any => Expr::Literal(1),
            Pattern::Value(value) => compared(self, Operator::Equal, value, kind),
            Pattern::Values(values @ Interval { low, high, .. }) => {
                let is_number = self.agree(low.span.to(high.span), NUMBER, kind);
                let bounds = [(Operator::AtLeast, low), (below_end(values), high)];
                let wanted = NUMBER.filter(|_| is_number);
                Expr::joined(
                    Operator::And,
                    bounds.map(|(it, bound)| compared(self, it, bound, wanted)),
                )
            }
        }
    }

    /// Leaves open the end of the body and its `continue`s, and gives its `break`s.
    fn loop_body(&mut self, body: &Block) -> Vec<(Pc, usize)> {
        self.loops.push(Loop { is_atomic: self.is_atomic, ..Loop::default() });
        self.block(body);
        let Loop { breaks, continues, .. } = self.loops.pop().expect("it has just been pushed");
        self.open.extend(continues);
        breaks
    }

    /// Every loop goes back to a test or to an [`Op::Skip`], and never to a call.
    pub(super) fn guarded_loop(&mut self, arm: &Arm) {
        let start = self.makes_a_call(&arm.test).then(|| self.push(Op::Skip, arm.head, 1));
        let test = self.test(arm);
        let breaks = self.loop_body(&arm.body);
        self.lead_to(start.unwrap_or(test));
        self.open = breaks;
        self.open.push((test, 1));
    }

    pub(super) fn endless_loop(&mut self, span: Span, body: &Block) {
        let start = self.push(Op::Skip, Span { end: span.start + "loop".len(), ..span }, 1);
        let breaks = self.loop_body(body);
        self.lead_to(start);
        self.open = breaks;
    }

    pub(super) fn counted_loop(&mut self, head: Span, name: Span, values: &Interval, body: &Block) {
        let (outer, names) = (self.scope, self.names.len());
        let bounds = self.operands(&[&values.low, &values.high], NUMBER);
        let [low, mut end] = <[Expr; 2]>::try_from(bounds).expect("there are two");
        let [first, last] = [&low, &end].map(|it| self.program.type_holding(it, Kind::Number));
        let past = last.high.saturating_add(values.holds_high.into());
        let declared =
            Declared { cell: Type::numbers(first.low, first.high.max(past)), shape: Vec::new() };
        let (counter, mut scope) = self.new_local(name, Some(&declared), outer);
        self.program.locals[counter].is_untyped = true;
        let mut starts = vec![(Target::Local(counter), low)];
        if !self.is_fixed(&end) {
            scope = self.new_hidden(values.high.span, last, Some(counter));
            starts.push((Target::Local(scope), std::mem::replace(&mut end, self.reading(scope))));
        }
        self.store(starts, head);
        self.bind(name, Meaning::Counter(counter), NUMBER);
        self.scope = Some(scope);
        let goes_on = Expr::binary(self.reading(counter), below_end(values), end);
        let test = self.imply(Op::Test(goes_on), head, 2);
        let breaks = self.loop_body(body);
        let next = Expr::binary(self.reading(counter), Operator::Add, Expr::Literal(1));
        self.imply(Op::Assign(Target::Local(counter), next), head, 1);
        self.lead_to(test);
        self.open = breaks;
        self.open.push((test, 1));
        self.names.truncate(names);
    }

    /// Whether it reads only constants, and locals of the author's that never change.
    fn is_fixed(&self, expr: &Expr) -> bool {
        let mut is_fixed = true;
        expr.walk(&mut |part| match *part {
            Expr::Local { local, .. } => {
                let local = &self.program.locals[local];
                is_fixed &= !local.is_hidden && !self.assigned.contains(local.span.of(self.text));
            }
            Expr::Global(_) | Expr::Cell(..) => is_fixed = false,
            _ => {}
        });
        is_fixed
    }

    pub(super) fn jump(&mut self, span: Span, is_break: bool) {
        let Some(&Loop { is_atomic, .. }) = self.loops.last() else {
            return self.error(
                span,
                "there is no loop here".to_owned(),
                "`return;` leaves a function",
            );
        };
        let was_atomic = self.is_atomic;
        if !self.end_atomic(span, is_atomic) {
            self.push(Op::Skip, span, 1);
        }
        self.is_atomic = was_atomic;
        let Loop { breaks, continues, .. } = self.loops.last_mut().expect("there is a loop");
        if is_break { breaks } else { continues }.append(&mut self.open);
    }

    pub(super) fn atomic(&mut self, body: &Block) {
        let was_atomic = std::mem::replace(&mut self.is_atomic, true);
        self.block(body);
        self.end_atomic(Span { start: body.span.end - 1, ..body.span }, was_atomic);
    }

    /// Goes on in code that is atomic or not. Tells whether that has added the end of an `atomic`.
    pub(super) fn end_atomic(&mut self, span: Span, stays_atomic: bool) -> bool {
        let ends = std::mem::replace(&mut self.is_atomic, stays_atomic) && !stays_atomic;
        if ends {
            let pc = self.imply(Op::Skip, span, 1);
            self.program.code[pc.index()].changes_world = true;
        }
        ends
    }
}

fn below_end(values: &Interval) -> Operator {
    if values.holds_high { Operator::AtMost } else { Operator::Less }
}
