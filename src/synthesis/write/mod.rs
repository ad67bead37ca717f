//! A filling, written into the author's text. All else stays as it is, to the byte.

mod code;
mod comforts;
mod holes;
pub(super) mod source;

use rustc_hash::{FxHashMap, FxHashSet};

use self::code::Style;
pub(super) use self::comforts::uses_comforts;
use self::source::{Change, Source, indented, span};
use super::filling::{Filling, fresh_name};
use crate::expression::Operators;
use crate::game::Player;
use crate::program::syntax::{Block, Form, Item, Span, Statement, pieces};
use crate::program::{ChoiceId, Program};

/// For each hole that is not gone with a block, what stands in its place.
pub(super) type CodeOfHoles = FxHashMap<ChoiceId, String>;

pub(super) struct Written {
    pub(super) text: String,
    pub(super) code: CodeOfHoles,
}

struct Writer<'a> {
    program: &'a Program,
    filling: &'a Filling,
    source: Source<'a>,
    has_comforts: bool,
    /// By where their statements start.
    holes: FxHashMap<usize, ChoiceId>,
    code: CodeOfHoles,
    /// The body of the function being written, and the locals that have been added to it.
    body: Span,
    added: Vec<String>,
}

pub(super) fn text(filling: &Filling, operators: Operators) -> Written {
    let (program, has_comforts) =
        (&*filling.program, matches!(operators, Operators::Xor | Operators::All));
    let holes = program.holes().map(|hole| (start_of(program, hole), hole)).collect();
    let (source, (code, body, added)) = (Source::new(program.text()), Default::default());
    let mut writer = Writer { program, filling, source, has_comforts, holes, code, body, added };
    let mut changes = Vec::new();
    for item in &program.items {
        if let Item::Function(function) = item {
            (writer.body, writer.added) = (function.body.span, Vec::new());
            writer.block(&function.body, &mut changes);
        }
    }
    let text = writer.source.changed(span(0, program.text().len()), changes);
    let mut written = Written { text, code: writer.code };
    written.keep_events(program, |item| matches!(item, Item::Ensure { .. }));
    written
}

/// Where the statement of a hole starts.
pub(super) fn start_of(program: &Program, hole: ChoiceId) -> usize {
    program.at(program.choices[hole.index()].pc).span.start
}

impl Written {
    /// A formula or a regex is refused, or read in another way, once nothing emits an event that it
    /// names. So for the items that `matter`, such an event stays in a function that nothing calls.
    pub(super) fn keep_events(&mut self, program: &Program, matter: impl Fn(&Item) -> bool) {
        let goals =
            program.items.iter().filter(|item| matter(item)).filter_map(|item| match item {
                Item::Ensure { formula, .. } => Some(formula.of(program.text())),
                Item::Language(language) | Item::Never(language) => {
                    Some(language.regex.of(program.text()))
                }
                _ => None,
            });
        let goals = String::from_iter(goals);
        if goals.is_empty() {
            return;
        }
        let words = Vec::from_iter(
            pieces(&self.text).filter(|it| !it.trim().is_empty() && !it.starts_with("//")),
        );
        let emitted: FxHashSet<_> =
            words.windows(2).filter(|it| it[0] == "emit").map(|it| it[1]).collect();
        let is_gone = |event: &&String| {
            let name = event.split('[').next().unwrap_or_default();
            goals.contains(name) && !event.contains('…') && !emitted.contains(name)
        };
        let body: String = program
            .events
            .iter()
            .take(program.emitted)
            .filter(is_gone)
            .map(|it| format!("emit {it};\n"))
            .collect();
        if !body.is_empty() {
            let name = fresh_name(
                program,
                "never_called",
                &Vec::from_iter(words.iter().map(|&it| it.to_owned())),
            );
            let body = indented(&body, Source::new(program.text()).unit);
            self.text = format!("{}\n\nfn {name}() {{\n{body}\n}}\n", self.text.trim_end());
        }
    }
}

impl<'a> Writer<'a> {
    fn style(&self, at: usize) -> Style<'a> {
        Style {
            unit: self.source.unit,
            margin: self.source.indent(at).len(),
            has_comforts: self.has_comforts,
        }
    }

    fn fresh_local(&mut self, wanted: &str) -> String {
        self.added.push(fresh_name(self.program, wanted, &self.added));
        self.added[self.added.len() - 1].clone()
    }

    fn block(&mut self, block: &Block, changes: &mut Vec<Change>) {
        block.statements.iter().for_each(|statement| self.statement(statement, changes));
    }

    fn statement(
        &mut self,
        statement @ &Statement { span, ref form }: &Statement,
        changes: &mut Vec<Change>,
    ) {
        let (hole, code) = match (self.holes.get(&span.start).copied(), form) {
            (Some(hole), Form::Blocks { player: Player::Prover, blocks, .. }) => {
                (hole, self.filled_blocks(hole, span, blocks))
            }
            (Some(hole), Form::Pick { player: Player::Prover, picked, test, .. }) => {
                (hole, self.filled_pick(hole, span, picked, test.as_ref().map(|test| test.span)))
            }
            _ => {
                return statement.blocks().into_iter().for_each(|block| self.block(block, changes));
            }
        };
        changes.push(self.source.replacement(span, &code));
        self.code.insert(hole, code);
    }
}
