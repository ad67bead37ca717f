//! A filling, written into the author's text. All else stays as it is, to the byte.

mod code;
mod holes;
mod memory;
mod source;

use rustc_hash::{FxHashMap, FxHashSet};

use self::code::Style;
use self::source::{Change, Source, indented, span};
use super::filling::{Filling, fresh_name};
use crate::format::suggest;
use crate::game::{Letter, Player};
use crate::program::Program;
use crate::program::code::{Op, Pc};
use crate::program::syntax::{Block, Form, Item, Shape, Span, Statement};

struct Writer<'a> {
    program: &'a Program,
    filling: &'a Filling,
    source: Source<'a>,

    /// The choices, calls and `emit`s, by where their statements start.
    instructions: FxHashMap<usize, Pc>,
    /// Those that the new text still emits.
    events: FxHashSet<Letter>,
    /// For each event, the added function that is called after it.
    followers: Vec<Option<String>>,
    /// The body of the function being written, and the locals that have been added to it.
    body: Span,
    added: Vec<String>,
}

/// The program with its settings and the filling written in.
pub(super) fn text(program: &Program, filling: &Filling) -> String {
    let source = Source::new(program.text());
    let functions = program.items.iter().filter_map(|item| match item {
        Item::Function(function) => Some(function),
        _ => None,
    });

    let instructions = (program.code.iter().enumerate())
        .filter(|(_, it)| {
            matches!(it.op, Op::Choose(_) | Op::Call { .. } | Op::Emit(_) | Op::EmitIndexed(_))
        })
        .map(|(pc, instruction)| (instruction.span.start, Pc::new(pc)))
        .collect();
    let (events, followers, body, added) = Default::default();
    let mut writer =
        Writer { program, filling, source, instructions, events, followers, body, added };
    writer.name_followers();
    let mut changes = program.setting_changes();
    changes.extend(writer.phase_declaration());
    for (index, function) in functions.enumerate() {
        (writer.body, writer.added) = (function.body.span, Vec::new());
        writer.add_parameter(index, &mut changes);
        writer.block(&function.body, &mut changes);
    }
    let mut text = writer.source.changed(span(0, program.text().len()), changes);
    for function in writer.added_functions().into_iter().chain(writer.keeper_of_events()) {
        text = format!("{}\n\n{function}\n", text.trim_end());
    }
    text
}

impl<'a> Writer<'a> {
    fn style(&self, at: usize) -> Style<'a> {
        Style { unit: self.source.unit, margin: self.source.indent(at).len() }
    }

    fn pc(&self, statement: Span) -> Pc {
        self.instructions[&statement.start]
    }

    fn fresh_local(&mut self, wanted: &str) -> String {
        self.added.push(fresh_name(self.program, wanted, &self.added));
        self.added[self.added.len() - 1].clone()
    }

    fn function(&self, name: &str, body: &str) -> String {
        format!("fn {name}() {{\n{}\n}}", indented(body, self.source.unit))
    }

    /// A language that reads `ab` is refused if only `a` and `b` are emitted, as a likely slip.
    /// So such an event stays in a function that nothing calls.
    fn keeper_of_events(&self) -> Option<String> {
        let events = &self.program.events;
        let is_emitted = |name: &str| {
            events.get_index_of(name).is_some_and(|it| self.events.contains(&Letter::new(it)))
        };
        let regex = self.program.language()?.regex.of(self.source.text);
        let gone = events.iter().filter(|&name| !is_emitted(name) && regex.contains(name));
        let doubtful = gone.filter(|name| suggest::spaced(name, is_emitted).is_some());
        let body: String = doubtful.map(|name| format!("emit {name};\n")).collect();
        let name = fresh_name(self.program, "never_called", &[]);
        (!body.is_empty()).then(|| self.function(&name, &body))
    }

    fn block(&mut self, block: &Block, changes: &mut Vec<Change>) {
        block.statements.iter().for_each(|statement| self.statement(statement, changes));
    }

    fn statement(
        &mut self,
        statement @ &Statement { span, ref form }: &Statement,
        changes: &mut Vec<Change>,
    ) {
        match form {
            Form::Blocks { player: Player::Prover, blocks, .. } => {
                let code = self.filled_blocks(span, blocks);
                changes.push(self.source.replacement(span, &code));
            }
            Form::Pick { player: Player::Prover, picked, test, .. } => {
                let code = self.filled_pick(
                    span,
                    picked[0].place.name,
                    test.as_ref().map(|test| test.span),
                );
                changes.push(self.source.replacement(span, &code));
            }
            Form::Blocks { blocks, .. } => blocks.iter().for_each(|it| self.block(it, changes)),
            Form::If { arms, otherwise } => {
                let blocks = arms.iter().map(|arm| &arm.body).chain(otherwise);
                blocks.for_each(|block| self.block(block, changes));
            }
            Form::While(arm) => self.block(&arm.body, changes),
            Form::Call(call) => changes.extend(self.call_with_argument(span, call)),
            Form::Let { value, .. } | Form::Assign { value, .. } => {
                if let Shape::Call(call) = &value.shape {
                    changes.extend(self.call_with_argument(span, call));
                }
            }
            Form::Emit(_) => {
                if let Op::Emit(event) = self.program.at(self.pc(span)).op {
                    self.events.insert(event);
                    changes.extend(self.tracked_emit(span, event));
                }
            }
            _ => statement.blocks().into_iter().for_each(|it| self.block(it, changes)),
        }
    }
}
