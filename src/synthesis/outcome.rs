//! Whether a filled program ends, and the input on which it does not.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::task::{Aim, wins};
use crate::arena::{Arena, Configuration, Effect};
use crate::budget::{Budget, Exhausted};
use crate::program::Program;
use crate::solve::pushdown::Solver;

/// A longer input is cut short.
const MOST_INPUTS: usize = 10_000;

/// One of refuter's choices.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Input {
    /// In the filled program.
    pub(crate) line: usize,
    /// `k = 2`, `block 2`, or the label of a block.
    pub(crate) option: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Termination {
    Always,
    /// It goes on for ever only if its input does, such as `stem` and then `repeated` again and
    /// again. That is empty if the input was cut short before it repeated.
    WithItsInput {
        stem: Vec<Input>,
        repeated: Vec<Input>,
    },
    /// After this input it runs for ever, and asks for no more.
    Hangs {
        after: Vec<Input>,
        is_cut_short: bool,
    },
    /// It was too hard to tell.
    Unknown,
}

/// Of a program without holes and `ensure`, which prover wins.
pub(super) fn termination(
    program: &Arc<Program>,
    budget: &Budget,
) -> Result<Termination, Exhausted> {
    let ends = Solver::new(Aim::Ends.arena(program));
    if wins(&ends, budget)? {
        return Ok(Termination::Always);
    }
    let ends_with_input = Solver::new(Aim::EndsWithItsInput.arena(program));
    if wins(&ends_with_input, budget)? {
        let (mut stem, start) = refuters_play(program, &ends, budget)?;
        let mut repeated = stem.split_off(start.unwrap_or(stem.len()));
        while stem.pop_if(|last| Some(&*last) == repeated.last()).is_some() {
            repeated.rotate_right(1);
        }
        return Ok(Termination::WithItsInput { stem, repeated });
    }
    let (after, _) = refuters_play(program, &ends_with_input, budget)?;
    Ok(Termination::Hangs { is_cut_short: after.len() == MOST_INPUTS, after })
}

/// The inputs by which refuter wins a program without holes, and where they start to repeat.
pub(super) fn refuters_play(
    program: &Program,
    solver: &Solver,
    budget: &Budget,
) -> Result<(Vec<Input>, Option<usize>), Exhausted> {
    let (arena, mut inputs) = (solver.arena(), Vec::new());
    let mut strategy = solver.strategy(&arena.start(budget)?, budget)?;
    // The choices whose calls are all still open. To meet one again closes a loop.
    let (mut open, mut met) = (Vec::<(usize, Vec<u8>)>::new(), FxHashMap::default());
    while let Some(index) = strategy.option().filter(|_| inputs.len() < MOST_INPUTS) {
        let here = strategy.configuration();
        let mut depth = here.depth();
        if let Some(&(start, _)) = met.get(here.vertex()).filter(|&&(_, taken)| taken == index) {
            return Ok((inputs, Some(start)));
        }
        met.insert(here.vertex().to_vec(), (inputs.len(), index));
        open.push((depth, here.vertex().to_vec()));
        inputs.push(input(program, arena, here, index, budget)?);
        let mut lowest = depth;
        let mut watch = |effect, _| {
            depth = (depth + usize::from(effect == Effect::Push))
                .saturating_sub(usize::from(effect == Effect::Pop));
            lowest = lowest.min(depth);
        };
        arena.after_watched(here, index, &mut watch, budget)?;
        while let Some((_, vertex)) = open.pop_if(|(depth, _)| *depth > lowest) {
            met.remove(&vertex);
        }
        strategy = strategy.after(index, budget)?;
    }
    Ok((inputs, None))
}

fn input(
    program: &Program,
    arena: &Arena,
    at: &Configuration,
    index: usize,
    budget: &Budget,
) -> Result<Input, Exhausted> {
    let mut stepper = arena.stepper();
    stepper.load(at.vertex(), &mut budget.meter())?;
    let choice = stepper.choice().expect("refuter is to choose");
    let (site, option) = (&program.choices[choice.id.index()], choice.options[index]);
    let is_unnamed = site.picked().is_empty() && site.labels[option as usize].is_none();
    let option = if is_unnamed {
        format!("block {}", option + 1)
    } else {
        program.describe_option(choice.id, option)
    };
    Ok(Input { line: site.line, option })
}
