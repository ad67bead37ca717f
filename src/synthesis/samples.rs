//! The options that a hole's code may take, row by row.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::budget::{Budget, Exhausted};
use crate::expression::learn::{self, Sample};
use crate::expression::{Code, Habits, Row};
use crate::program::{ChoiceId, Program, Type};

pub(super) struct Allowed {
    program: Arc<Program>,
    hole: ChoiceId,
    /// In order, and not empty.
    options: IndexMap<Row, Vec<i64>, FxBuildHasher>,
}

impl Allowed {
    pub(super) fn new(program: &Arc<Program>, hole: ChoiceId) -> Self {
        Allowed { program: program.clone(), hole, options: IndexMap::default() }
    }

    /// Leaves a row only this option. Tells whether that is a change.
    pub(super) fn pin(&mut self, row: &Row, option: i64) -> bool {
        self.options.insert(row.clone(), vec![option]).is_none_or(|old| old != [option])
    }

    /// Leaves a row only `good` options, or `otherwise` if none would be left. Tells whether that is
    /// a change.
    pub(super) fn narrow(&mut self, row: &Row, mut good: Vec<i64>, otherwise: Option<i64>) -> bool {
        if let Some(old) = self.options.get(row) {
            good.retain(|option| old.binary_search(option).is_ok());
        }
        match (good.len(), otherwise) {
            (0, otherwise) => otherwise.is_some_and(|option| self.pin(row, option)),
            (count, _) => {
                self.options.insert(row.clone(), good).is_none_or(|old| old.len() != count)
            }
        }
    }

    /// The code for the block, or for each variable in turn. There is a row.
    pub(super) fn learn(
        &self,
        habits: &Habits,
        steps: u64,
        budget: &Budget,
    ) -> Result<Rc<[Code]>, Exhausted> {
        let count = self.program.choices[self.hole.index()].picked().len().max(1);
        let (mut open, mut codes) = (Vec::from_iter(self.options.clone()), Vec::new());
        for index in 0..count {
            // Under other settings the same option stands for other values.
            let value = |row: &Row, option| match count {
                1 => option,
                _ => row.program().choices[self.hole.index()].values(option)[index],
            };
            let sample = |(row, options): &(Row, Vec<i64>)| {
                let mut values = Vec::from_iter(options.iter().map(|&option| value(row, option)));
                values.dedup();
                Sample { row: row.clone(), allowed: values.into() }
            };
            let samples = Vec::from_iter(open.iter().map(sample));
            let code =
                learn::code(&habits.scope_of_hole(self.hole, index), &samples, steps, budget)?;
            for (row, options) in open.iter_mut().filter(|_| index + 1 < count) {
                let declared: Type =
                    row.program().choices[self.hole.index()].picked()[index].declared;
                let picked = code.value(row, declared).expect("the code suits its samples");
                options.retain(|&option| value(row, option) == picked);
                *row = row.with_picked(picked);
            }
            codes.push(code);
        }
        Ok(codes.into())
    }
}
