//! Calls of the program's functions, and of `min`, `max` and `abs`.

use super::checker::{Checker, Context};
use super::expressions::{FAULTY, NUMBER, Typed};
use super::flow::spread_to_callers;
use crate::format::diagnostic::Problem;
use crate::format::suggest;
use crate::game::counted;
use crate::program::code::{Expr, Op, Pc, Target};
use crate::program::syntax::{Call, Expression, Operator, Shape, Span};
use crate::program::value::{Kind, Type};

const BUILT_IN: [&str; 3] = ["min", "max", "abs"];

impl Checker<'_, '_> {
    /// The call and its function, if `written` is just a call of one of the program's.
    pub(super) fn as_call<'w>(&self, written: &'w Expression) -> Option<(&'w Call, usize)> {
        let Shape::Call(call) = &written.shape else { return None };
        Some((call, *self.functions.get(call.name.of(self.text))?))
    }

    pub(super) fn call_statement(&mut self, span: Span, call: &Call) {
        let name = call.name.of(self.text);
        match self.functions.get(name) {
            Some(&function) => {
                self.call(span, call, function);
                self.signatures[function]
                    .result
                    .inspect(|_| _ = self.imply(Op::Receive(None), span, 1));
            }
            None if BUILT_IN.contains(&name) => {
                let help = format!("it changes nothing: write `x = {name}(…);`");
                self.error(call.span, format!("the value of `{name}` is not used"), &help);
            }
            None => self.no_such_function(call),
        }
    }

    /// Adds the call instruction. If the function has a result, an [`Op::Receive`] must follow.
    pub(super) fn call(&mut self, span: Span, call: &Call, function: usize) -> Pc {
        let arguments = self.arguments(call, function);
        self.push(Op::Call { function, arguments }, span, 1)
    }

    /// The kind of the result of a call whose value is used.
    pub(super) fn result_of(&mut self, call: &Call, function: usize) -> Option<Kind> {
        let result = self.signatures[function].result;
        if result.is_none() {
            let message = format!("{} returns no value", self.ticked(call.name));
            self.error(call.span, message, "declare its result, as in `fn f() -> bool`");
        }
        result.flatten()
    }

    pub(super) fn call_in_expression(&mut self, call: &Call) -> Typed {
        let Some(&function) = self.functions.get(call.name.of(self.text)) else {
            return self.built_in(call);
        };
        match self.context {
            Context::NoCalls(reason) => {
                self.error(call.span, format!("{reason}, and cannot call a function"), "");
                FAULTY
            }
            Context::Test(place) => {
                self.calls_in_tests.push((function, call.name, place));
                (
                    Expr::Call(function, self.arguments(call, function)),
                    self.result_of(call, function),
                )
            }
            Context::Statement => {
                let outer = self.scope;
                let pc = self.call(call.span, call, function);
                self.program.code[pc.index()].is_implied = true;
                self.scope = outer;
                let declared = self.program.functions[function].result.unwrap_or(Type::ANY);
                let local = self.new_hidden(call.span, declared, outer);
                self.imply(Op::Receive(Some(Target::Local(local))), call.span, 1);
                self.scope = Some(local);
                (self.reading(local), self.result_of(call, function))
            }
        }
    }

    fn arguments(&mut self, call: &Call, function: usize) -> Vec<Expr> {
        let parameters = self.signatures[function].parameters.clone();
        let help = format!("see line {}", self.line(self.program.functions[function].span));
        self.takes(call, parameters.len(), &help);
        let known = call.arguments.iter().zip(&parameters);
        let known =
            known.filter_map(|(it, to)| to.as_ref().map(|to| (it, to.cell.kind, &to.shape[..])));
        self.all_filling(&Vec::from_iter(known))
    }

    fn takes(&mut self, call: &Call, count: usize, help: &str) -> bool {
        let (shown, given) = (self.ticked(call.name), call.arguments.len());
        if count != given {
            let message = format!("{shown} takes {}, and gets {given}", counted(count, "argument"));
            self.error(call.name, message, help);
        }
        count == given
    }

    fn built_in(&mut self, call: &Call) -> Typed {
        let operator = match call.name.of(self.text) {
            "min" => Some(Operator::Min),
            "max" => Some(Operator::Max),
            "abs" => None,
            _ => {
                self.no_such_function(call);
                return FAULTY;
            }
        };
        if !self.takes(call, 1 + usize::from(operator.is_some()), "") {
            return FAULTY;
        }
        let mut operands = self.operands(&Vec::from_iter(&call.arguments), NUMBER);
        let first = operands.remove(0);
        match operator.zip(operands.pop()) {
            Some((operator, second)) => (Expr::binary(first, operator, second), NUMBER),
            None => (Expr::Abs(first.into()), NUMBER),
        }
    }

    fn no_such_function(&mut self, call: &Call) {
        let (name, known) = (call.name.of(self.text), self.functions.keys().copied());
        let problem = Problem::new(format!("there is no function {}", self.ticked(call.name)));
        let help = || suggest::did_you_mean(name, known.chain(BUILT_IN));
        self.report.error(|| problem.at(name).maybe_help(help()));
    }

    /// Comes after all functions are defined.
    pub(super) fn refuse_calls_with_effects(&mut self) {
        if self.calls_in_tests.is_empty() {
            return;
        }
        let program = &self.program;
        let effect = |pc| match program.at(pc).op {
            Op::Choose(_) => Some("makes a choice"),
            Op::Emit(_) | Op::EmitIndexed(_) => Some("emits an event"),
            _ => {
                program.targets_at(pc).iter().find_map(|it| it.global()).map(|_| "changes a global")
            }
        };
        let effects = spread_to_callers(program, |pc| Some((effect(pc)?, program.at(pc).line)));
        for (function, name, place) in std::mem::take(&mut self.calls_in_tests) {
            if let Some((effect, line)) = effects[function] {
                let message = format!(
                    "{} {effect} on line {line}, so {place} cannot call it",
                    self.ticked(name)
                );
                self.error(name, message, "such a call may not choose, emit or change a global");
            }
        }
    }
}
