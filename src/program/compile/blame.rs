//! The variables that make a program large.

use std::hash::{BuildHasher, Hash};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::space::Space;
use super::step::{Place, Places};
use crate::format::diagnostic::ticked;
use crate::game::listed;
use crate::program::code::Program;
use crate::program::syntax::Span;

/// About how many values are looked at, since the budget is spent already.
const EFFORT: usize = 500_000;
const MOST_BLAMED: usize = 4;

/// Where the worst variable is declared, and a list of the worst with how many values they took.
pub(super) fn largest_variables(
    program: &Program,
    space: &Space,
    checkpoints: &Places,
) -> Option<(Span, String)> {
    let mut seen = Seen::default();
    let cells = program.globals.iter().map(|global| global.length.unwrap_or(1)).sum();
    let states = sample(space.states.len(), cells).map(|state| space.states.get(state));
    let in_runs =
        sample(checkpoints.len(), cells).map(|at| checkpoints.world(program, Place::new(at)));
    for world in states.chain(in_runs) {
        let values = program.globals_in(world);
        program.globals.iter().zip(values).for_each(|(it, now)| seen.note(it.span, now.values));
        if let (Some(monitor), Some(language)) = (&program.monitor, program.language()) {
            seen.note(language.keyword, monitor.state(world));
        }
    }
    for places in [&space.places, checkpoints] {
        let locals = sample(places.len(), 8).flat_map(|at| places.locals(program, Place::new(at)));
        locals.filter(|it| !it.0.is_hidden).for_each(|(local, raw)| seen.note(local.span, raw));
    }
    for made in sample(space.moves.len(), 8).map(|index| space.moves[index]) {
        let choice = program.choice_at(space.places.pc(made.place));
        if let Some(site) = choice.map(|it| &program.choices[it.index()]) {
            site.picked()
                .iter()
                .zip(site.values(made.option))
                .for_each(|(it, raw)| seen.note(it.span, raw));
        }
    }
    let mut counts: Vec<_> = seen.0.iter().map(|(&span, values)| (span, values.len())).collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    counts.retain(|&(_, count)| count > 1);
    let named = counts.iter().map(|&(span, count)| {
        format!("{} ({count} values or more)", ticked(span.of(program.text())))
    });
    Some((counts.first()?.0, listed(named, MOST_BLAMED, "and", "other variables")))
}

/// Evenly spaced indexes below `count`, as many as the effort allows at this `cost` each.
fn sample(count: usize, cost: usize) -> impl Iterator<Item = usize> {
    // An odd stride does not fall in step with the bits of a counter.
    (0..count).step_by((count * cost.max(8) / EFFORT) | 1)
}

/// For each variable, the hashes of its values.
#[derive(Default)]
struct Seen(IndexMap<Span, FxHashSet<u64>>);

impl Seen {
    fn note(&mut self, variable: Span, value: impl Hash) {
        self.0.entry(variable).or_default().insert(FxBuildHasher.hash_one(value));
    }
}
