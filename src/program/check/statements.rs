//! Functions and their statements, which become instructions.

use fixedbitset::FixedBitSet;
use smallvec::smallvec;

use super::checker::{Checker, Meaning, Signature};
use super::expressions::is_constant;
use crate::format::diagnostic::Problem;
use crate::format::suggest;
use crate::game::{Letter, Player, counted};
use crate::program::code::{
    Among, ChoiceId, ChoiceSite, Expr, Function, Instruction, Local, Op, Pc, Target,
};
use crate::program::eval::{Fault, Holder, Scope};
use crate::program::limits::{LOCALS, OPTIONS};
use crate::program::syntax::{self, Arm, Block, Call, Expression, Form, Shape, Span, Statement};
use crate::program::value::{Kind, Type};

impl Checker<'_, '_> {
    pub(super) fn define_functions(&mut self, functions: &[&syntax::Function]) {
        let types: Vec<_> = functions.iter().map(|it| self.declare_function(it)).collect();
        for (index, (function, types)) in functions.iter().zip(types).enumerate() {
            let outer = self.names.len();
            (self.function, self.scope) = (index, None);
            let parameters = function.parameters.iter().zip(types);
            let parameters =
                parameters.map(|(it, declared)| self.declare(it.0, declared)).collect();
            self.program.functions[index].parameters = parameters;
            self.program.functions[index].entry = Pc::new(self.program.code.len());
            function.body.statements.iter().for_each(|statement| self.statement(statement));
            let Span { end, .. } = function.body.span;
            self.push(Op::Return(None), Span { start: end - 1, end }, 0);
            self.names.truncate(outer);
        }
        match self.functions.get("main") {
            Some(&main) if functions[main].parameters.is_empty() => self.program.main = main,
            Some(&main) => {
                let help = "the input chooses a value with `refuter x: 0..=3;`";
                self.error(functions[main].name, "`main` takes no parameters".to_owned(), help);
            }
            None => {
                let problem = Problem::new("the program has no `main`");
                let near = suggest::nearest("main", self.functions.keys().copied());
                let problem = problem.at(near.unwrap_or_default());
                self.report.error(|| problem.help("the play runs `fn main() { … }`"));
            }
        }
    }

    /// Gives the types of the parameters.
    fn declare_function(&mut self, written: &syntax::Function) -> Vec<Option<Type>> {
        let (span, index) = (written.name, self.program.functions.len());
        let first = *self.functions.entry(span.of(self.text)).or_insert(index);
        if first != index {
            self.declared_twice(span, self.program.functions[first].span);
        }
        let types: Vec<_> = written.parameters.iter().map(|(_, it)| self.type_of(it)).collect();
        let result = written.result.as_ref().map(|result| self.type_of(result));
        let kind = |declared: &Option<Type>| declared.map(|declared| declared.kind);
        let parameters = types.iter().map(kind).collect();
        self.signatures.push(Signature { parameters, result: result.as_ref().map(kind) });
        self.program.functions.push(Function {
            name: span.of(self.text).to_owned(),
            span,
            parameters: Vec::new(),
            result: result.flatten(),
            entry: Pc::new(0),
            slots: 0,
            chooses: false,
        });
        types
    }

    /// Adds a local that is not in scope yet.
    fn new_local(&mut self, span: Span, declared: Option<Type>) -> usize {
        let slot = self.scope.map_or(0, |outer| self.program.locals[outer].slot + 1);
        if slot == LOCALS {
            self.error(span, format!("more than {LOCALS} locals are in scope here"), "");
        }
        let slots = &mut self.program.functions[self.function].slots;
        *slots = (slot + 1).max(*slots);
        let name = span.of(self.text).to_owned();
        let declared = declared.unwrap_or(Type::numbers(i64::MIN, i64::MAX));
        self.program.locals.push(Local { name, span, declared, slot, outer: self.scope });
        self.program.locals.len() - 1
    }

    fn declare(&mut self, name: Span, declared: Option<Type>) -> usize {
        let local = self.new_local(name, declared);
        self.bind(name, Meaning::Local(local), declared.map(|declared| declared.kind));
        *self.scope.insert(local)
    }

    /// Adds an instruction with this many successors, of which the first comes next.
    fn push(&mut self, op: Op, span: Span, successors: usize) -> Pc {
        let pc = Pc::new(self.program.code.len());
        self.lead_to(pc);
        self.open.extend((successors > 0).then_some((pc, 0)));
        self.program.code.push(Instruction {
            op,
            next: smallvec![pc; successors],
            span,
            line: self.line(span),
            function: self.function,
            scope: self.scope,
            live: FixedBitSet::new(),
        });
        pc
    }

    fn lead_to(&mut self, pc: Pc) {
        for (from, successor) in self.open.drain(..) {
            self.program.code[from.index()].next[successor] = pc;
        }
    }

    fn block(&mut self, block: &Block) {
        let (outer, scope) = (self.names.len(), self.scope);
        block.statements.iter().for_each(|statement| self.statement(statement));
        self.names.truncate(outer);
        self.scope = scope;
    }

    fn statement(&mut self, &Statement { span, ref form }: &Statement) {
        match form {
            Form::Let { name, declared, value } => {
                let declared = self.type_of(declared);
                let (local, kind) = (self.new_local(*name, declared), declared.map(|it| it.kind));
                self.assign(span, Some(Target::Local(local)), kind, value);
                self.bind(*name, Meaning::Local(local), kind);
                self.scope = Some(local);
            }
            Form::Assign { name, index, value } => {
                let (target, kind) = self.target(*name, index.as_ref());
                self.assign(span, target, kind, value);
            }
            Form::Call(call) => _ = self.call(span, call, None),
            Form::If { arms, otherwise } => self.conditional(arms, otherwise.as_ref()),
            Form::While(arm) => {
                let test = self.arm(arm);
                self.lead_to(test);
                self.open.push((test, 1));
            }
            Form::Return(value) => self.leave(span, value.as_ref()),
            Form::Emit(name) => {
                let (event, _) = self.program.events.insert_full(name.of(self.text).to_owned());
                self.push(Op::Emit(Letter::new(event)), span, 1);
            }
            Form::Assert(test) => self.condition(span, Op::Assert, test),
            Form::Assume(test) => self.condition(span, Op::Assume, test),
            Form::Blocks { player, blocks } => self.blocks(span, *player, blocks),
            Form::Pick { player, name, declared, test } => {
                let declared = self.type_of(declared);
                self.pick(span, *player, *name, declared, test.as_ref());
            }
        }
    }

    fn condition(&mut self, span: Span, op: fn(Expr) -> Op, test: &Expression) {
        let test = self.expression(test, Some(Kind::Bool));
        self.push(op(test), span, 1);
    }

    fn target(&mut self, name: Span, index: Option<&Expression>) -> (Option<Target>, Option<Kind>) {
        match self.variable(name, index) {
            (Expr::Local { local, .. }, kind) => (Some(Target::Local(local)), kind),
            (Expr::Global(global), kind) => (Some(Target::Global(global, None)), kind),
            (Expr::Cell(global, index), kind) => (Some(Target::Global(global, Some(*index))), kind),
            (Expr::Constant { .. }, _) => {
                let message = format!("{} is a constant", self.ticked(name));
                self.error(name, message, "declare it with `var` to change it");
                (None, None)
            }
            _ => (None, None),
        }
    }

    fn assign(
        &mut self,
        span: Span,
        target: Option<Target>,
        kind: Option<Kind>,
        value: &Expression,
    ) {
        if let Shape::Call(call) = &value.shape {
            match self.call(span, call, target) {
                Some(found) => _ = self.agree(value.span, found, kind),
                None => {
                    let message = format!("{} returns no value", self.ticked(call.name));
                    self.error(value.span, message, "declare its result, as in `fn f() -> bool`");
                }
            }
            return;
        }
        let expr = self.expression(value, kind);
        let Some(target) = target else { return };
        let declared = match target {
            Target::Local(local) => self.program.locals[local].declared,
            Target::Global(global, _) => self.program.globals[global].declared,
        };
        if is_constant(&expr)
            && let Err(Fault::Range { value: raw, .. }) =
                Scope::default().value(&expr, declared, Holder::Local(0))
        {
            let message = format!("{raw} is outside the type {declared}");
            self.warn(value.span, message, "refuter wins every play that gets here");
        }
        self.push(Op::Assign(target, expr), span, 1);
    }

    /// Gives the kind of the result as [`Signature::result`] does.
    fn call(&mut self, span: Span, call: &Call, target: Option<Target>) -> Option<Option<Kind>> {
        let (name, shown) = (call.name.of(self.text), self.ticked(call.name));
        let Some(&function) = self.functions.get(name) else {
            let known = self.functions.keys().copied();
            let problem = Problem::new(format!("there is no function {shown}")).at(name);
            self.report.error(|| problem.maybe_help(suggest::did_you_mean(name, known)));
            return Some(None);
        };
        let kinds = self.signatures[function].parameters.clone();
        if kinds.len() != call.arguments.len() {
            let (wanted, given) = (counted(kinds.len(), "argument"), call.arguments.len());
            let help = format!("see line {}", self.line(self.program.functions[function].span));
            self.error(call.name, format!("{shown} takes {wanted}, and gets {given}"), &help);
        }
        let arguments = call.arguments.iter().zip(kinds);
        let arguments = arguments.map(|(argument, kind)| self.expression(argument, kind)).collect();
        self.push(Op::Call { function, arguments }, span, 1);
        self.signatures[function].result.inspect(|_| _ = self.push(Op::Receive(target), span, 1))
    }

    fn leave(&mut self, span: Span, value: Option<&Expression>) {
        let name = self.ticked(self.program.functions[self.function].span);
        let result = self.signatures[self.function].result;
        match (value, result) {
            (Some(value), None) => {
                let help = "declare its result, as in `fn f() -> bool`";
                self.error(value.span, format!("{name} returns no value"), help);
            }
            (None, Some(_)) => {
                let help = "refuter wins every play that gets here";
                self.warn(span, format!("{name} owes a value"), help);
            }
            _ => {}
        }
        let value = value.map(|value| self.expression(value, result.flatten()));
        self.push(Op::Return(value), span, 0);
    }

    /// Gives the test, whose second successor is left to the caller.
    fn arm(&mut self, arm: &Arm) -> Pc {
        let test = self.expression(&arm.test, Some(Kind::Bool));
        let test = self.push(Op::Test(test), arm.head, 2);
        self.block(&arm.body);
        test
    }

    fn conditional(&mut self, arms: &[Arm], otherwise: Option<&Block>) {
        let mut ends = Vec::new();
        for arm in arms {
            let test = self.arm(arm);
            ends.append(&mut self.open);
            self.open.push((test, 1));
        }
        otherwise.into_iter().for_each(|block| self.block(block));
        self.open.append(&mut ends);
    }

    fn choice(&mut self, span: Span, player: Player, options: Type, among: Among) -> Pc {
        let successors = if let Among::Blocks(blocks) = &among { blocks.len() } else { 1 };
        let pc = self.push(Op::Choose(ChoiceId::new(self.program.choices.len())), span, successors);
        let (line, function) = (self.line(span), self.function);
        self.program.choices.push(ChoiceSite { player, line, function, pc, options, among });
        pc
    }

    fn blocks(&mut self, span: Span, player: Player, blocks: &[Block]) {
        let among = Among::Blocks(blocks.iter().map(|it| (it.span, self.line(it.span))).collect());
        let pc = self.choice(span, player, Type::numbers(0, blocks.len() as i64 - 1), among);
        let mut ends = Vec::new();
        for (option, block) in blocks.iter().enumerate() {
            self.open = vec![(pc, option)];
            self.block(block);
            ends.append(&mut self.open);
        }
        self.open = ends;
    }

    fn pick(
        &mut self,
        span: Span,
        player: Player,
        name: Span,
        declared: Option<Type>,
        test: Option<&Expression>,
    ) {
        if let Some(declared) = declared.filter(|declared| declared.count() > OPTIONS) {
            let message = format!("{} has too many values to choose from", self.ticked(name));
            self.error(name, message, &format!("its type is {declared}; the limit is {OPTIONS}"));
        }
        let local = self.new_local(name, declared);
        self.bind(name, Meaning::Local(local), declared.map(|declared| declared.kind));
        let test_span = test.map(|test| test.span);
        let test = test.map(|test| self.expression(test, Some(Kind::Bool)));
        self.choice(
            span,
            player,
            self.program.locals[local].declared,
            Among::Values { local, test, test_span },
        );
        self.scope = Some(local);
    }
}
