//! An option for each view, such that prover wins.
//!
//! The search walks the arena and decides each view when it first meets it. If that ends badly, it
//! goes back to the latest decision on the way there, and passes over those that had no part in it.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::arena::SituationId;
use super::views::{View, Views};
use super::walk::{Grade, Step, Walk};
use crate::budget::{Exhausted, Meter};
use crate::synthesis::filling::Rules;

/// What a walk costs before its first edge, in edges.
const EDGES_PER_WALK: usize = 20;
/// The effort of a search that only tries to improve on a table.
const WALKS_TO_MATCH: usize = 3;
const EDGES_TO_MATCH: usize = 2_000;

pub(super) struct Table {
    /// For the views that are reached, nearest first.
    pub(super) options: IndexMap<View, i64, FxBuildHasher>,
    pub(super) reached: Vec<SituationId>,
    pub(super) grade: Grade,
    /// The edges of its walk.
    pub(super) work: usize,
}

struct Decision {
    /// The last is being tried.
    untried: Vec<i64>,
    /// The earlier decisions that had a part in the failure of its other options.
    blamed: BTreeSet<usize>,
}

pub(super) struct Search<'s> {
    views: &'s Views<'s>,
    /// The sites that are filled already.
    rules: &'s Rules,
    answers: FxHashMap<View, Option<i64>>,
    /// Its options are tried first.
    hint: Option<&'s Table>,
    decisions: IndexMap<View, Decision, FxBuildHasher>,
}

impl<'s> Search<'s> {
    pub(super) fn new(views: &'s Views<'s>, rules: &'s Rules, hint: Option<&'s Table>) -> Self {
        Search { views, rules, hint, answers: FxHashMap::default(), decisions: IndexMap::default() }
    }

    /// The first table as good as `wanted`, or else the best that walks of `effort` edges in all
    /// have found. The first walk is always finished.
    pub(super) fn run(
        mut self,
        wanted: Grade,
        effort: usize,
        meter: &mut Meter,
    ) -> Result<Option<Table>, Exhausted> {
        let (mut best, mut work) = (None::<Table>, 0);
        loop {
            let walk = Walk::new(self.views.arena, meter, |id, meter| self.step(id, meter))?;
            work += EDGES_PER_WALK + walk.work();
            let suspects = match walk.failure {
                Some(visit) => walk.way_to(visit),
                None => {
                    let (grade, suspects) = walk.grade(meter)?;
                    if best.as_ref().is_none_or(|best| grade < best.grade) {
                        best = Some(self.table(&walk, grade, meter)?);
                    }
                    if grade <= wanted {
                        return Ok(best);
                    }
                    suspects
                }
            };
            if work > effort || !self.go_back(&suspects) {
                return Ok(best);
            }
        }
    }

    /// A table as good as `old`, if little more than walking that one finds it.
    pub(super) fn matching(
        self,
        old: &Table,
        meter: &mut Meter,
    ) -> Result<Option<Table>, Exhausted> {
        let found = self.run(old.grade, WALKS_TO_MATCH * old.work + EDGES_TO_MATCH, meter)?;
        Ok(found.filter(|table| table.grade <= old.grade))
    }

    fn step(&mut self, id: SituationId, meter: &mut Meter) -> Result<Step, Exhausted> {
        let Some(view) = self.views.of(id) else { return Ok(Step::Free) };
        let target = self.option(view, meter)?.and_then(|option| self.views.target(id, option));
        Ok(target.map_or(Step::Fails, Step::To))
    }

    /// What the site's rule says, or else what has been decided. `None` if the rule has a fault.
    pub(super) fn option(
        &mut self,
        view: View,
        meter: &mut Meter,
    ) -> Result<Option<i64>, Exhausted> {
        if let Some(rule) = self.rules.get(&self.views.site(view)) {
            if !self.answers.contains_key(&view) {
                meter.spend(rule.arms.iter().map(|(condition, _)| 8 * condition.0.len()).sum())?;
                self.answers.insert(view, rule.value(&self.views.row(view, meter)?));
            }
            return Ok(self.answers[&view]);
        }
        if !self.decisions.contains_key(&view) {
            let hinted = self.hint.and_then(|table| table.options.get(&view)).copied();
            let others = self.views.ranking(view, meter)?.into_iter().rev();
            let untried = others.filter(|&option| Some(option) != hinted).chain(hinted).collect();
            self.decisions.insert(view, Decision { untried, blamed: BTreeSet::new() });
        }
        Ok(self.decisions[&view].untried.last().copied())
    }

    /// Changes a decision that was made in one of these situations; false if all has been tried.
    fn go_back(&mut self, suspects: &[SituationId]) -> bool {
        let decision_at = |&id: &SituationId| self.decisions.get_index_of(&self.views.of(id)?);
        let mut blamed: BTreeSet<_> = suspects.iter().filter_map(decision_at).collect();
        while let Some(latest) = blamed.pop_last() {
            self.decisions.truncate(latest + 1);
            let decision = &mut self.decisions[latest];
            decision.blamed.append(&mut blamed);
            decision.untried.pop();
            if !decision.untried.is_empty() {
                return true;
            }
            blamed = std::mem::take(&mut decision.blamed);
            self.decisions.pop();
        }
        false
    }

    fn table(&mut self, walk: &Walk, grade: Grade, meter: &mut Meter) -> Result<Table, Exhausted> {
        let (views, reached, mut options) = (self.views, walk.situations(), IndexMap::default());
        for view in reached.iter().filter_map(|&id| views.of(id)) {
            options.extend(self.option(view, meter)?.map(|option| (view, option)));
        }
        Ok(Table { options, reached, grade, work: walk.work() })
    }
}
