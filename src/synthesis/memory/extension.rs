//! A program with more in it, and which of its holes is which.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Exhausted};
use crate::program::syntax::{Item, Span};
use crate::program::{ChoiceId, Program};
use crate::solve::tables::Plays;
use crate::synthesis::task::{Task, read};
use crate::synthesis::write::source::{Change, Source, insertion, span};
use crate::synthesis::write::start_of;

/// Changes that keep every hole of a program, and may add others.
pub(super) struct Edits<'a> {
    pub(super) program: &'a Program,
    pub(super) source: Source<'a>,
    changes: Vec<Change>,
    /// Where each added hole is put, and the caller's number for it.
    holes: Vec<(usize, usize)>,
}

pub(super) struct Extension {
    pub(super) plays: Plays,
    /// What each hole of the author's has become.
    pub(super) own: FxHashMap<ChoiceId, ChoiceId>,
    /// The added holes, by their numbers.
    pub(super) added: FxHashMap<usize, ChoiceId>,
}

impl Extension {
    /// What is kept for the author's holes, by what they have become.
    pub(super) fn moved<T: Clone>(
        &self,
        by_hole: &FxHashMap<ChoiceId, T>,
    ) -> FxHashMap<ChoiceId, T> {
        by_hole.iter().map(|(hole, kept)| (self.own[hole], kept.clone())).collect()
    }

    /// What is kept for the holes of another extension of the same program, for those that this has.
    pub(super) fn taken_from<T: Clone>(
        &self,
        own: &FxHashMap<ChoiceId, ChoiceId>,
        added: &FxHashMap<usize, ChoiceId>,
        by_hole: &FxHashMap<ChoiceId, T>,
    ) -> FxHashMap<ChoiceId, T> {
        let pairs = (self.own.iter().map(|(hole, &new)| (own[hole], new)))
            .chain(self.added.iter().map(|(number, &new)| (added[number], new)));
        pairs.filter_map(|(old, new)| Some((new, by_hole.get(&old)?.clone()))).collect()
    }
}

impl<'a> Edits<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Edits {
            program,
            source: Source::new(program.text()),
            changes: Vec::new(),
            holes: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, change: Change) {
        self.changes.push(change);
    }

    /// A change that holds one hole.
    pub(super) fn add_hole(&mut self, change: Change, number: usize) {
        self.holes.push((change.0.start, number));
        self.changes.push(change);
    }

    /// Adds lines below the last constant or global, or else above the first function.
    pub(super) fn declare(&mut self, lines: &str) {
        let (source, items) = (&self.source, &self.program.items);
        let value = |item: &Item| match item {
            Item::Const { value, .. } | Item::Var { value, .. } => Some(value.span),
            _ => None,
        };
        let change = match items.iter().rev().find_map(value) {
            Some(Span { end, .. }) => {
                match end + source.code[end..].find(';').expect("it has been parsed") + 1 {
                    end if source.ends_line(end) => {
                        insertion(source.line(end).end, format!("\n{lines}"))
                    }
                    end => insertion(end, format!("\n{lines}\n")),
                }
            }
            None => {
                let first = source.code.len() - source.code.trim_start().len();
                insertion(first, format!("{lines}\n"))
            }
        };
        self.changes.insert(0, change);
    }

    pub(super) fn apply(self, task: Task, budget: &Budget) -> Result<Extension, Exhausted> {
        let Edits { program, source, changes, holes } = self;
        let text = source.changed(span(0, program.text().len()), changes);
        let extended = read(program, &text, &[], budget)?;
        let extended =
            extended.unwrap_or_else(|error| unreachable!("added memory is well formed:\n{error}"));
        // A hole that is added where one of the author's starts comes before it.
        let added = holes.into_iter().map(|(at, number)| (at, Err(number)));
        let mut order = Vec::from_iter(
            added.chain(program.holes().map(|hole| (start_of(program, hole), Ok(hole)))),
        );
        order.sort_by_key(|&(at, _)| at);
        let mut holes = Vec::from_iter(extended.holes());
        holes.sort_by_key(|&hole| start_of(&extended, hole));
        let (mut own, mut added) = (FxHashMap::default(), FxHashMap::default());
        for ((_, origin), hole) in order.into_iter().zip(holes) {
            match origin {
                Ok(old) => own.insert(old, hole),
                Err(number) => added.insert(number, hole),
            };
        }
        Ok(Extension { plays: task.plays(extended, budget)?, own, added })
    }
}
