//! A tree of cases that shows that no tables win, or else tables that do.
//!
//! Where no case says what an entry is, prover may look at everything, which only helps her. If she
//! loses even so, refuter's strategy is a leaf. If her strategy takes one option for each entry, it
//! is a table. Otherwise an entry where it takes two is split: it is the first of them, or it is not.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::advice::each_hole_of_strategy;
use crate::arena::{Arena, Entry, Tables};
use crate::budget::{Budget, Exhausted};
use crate::certificate::{Case, Controller};
use crate::game::Player;
use crate::solve::pushdown::Solver;

/// Making a solver costs about this much.
const STEPS_PER_CASE: usize = 20_000;

pub(super) enum Outcome {
    Tables(Tables),
    Refuted(Vec<Case>),
}

/// A [`Case::Split`] whose subtrees are being made.
struct Open {
    /// In the tree.
    at: usize,
    entry: Entry,
    option: i64,
    /// Once the first subtree is done: the entries that its leaves meet, and where the second starts.
    first: Option<(FxHashSet<Entry>, usize)>,
}

pub(super) fn search(arena: &Arena, budget: &Budget) -> Result<Outcome, Exhausted> {
    let (mut tables, mut tree, mut open) = (Tables::default(), Vec::new(), Vec::new());
    loop {
        let (controller, met) = solve(&arena.with_tables(tables.clone()), budget)?;
        if controller.winner == Player::Prover {
            let Some((entry, &(option, _))) = met.iter().find(|(_, (_, is_split))| *is_split)
            else {
                let mut tables = Tables::whole();
                met.into_iter().for_each(|(entry, (option, _))| tables.give(entry, option));
                return Ok(Outcome::Tables(tables));
            };
            tables.give(entry.clone(), option);
            open.push(Open { at: tree.len(), entry: entry.clone(), option, first: None });
            tree.push(Case::Split(entry.clone(), option));
            continue;
        }
        tree.push(Case::Refuted(controller));
        let mut met: FxHashSet<_> = met.into_keys().collect();
        loop {
            let Some(mut split) = open.pop() else { return Ok(Outcome::Refuted(tree)) };
            tables.forget(&split.entry, split.option);
            // A subtree that never meets the entry refutes both cases, and takes the split's place.
            match (split.first.take(), met.contains(&split.entry)) {
                (None, false) => drop(tree.remove(split.at)),
                (Some((_, second)), false) => drop(tree.drain(split.at..second)),
                (Some((first, _)), true) => met.extend(first),
                (None, true) => {
                    tables.bar(split.entry.clone(), split.option);
                    open.push(Open { first: Some((met, tree.len())), ..split });
                    break;
                }
            }
        }
    }
}

/// For each entry that a strategy meets: prover's first option there, and whether she takes another.
type Met = IndexMap<Entry, (i64, bool), FxBuildHasher>;

fn solve(arena: &Arena, budget: &Budget) -> Result<(Controller, Met), Exhausted> {
    let (mut stepper, mut met, meter) = (arena.stepper(), Met::default(), &mut budget.meter());
    meter.spend(STEPS_PER_CASE)?;
    let controller =
        each_hole_of_strategy(&Solver::new(arena.clone()), budget, |vertex, index| {
            stepper.load(vertex, meter)?;
            if let Some(choice) = stepper.choice().filter(|it| it.is_blind) {
                let option = choice.options[index.min(choice.options.len() - 1)];
                let entry = Entry { hole: choice.id, seen: choice.seen.to_vec() };
                let (first, is_split) = met.entry(entry).or_insert((option, false));
                *is_split |= *first != option;
            }
            Ok(())
        })?;
    Ok((Controller::clone(&controller), met))
}
