//! From a table to short code for each hole.
//!
//! Holes get their code one by one. Code is taken only if the other holes still have a table that
//! goes with it, so the search never has to take any back. There may be several *cases*: the same
//! source under different settings, which the same code must then win.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::filling::{Filling, Rows, constant};
use super::samples::Allowed;
use super::task::Task;
use crate::budget::{Budget, Exhausted};
use crate::expression::learn::spread;
use crate::expression::{Code, Habits};
use crate::game::Player;
use crate::program::ChoiceId;
use crate::solve::tables::{Codes, Found, Guessing, Plays, Request, Visibility, option_by};

const MOST_CONSTANTS: usize = 8;
/// Code is given up if the other holes need more walks than these to suit it.
const WALKS_PER_TRY: usize = 4;
/// Learning starts from so many visits to a hole, and adds those that it gets wrong.
const FIRST_SAMPLES: usize = 256;
const MOST_SAMPLES: usize = 4_096;
const MOST_ROUNDS: usize = 24;
/// Dearer code than this has found no reason, and will go wrong in many places.
const IRREGULAR: usize = 40;
/// All holes together get this many times the steps of a part for each way of shortening.
const SHARE_OF_ALL: u64 = 8;

pub(super) struct Case {
    pub(super) plays: Plays,
    /// It agrees with the codes so far.
    pub(super) found: Found,
}

/// Code for every hole that is reached, beside the `codes` that are given. It is for the first case.
pub(super) fn filling(
    cases: &mut [Case],
    habits: &Habits,
    codes: Codes,
    task: Task,
    budget: &Budget,
) -> Result<Filling, Exhausted> {
    let mut state = Shortening { cases, habits, codes, visits: IndexMap::default(), steps: 0 };
    state.index_visits();
    let holes = state.visits.len().max(1) as u64;
    state.steps = task.steps().min(SHARE_OF_ALL * task.steps() / holes);
    // With very many holes, a walk for each would take the square of the time.
    let is_worth_walks = state.cases.iter().all(|it| it.found.walk.steps() < state.steps / 4);
    let each_hole = |state: &Shortening| {
        Vec::from_iter(state.visits.keys().copied().filter(|_| is_worth_walks))
    };
    for hole in each_hole(&state) {
        budget.attempt(state.steps, |budget| state.try_constants(hole, budget))?;
    }
    if !is_worth_walks {
        budget.attempt(SHARE_OF_ALL * task.steps(), |budget| state.try_all_at_once(budget))?;
    }
    let mut open = Vec::new();
    loop {
        if open.is_empty() {
            open.extend(state.visits.keys().rev().filter(|hole| !state.codes.contains_key(hole)));
        }
        let Some(hole) = open.pop() else { break };
        state.fill(hole, is_worth_walks, budget)?;
    }
    for hole in each_hole(&state) {
        budget.attempt(state.steps, |budget| state.try_guesses(hole, budget))?;
        budget.attempt(4 * state.steps, |budget| state.prune(hole, budget))?;
    }
    let Shortening { cases, mut codes, visits, .. } = state;
    codes.retain(|hole, _| visits.contains_key(hole));
    let mut rows = Rows::default();
    for Case { plays, found } in cases.iter() {
        plays
            .holes_in(&found.walk)
            .for_each(|(_, at)| rows.entry(at.hole).or_default().push(at.row.clone()));
    }
    Ok(Filling::new(cases[0].plays.program(), codes, rows))
}

struct Shortening<'a> {
    cases: &'a mut [Case],
    habits: &'a Habits,
    codes: Codes,
    /// For each hole that is reached, nearest first: its visits, each with its case.
    visits: IndexMap<ChoiceId, Vec<(usize, usize)>, FxBuildHasher>,
    /// For one way of shortening the code of one hole.
    steps: u64,
}

fn request<'a>(codes: &'a Codes, old: &'a Found) -> Request<'a> {
    Request {
        hint: Some(&old.table),
        enough: Some(old.grade),
        most_walks: WALKS_PER_TRY,
        ..Request::beside(codes)
    }
}

impl Shortening<'_> {
    fn index_visits(&mut self) {
        self.visits.clear();
        for (case, Case { plays, found }) in self.cases.iter().enumerate() {
            for (visit, at) in plays.holes_in(&found.walk) {
                self.visits.entry(at.hole).or_default().push((case, visit));
            }
        }
    }

    fn with(&self, hole: ChoiceId, codes: Rc<[Code]>) -> Codes {
        let mut all = self.codes.clone();
        all.insert(hole, codes);
        all
    }

    /// Takes these codes, if each case has a table to go with them.
    fn try_codes(&mut self, codes: Codes, budget: &Budget) -> Result<bool, Exhausted> {
        let mut all = Vec::new();
        for Case { plays, found: old } in self.cases.iter_mut() {
            // The one run of a puzzle is a plan, which must not get longer.
            let is_puzzle = !plays.solver().arena().has_choice(Player::Refuter);
            let is_as_good = |it: &Found| {
                it.grade <= old.grade && (!is_puzzle || it.walk.steps() <= old.walk.steps())
            };
            match plays.search_within(request(&codes, old), u64::MAX, budget)?.filter(is_as_good) {
                Some(found) => all.push(found),
                None => return Ok(false),
            }
        }
        self.cases.iter_mut().zip(all).for_each(|(case, found)| case.found = found);
        self.codes = codes;
        self.index_visits();
        Ok(true)
    }

    fn try_constants(&mut self, hole: ChoiceId, budget: &Budget) -> Result<(), Exhausted> {
        let Some(&(case, visit)) = self.visits.get(&hole).and_then(|it| it.first()) else {
            return Ok(());
        };
        let Case { plays, found } = &mut self.cases[case];
        let program = plays.program().clone();
        let legal = match program.choices[hole.index()].using {
            Some(_) => plays.at(&found.walk, visit).legal.to_vec(),
            None => plays.good_options(&found.walk, visit, &mut budget.meter())?,
        };
        for option in legal.into_iter().take(MOST_CONSTANTS) {
            if self.try_codes(self.with(hole, constant(&program, hole, option)), budget)? {
                break;
            }
        }
        Ok(())
    }

    fn try_all_at_once(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        let mut codes = self.codes.clone();
        for hole in Vec::from_iter(self.visits.keys().copied()) {
            codes.insert(
                hole,
                self.good(hole, MOST_SAMPLES, budget)?.learn(self.habits, self.steps, budget)?,
            );
        }
        self.try_codes(codes, budget).map(drop)
    }

    fn fill(
        &mut self,
        hole: ChoiceId,
        is_worth_walks: bool,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        if !self.visits.contains_key(&hole) {
            return Ok(());
        }
        // The solver's advice is for holes that see everything.
        let program = self.cases[0].plays.program().clone();
        if is_worth_walks && program.choices[hole.index()].using.is_none() {
            let learnt = budget.attempt(8 * self.steps, |budget| self.learn(hole, budget))?;
            if learnt == Some(true) {
                return Ok(());
            }
        }
        // Code that does just what the tables do needs no walk.
        let mut exact = Allowed::new(&program, hole);
        for &(case, visit) in &self.visits[&hole] {
            let Case { plays, found } = &self.cases[case];
            let at = plays.at(&found.walk, visit);
            exact.pin(&at.row, found.table[&at.view(Visibility::Variables)]);
        }
        self.codes.insert(hole, exact.learn(self.habits, 4 * self.steps, budget)?);
        Ok(())
    }

    /// The good options at up to `most` of a hole's visits.
    fn good(&mut self, hole: ChoiceId, most: usize, budget: &Budget) -> Result<Allowed, Exhausted> {
        let (mut allowed, meter) =
            (Allowed::new(self.cases[0].plays.program(), hole), &mut budget.meter());
        for &(case, visit) in spread(&self.visits[&hole], most) {
            let Case { plays, found } = &mut self.cases[case];
            let good = plays.good_options(&found.walk, visit, meter)?;
            let at = plays.at(&found.walk, visit);
            allowed.narrow(
                &at.row,
                good,
                found.table.get(&at.view(Visibility::Variables)).copied(),
            );
        }
        Ok(allowed)
    }

    /// Learns code from the good options, and again from where that goes wrong. Tells whether it
    /// was taken.
    fn learn(&mut self, hole: ChoiceId, budget: &Budget) -> Result<bool, Exhausted> {
        let (mut allowed, meter) = (self.good(hole, FIRST_SAMPLES, budget)?, &mut budget.meter());
        for _ in 0..MOST_ROUNDS {
            let own = allowed.learn(self.habits, self.steps, budget)?;
            let codes = self.with(hole, own.clone());
            if self.try_codes(codes.clone(), budget)? {
                return Ok(true);
            }
            let (is_irregular, mut has_changed) =
                (own.iter().map(Code::cost).sum::<usize>() > IRREGULAR, false);
            for Case { plays, found } in self.cases.iter_mut() {
                let (request, program) = (request(&codes, found), plays.program().clone());
                let mut outcome = is_irregular
                    .then(|| plays.slips(request, hole, MOST_SAMPLES, budget))
                    .transpose()?;
                let (walk, mut blamed) = match outcome.take_if(|(_, slips)| !slips.is_empty()) {
                    Some(slips) => slips,
                    None => plays.blame(request, budget)?,
                };
                blamed.retain(|&visit| plays.at(&walk, visit).hole == hole);
                let mut has_slipped = false;
                for &visit in blamed.iter().rev().take(if is_irregular {
                    MOST_SAMPLES
                } else {
                    FIRST_SAMPLES
                }) {
                    let (good, at) =
                        (plays.good_options(&walk, visit, meter)?, plays.at(&walk, visit));
                    if option_by(&own, &program.choices[hole.index()], &at.row)
                        .is_none_or(|it| !good.contains(&it))
                    {
                        has_slipped |= allowed.narrow(
                            &at.row,
                            good,
                            found.table.get(&at.view(Visibility::Variables)).copied(),
                        );
                    }
                }
                // Good options can still go round in circles, which those of the table do not.
                for &visit in blamed.iter().filter(|_| !has_slipped) {
                    let tabled = found
                        .table
                        .get(&plays.at(&walk, visit).view(Visibility::Variables))
                        .copied();
                    let option = if tabled.is_some() {
                        tabled
                    } else {
                        plays.advised(&walk, visit, Visibility::Variables, |_| true, meter)?
                    };
                    has_changed |= option
                        .is_some_and(|option| allowed.pin(&plays.at(&walk, visit).row, option));
                }
                has_changed |= has_slipped;
            }
            if !has_changed {
                break;
            }
        }
        Ok(false)
    }

    /// Tries the terms that are shorter than the hole's code. They need not agree with the table,
    /// since each leads to plays of its own.
    fn try_guesses(&mut self, hole: ChoiceId, budget: &Budget) -> Result<(), Exhausted> {
        let (Some(visits), Some([code])) =
            (self.visits.get(&hole), self.codes.get(&hole).map(|it| &it[..]))
        else {
            return Ok(());
        };
        let at = |&(case, visit): &(usize, usize)| {
            self.cases[case].plays.at(&self.cases[case].found.walk, visit)
        };
        let (first, rows) =
            (at(&visits[0]).clone(), visits.iter().map(|it| at(it).row.clone()).collect());
        let (cost, program, habits) =
            (code.cost(), self.cases[0].plays.program().clone(), self.habits);
        let guessing =
            Guessing { hole, first: (first.row, &first.legal), rows, cheaper_than: cost };
        // Of thousands of unusual terms, one may win by chance.
        guessing.each(&program, habits, budget, |term| {
            Ok((term.is_everyday() || 2 * term.cost() <= cost + 8)
                && self.try_codes(self.with(hole, [term.into()].into()), budget)?)
        })
    }

    /// Leaves out each part of the hole's conditions that the filling can do without.
    fn prune(&mut self, hole: ChoiceId, budget: &Budget) -> Result<(), Exhausted> {
        for index in 0..self.codes.get(&hole).map_or(0, |codes| codes.len()) {
            let (mut part, mut has_changed) = (0, false);
            while let Code::Rule(rule) = &self.codes[&hole][index] {
                budget.meter().spend(8 * rule.cost())?;
                let Some(shorter) = rule.without(part) else {
                    part = 0;
                    if std::mem::take(&mut has_changed) { continue } else { break }
                };
                let mut codes = self.codes[&hole].to_vec();
                codes[index] = Code::Rule(shorter);
                match self.try_codes(self.with(hole, codes.into()), budget)? {
                    true => has_changed = true,
                    false => part += 1,
                }
            }
        }
        Ok(())
    }
}
