//! What all sorts of memory have in common: the task, and the search on the extended program.

use indexmap::IndexMap;

use super::extension::{Edits, Extension};
use crate::arena::Tables;
use crate::budget::{Budget, Exhausted};
use crate::expression::Row;
use crate::solve::tables::{Codes, Ending, Request};
use crate::synthesis::filling::{Filling, Memory};
use crate::synthesis::samples::Allowed;
use crate::synthesis::shorten::{self, Case};
use crate::synthesis::task::Start;
use crate::synthesis::variants;

/// An added variable with more values than these is taken to count something.
pub(super) const MOST_LABELS: usize = 6;

/// What each sort of memory starts from.
pub(super) struct Base<'a> {
    pub(super) start: &'a Start,
    /// Those of the blind holes, which may not read any memory.
    pub(super) blind: Codes,
    /// A filling without memory ends like this, so one with memory must end better.
    pub(super) to_beat: Option<Ending>,
    pub(super) budget: &'a Budget,
}

pub(super) type Outcome = Result<Option<(Filling, Option<Ending>)>, Exhausted>;

pub(super) fn blind_codes(
    Start { task, plays, tables }: &Start,
    budget: &Budget,
) -> Result<Codes, Exhausted> {
    let (program, mut all) = (plays.program(), IndexMap::new());
    for (entry, option) in tables.given() {
        let allowed = all.entry(entry.hole).or_insert_with(|| Allowed::new(program, entry.hole));
        allowed.pin(&Row::of_list(program, &entry.seen), option);
    }
    let habits = task.habits(program, &[]);
    all.into_iter()
        .map(|(hole, allowed)| Ok((hole, allowed.learn(&habits, task.steps(), budget)?)))
        .collect()
}

impl Base<'_> {
    /// Fills the holes of an extended program from its variables, of which `added` is new and has
    /// `count` values. The options of `first` are tried first.
    pub(super) fn search(
        &self,
        mut extension: Extension,
        (added, count): (&str, usize),
        first: Tables,
    ) -> Result<Option<(Filling, Case)>, Exhausted> {
        let (task, budget, codes) = (self.start.task, self.budget, extension.moved(&self.blind));
        let hint = extension.plays.table_of(&first);
        let request = Request { hint: Some(&hint), ..Request::beside(&codes) };
        let found = extension.plays.search_within(request, task.few_steps(), budget)?;
        let Some(found) =
            found.filter(|it| self.to_beat.is_none_or(|ending| it.grade.ending < ending))
        else {
            return Ok(None);
        };
        let mut habits = task.habits(extension.plays.program(), &[]);
        habits.take_for_labels(added, count <= MOST_LABELS);
        let mut case = Case { plays: extension.plays, found };
        let filling =
            shorten::filling(std::slice::from_mut(&mut case), &habits, codes, task, budget)?;
        Ok(Some((Filling { holes: extension.own, ..filling }, case)))
    }

    pub(super) fn finish(&self, found: Option<(Filling, Case)>, memory: Memory) -> Outcome {
        let Some((filling, case)) = found else { return Ok(None) };
        let (filling, ending) =
            (Filling { memory: Some(memory), ..filling }, case.found.grade.ending);
        Ok(Some((
            variants::generalised(filling, case, self.start.task, self.budget)?,
            Some(ending),
        )))
    }

    pub(super) fn edits(&self) -> Edits<'_> {
        Edits::new(self.start.plays.program())
    }
}
