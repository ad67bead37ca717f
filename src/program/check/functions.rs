//! The heads of functions.

use super::checker::{Checker, Declared, Meaning, Signature};
use crate::format::diagnostic::Problem;
use crate::format::suggest;
use crate::program::code::{Function, Op, Pc};
use crate::program::syntax::{self, Block, Form, Span};

impl Checker<'_, '_> {
    /// Comes first, since even in a constant a program's own `min` hides the built-in one.
    pub(super) fn name_functions(&mut self, functions: &[&syntax::Function]) {
        for (index, function) in functions.iter().enumerate() {
            let first = *self.functions.entry(function.name.of(self.text)).or_insert(index);
            if first != index {
                self.declared_twice(function.name, functions[first].name);
            }
        }
    }

    pub(super) fn define_functions(&mut self, functions: &[&syntax::Function]) {
        functions.iter().for_each(|function| self.declare_function(function));
        for (index, function) in functions.iter().enumerate() {
            let outer = self.names.len();
            (self.function, self.scope, self.assigned) = (index, None, Default::default());
            self.note_assigned(&function.body);
            let types = self.signatures[index].parameters.clone();
            for (&(name, _), declared) in function.parameters.iter().zip(types) {
                let (first, last) = self.declare(name, declared.as_ref());
                self.program.functions[index].parameters.extend(first..=last);
            }
            self.program.functions[index].entry = Pc::new(self.program.code.len());
            function.body.statements.iter().for_each(|statement| self.statement(statement));
            let Span { end, .. } = function.body.span;
            self.imply(Op::Return(None), Span { start: end - 1, end }, 0);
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

    fn declare_function(&mut self, written: &syntax::Function) {
        let parameters = written.parameters.iter().map(|(_, it)| self.type_of(it)).collect();
        let help = "a result is one value: leave the cells in a global";
        let result = written.result.as_ref().map(|it| self.plain_type(written.name, it, help));
        self.signatures.push(Signature { parameters, result: result.map(|it| Some(it?.kind)) });
        self.program.functions.push(Function {
            name: written.name.of(self.text).to_owned(),
            span: written.name,
            parameters: Vec::new(),
            result: result.flatten(),
            entry: Pc::new(0),
            slots: 0,
            chooses: false,
        });
    }

    /// Brings a local into scope, and gives its first and its last cell.
    pub(super) fn declare(&mut self, name: Span, declared: Option<&Declared>) -> (usize, usize) {
        let (first, last) = self.new_local(name, declared, self.scope);
        self.bind(name, Meaning::Local(first), declared.map(|declared| declared.cell.kind));
        self.scope = Some(last);
        (first, last)
    }

    fn note_assigned(&mut self, block: &Block) {
        for statement in &block.statements {
            match &statement.form {
                Form::Assign { place, .. } => _ = self.assigned.insert(place.name.of(self.text)),
                Form::Pick { picked, .. } => {
                    let existing = picked.iter().filter(|it| it.declared.is_none());
                    self.assigned.extend(existing.map(|it| it.place.name.of(self.text)));
                }
                _ => statement.blocks().into_iter().for_each(|block| self.note_assigned(block)),
            }
        }
    }
}
