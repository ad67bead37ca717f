//! The values of the added parameter that tells a function what its caller needs.
//!
//! A value for each context always does. Values are then merged for as long as prover still wins.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Candidate;
use super::arena::{Arena, Situation};
use super::table::Search;
use super::views::{Sight, Views};
use crate::budget::{Budget, Exhausted};
use crate::synthesis::filling::Rules;

/// The steps for taking the parameter from whole functions, and again for merging single values.
const STEPS: u64 = 50_000_000;
const STEPS_PER_MOVE: u64 = 2_000;

/// Numbers the contexts of each function.
pub(super) fn all_apart(arena: &Arena) -> Vec<i64> {
    let mut counts = vec![-1; arena.program.functions.len()];
    let next = |&function: &usize| {
        counts[function] += 1;
        counts[function]
    };
    arena.functions.iter().map(next).collect()
}

pub(super) fn fewest<'a>(
    mut best: Candidate<'a>,
    budget: &Budget,
) -> Result<Candidate<'a>, Exhausted> {
    if best.views.sight.callers.is_empty() {
        return Ok(best);
    }
    let steps = STEPS + STEPS_PER_MOVE * best.views.arena.size as u64;
    // A function can do without a value once those that it calls can, so each pass may help the next.
    for pass in [drop_parameters, merge_values, drop_parameters] {
        best.renumber(budget)?;
        budget.attempt(steps, |budget| {
            while pass(&mut best, budget)? {}
            Ok(())
        })?;
    }
    best.renumber(budget)?;
    Ok(best)
}

fn drop_parameters(best: &mut Candidate, budget: &Budget) -> Result<bool, Exhausted> {
    let mut has_changed = false;
    for function in 0..best.views.highest_caller.len() {
        has_changed |=
            best.views.highest_caller[function] > 0 && best.try_values(function, |_| 0, budget)?;
    }
    Ok(has_changed)
}

fn merge_values(best: &mut Candidate, budget: &Budget) -> Result<bool, Exhausted> {
    let mut has_changed = false;
    for function in 0..best.views.highest_caller.len() {
        let contexts = best.views.arena.functions.iter().zip(&best.views.sight.callers);
        let values: IndexSet<_, FxBuildHasher> =
            contexts.filter(|&(&it, _)| it == function).map(|(_, &value)| value).collect();
        let mut kept = Vec::new();
        'values: for value in values {
            for &other in &kept {
                if best.try_values(function, |it| if it == value { other } else { it }, budget)? {
                    has_changed = true;
                    continue 'values;
                }
            }
            kept.push(value);
        }
    }
    Ok(has_changed)
}

impl Candidate<'_> {
    /// Changes the values of one function, if that leaves a table as good as the present one.
    fn try_values(
        &mut self,
        function: usize,
        change: impl Fn(i64) -> i64,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let (Views { arena, sight, .. }, meter) = (&self.views, &mut budget.meter());
        let contexts = arena.functions.iter().zip(&sight.callers);
        let callers =
            contexts.map(|(&it, &value)| if it == function { change(value) } else { value });
        let views = Views::new(arena, Sight { callers: callers.collect(), ..*sight }, meter)?;
        let found = Search::new(&views, &Rules::new(), None).matching(&self.table, meter)?;
        Ok(found.map(|table| *self = Candidate { views, table }).is_some())
    }

    /// Numbers the values in the order in which plays meet them. Contexts that none meets get 0.
    fn renumber(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        let Views { arena, ref sight, .. } = self.views;
        let mut met = vec![IndexSet::<_, FxBuildHasher>::default(); arena.program.functions.len()];
        let mut callers = vec![0; sight.callers.len()];
        for &id in &self.table.reached {
            if let Situation::At { context, .. } = arena.situation(id) {
                let values = &mut met[arena.functions[context.index()]];
                callers[context.index()] =
                    values.insert_full(sight.callers[context.index()]).0 as i64;
            }
        }
        let views = Views::new(arena, Sight { callers, ..*sight }, &mut budget.meter())?;
        let option = |id| match arena.situation(id) {
            Situation::Call { .. } => views.moves(id).next().map(|it| it.option),
            _ => self.table.options.get(&self.views.of(id)?).copied(),
        };
        let reached = self.table.reached.iter();
        self.table.options = reached.filter_map(|&id| views.of(id).zip(option(id))).collect();
        self.views = views;
        Ok(())
    }
}
