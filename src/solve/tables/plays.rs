//! A program's plays, with what the solver can tell about them.

use std::sync::Arc;

use super::advice::Advice;
use super::ending::{Ending, Grade, Prospects};
use super::moves::{AtHole, Moves, Visibility};
use super::walk::{Manner, Walk};
use crate::budget::{Budget, Exhausted, Meter};
use crate::program::Program;
use crate::solve::pushdown::Solver;

/// The plays of one program, under whatever fills its holes.
pub(crate) struct Plays {
    pub(super) moves: Moves,
    advice: Advice,
    /// A filling is better if it can end. They are worked out when the first one cannot.
    minds_ending: bool,
    pub(super) prospects: Option<Prospects>,
    /// `None` until a walk has grown large.
    pub(super) merges_calls: Option<bool>,
}

impl Plays {
    /// The solver's arena is the program's, and waits at every hole. It may be asked for `advice`
    /// of so many steps.
    pub(crate) fn new(
        program: &Arc<Program>,
        solver: Solver,
        advice: u64,
        minds_ending: bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let moves = Moves::new(solver.arena(), program, &mut budget.meter())?;
        Ok(Plays {
            moves,
            advice: Advice::new(solver, advice),
            minds_ending,
            prospects: None,
            merges_calls: None,
        })
    }

    pub(crate) fn program(&self) -> &Arc<Program> {
        &self.moves.program
    }

    pub(crate) fn solver(&self) -> &Solver {
        &self.advice.solver
    }

    pub(crate) fn allow_advice(&mut self, steps: u64) {
        self.advice.allowance = self.advice.allowance.max(steps);
    }

    /// The visits of a walk to holes.
    pub(crate) fn holes_in<'a>(
        &'a self,
        walk: &'a Walk,
    ) -> impl Iterator<Item = (usize, &'a AtHole)> {
        walk.at_holes.iter().map(|&visit| (visit, self.at(walk, visit)))
    }

    pub(crate) fn at(&self, walk: &Walk, visit: usize) -> &AtHole {
        self.moves.hole(walk.point(visit)).expect("the visit is to a hole")
    }

    /// No filling ends better than this, as far as is known.
    pub(crate) fn best_ending(&self) -> Option<Ending> {
        Some(self.prospects.as_ref()?.get(&self.moves.start())?.0)
    }

    /// The options that win at a visit, and of those the ones that can end as well as any.
    pub(crate) fn good_options(
        &mut self,
        walk: &Walk,
        visit: usize,
        meter: &mut Meter,
    ) -> Result<Vec<i64>, Exhausted> {
        let (legal, mut good) = (self.at(walk, visit).legal.clone(), Vec::new());
        for (index, &option) in legal.iter().enumerate() {
            if self.advice.wins(walk, visit, index, &mut self.moves, meter)? {
                good.push((self.prospect(walk, visit, index, meter)?.0, option));
            }
        }
        let best = good.iter().map(|it| it.0).min();
        Ok(good.into_iter().filter(|it| Some(it.0) == best).map(|it| it.1).collect())
    }

    fn prospect(
        &mut self,
        walk: &Walk,
        visit: usize,
        index: usize,
        meter: &mut Meter,
    ) -> Result<(Ending, u32), Exhausted> {
        let Some(prospects) = self.prospects.as_ref().filter(|it| !it.is_empty()) else {
            return Ok((Ending::Returns, 0));
        };
        let to = self.moves.option(walk.point(visit), index, meter)?.to;
        Ok(prospects.get(&to).copied().unwrap_or((Ending::Never, 0)))
    }

    /// The likeliest legal option at a visit that `is_open`.
    pub(crate) fn advised(
        &mut self,
        walk: &Walk,
        visit: usize,
        sight: Visibility,
        is_open: impl Fn(i64) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<i64>, Exhausted> {
        let legal = self.at(walk, visit).legal.clone();
        if sight == Visibility::Variables && self.best_ending().is_none() && legal.len() > 1 {
            let own = self.advice.strategy_at(walk.point(visit), &mut self.moves, meter)?;
            if let Some(option) = own.map(|index| legal[index]).filter(|&it| is_open(it)) {
                return Ok(Some(option));
            }
        }
        let mut open = Vec::new();
        for index in (0..legal.len()).filter(|&index| is_open(legal[index])) {
            open.push((self.prospect(walk, visit, index, meter)?, index));
        }
        meter.spend(4 * legal.len())?;
        open.sort_unstable();
        for &(_, index) in open.iter().filter(|_| open.len() > 1) {
            if self.advice.wins(walk, visit, index, &mut self.moves, meter)? {
                return Ok(Some(legal[index]));
            }
        }
        Ok(open.first().map(|&(_, index)| legal[index]))
    }

    /// The grade of a walk without flaws, and the visits of which one must change for a better one.
    pub(super) fn grade(
        &mut self,
        walk: &Walk,
        enough: Option<Grade>,
        meter: &mut Meter,
    ) -> Result<(Grade, Vec<usize>), Exhausted> {
        if !self.minds_ending {
            return Ok((Grade { ending: Ending::Returns, stalls: false }, Vec::new()));
        }
        let own = walk.prospects(meter)?;
        if self.prospects.is_none()
            && own.iter().any(|it| it.0 == Ending::Never || own[0].0 != Ending::Returns)
        {
            let (steps, budget) = (self.advice.allowance / 2, meter.budget().clone());
            self.prospects = Some(
                budget
                    .attempt(steps, |it| self.best_prospects(&mut it.meter()))?
                    .unwrap_or_default(),
            );
        }
        let (grade, endless) =
            walk.grade(&own, self.prospects.as_ref().unwrap_or(&Prospects::default()));
        let wanted = enough.map(|it| it.ending).or(self.best_ending());
        Ok((
            grade,
            if wanted.is_some_and(|it| grade.ending > it) {
                walk.at_holes.clone()
            } else {
                endless
            },
        ))
    }

    /// By a walk that takes every winning option.
    fn best_prospects(&mut self, meter: &mut Meter) -> Result<Prospects, Exhausted> {
        let mut walk = Walk::new(
            &self.moves,
            Manner { merges_calls: self.merges_calls == Some(true), ..Manner::default() },
        );
        while !walk.is_finished() {
            if let Some(visit) = walk.advance(&mut self.moves, meter)? {
                for index in 0..self.at(&walk, visit).legal.len() {
                    if self.advice.wins(&walk, visit, index, &mut self.moves, meter)? {
                        walk.take(visit, index, &mut self.moves, meter)?;
                    }
                }
            }
            walk.limit = usize::MAX;
        }
        let mut best = Prospects::default();
        for (visit, prospect) in walk.prospects(meter)?.into_iter().enumerate() {
            best.entry(walk.point(visit))
                .and_modify(|it| *it = prospect.min(*it))
                .or_insert(prospect);
        }
        Ok(best)
    }
}
