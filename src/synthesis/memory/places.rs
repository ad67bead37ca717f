//! The places of a program where memory may have to be set.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::program::code::Op;
use crate::program::syntax::{Block, Call, Expression, Form, Function, Item, Span, Statement};
use crate::program::{ChoiceId, Program};
use crate::synthesis::write::source::{Change, Source, span};
use crate::synthesis::write::start_of;

/// In the order in which a change of memory there is done without, if it can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Moment {
    /// A function that chooses is about to return.
    Exit,
    /// It has been called.
    Entry,
    /// A choice has been made.
    Choice,
    /// A statement is about to call such a function.
    Call,
}

enum Position<'a> {
    Start(&'a Block),
    Before(Span),
    After(Span),
    /// A `return`, and its value, which has to be worked out first.
    Result(Span, Span),
}

pub(super) struct Place<'a> {
    pub(super) moment: Moment,
    pub(super) function: usize,
    position: Position<'a>,
    /// At a call: each one in the statement, with the function that it calls.
    pub(super) calls: Vec<(Span, usize)>,
}

impl Place<'_> {
    /// Puts `code` there. `result` is a fresh name with the type of the function's result.
    pub(super) fn change(&self, source: &Source, code: &str, result: &str) -> Change {
        match self.position {
            Position::Start(block) => source.at_start(block, code),
            Position::Before(statement) => source.before(statement, code),
            Position::After(statement) => source.after(statement, code),
            Position::Result(statement, value) => {
                let name = result.split(':').next().unwrap_or_default();
                (
                    statement,
                    format!("let {result} = {}; {code} return {name};", value.of(source.text)),
                )
            }
        }
    }
}

pub(super) fn functions(program: &Program) -> impl Iterator<Item = &Function> {
    program
        .items
        .iter()
        .filter_map(|item| if let Item::Function(it) = item { Some(it) } else { None })
}

pub(super) fn statement_of(program: &Program, hole: ChoiceId) -> &Statement {
    fn find(block: &Block, start: usize) -> Option<&Statement> {
        let around = block.statements.iter().find(|it| it.span.range().contains(&start))?;
        if around.span.start == start {
            Some(around)
        } else {
            around.blocks().into_iter().find_map(|it| find(it, start))
        }
    }
    functions(program)
        .find_map(|it| find(&it.body, start_of(program, hole)))
        .expect("a hole is a statement")
}

/// Where a hole's `using` list would go.
pub(super) fn place_of_using(hole: &Statement) -> usize {
    match &hole.form {
        Form::Pick { picked, .. } => picked[picked.len() - 1].span.end,
        _ => hole.span.start + "prover".len(),
    }
}

/// The type of a function's result, as written.
pub(super) fn result_type<'a>(source: &'a Source, function: &Function) -> &'a str {
    let head = span(function.name.end, function.body.span.start).of(&source.code);
    head.rsplit_once("->").map_or("", |(_, declared)| declared.trim())
}

/// In the order of the text.
pub(super) fn places(program: &Program) -> Vec<Place<'_>> {
    let is_called = |index| {
        program
            .code
            .iter()
            .any(|it| matches!(it.op, Op::Call { function, .. } if function == index))
    };
    let choosing = program.functions.iter().enumerate().filter(|(_, it)| it.chooses);
    let choosing = choosing.map(|(index, it)| (&*it.name, index)).collect();
    let mut finder = Finder {
        text: program.text(),
        choosing,
        places: Vec::new(),
        function: 0,
        has_exits: false,
    };
    for (index, function) in
        functions(program).enumerate().filter(|&(index, _)| program.functions[index].chooses)
    {
        (finder.function, finder.has_exits) = (index, index != program.main || is_called(index));
        if finder.has_exits {
            finder.add(Moment::Entry, Position::Start(&function.body));
        }
        finder.block(&function.body);
        match function.body.statements.last() {
            Some(last)
                if finder.has_exits
                    && function.result.is_none()
                    && !matches!(last.form, Form::Return(_)) =>
            {
                finder.add(Moment::Exit, Position::After(last.span));
            }
            _ => {}
        }
    }
    finder.places
}

struct Finder<'a> {
    text: &'a str,
    choosing: FxHashMap<&'a str, usize>,
    places: Vec<Place<'a>>,
    function: usize,
    has_exits: bool,
}

impl<'a> Finder<'a> {
    fn add(&mut self, moment: Moment, position: Position<'a>) {
        self.places.push(Place { moment, function: self.function, position, calls: Vec::new() });
    }

    fn block(&mut self, block: &'a Block) {
        for statement in &block.statements {
            let calls = self.calls(statement);
            let has_calls = !calls.is_empty();
            if has_calls {
                self.places.push(Place {
                    moment: Moment::Call,
                    function: self.function,
                    position: Position::Before(statement.span),
                    calls,
                });
            }
            match &statement.form {
                Form::Pick { .. } => self.add(Moment::Choice, Position::After(statement.span)),
                Form::Return(Some(value)) if self.has_exits && has_calls => {
                    self.add(Moment::Exit, Position::Result(statement.span, value.span));
                }
                Form::Return(_) if self.has_exits => {
                    self.add(Moment::Exit, Position::Before(statement.span))
                }
                _ => {}
            }
            for inner in statement.blocks() {
                if matches!(statement.form, Form::Blocks { .. }) {
                    self.add(Moment::Choice, Position::Start(inner));
                }
                self.block(inner);
            }
        }
    }

    /// Of functions that choose, outside the statement's blocks. Each goes by its name.
    fn calls(&self, statement: &Statement) -> Vec<(Span, usize)> {
        let calls = RefCell::new(Vec::new());
        let note = |call: &Call| {
            calls
                .borrow_mut()
                .extend(self.choosing.get(call.name.of(self.text)).map(|&it| (call.name, it)));
            false
        };
        let parts: Vec<&Expression> = match &statement.form {
            Form::Call(call) => {
                note(call);
                call.arguments.iter().collect()
            }
            Form::Let { value, .. }
            | Form::Return(Some(value))
            | Form::Match { subject: value, .. } => vec![value],
            Form::Assign { place, value, .. } => place.indexes.iter().chain([value]).collect(),
            Form::Emit(place) => place.indexes.iter().collect(),
            Form::Pick { picked, .. } => picked.iter().flat_map(|it| &it.place.indexes).collect(),
            Form::If { arms, .. } => arms.iter().map(|arm| &arm.test).collect(),
            Form::While(arm) => vec![&arm.test],
            Form::For { values, .. } => vec![&values.low, &values.high],
            Form::Assert(claim) | Form::Assume(claim) => vec![&claim.test],
            Form::Loop(_)
            | Form::Break
            | Form::Continue
            | Form::Atomic(_)
            | Form::Return(None)
            | Form::Blocks { .. } => Vec::new(),
        };
        parts.into_iter().for_each(|part| _ = part.has_call(&note));
        calls.into_inner()
    }
}
