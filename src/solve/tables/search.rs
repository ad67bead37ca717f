//! An option for each view, such that prover wins.
//!
//! A walk decides each view when it first meets it, by the solver's advice. If the walk fails, its
//! lost plays become clauses, and a SAT solver changes the table until a walk passes.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::clauses::{Clauses, Table};
use super::ending::{Ending, Grade};
use super::moves::{View, Visibility};
use super::plays::Plays;
use super::walk::{Edge, Manner, Walk};
use crate::budget::{Budget, Exhausted, Meter};
use crate::expression::{Code, Row};
use crate::program::code::ChoiceSite;
use crate::program::{ChoiceId, Type};

/// Calls are merged when a walk passes this many edges for each known move, and the slack.
const EDGES_PER_MOVE: usize = 4;
const SLACK: usize = 50_000;

/// For some holes, the code that picks the block, or for each variable the code that picks its value.
pub(crate) type Codes = FxHashMap<ChoiceId, Rc<[Code]>>;

/// What a search is to find.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    /// The other holes get tables.
    pub(crate) codes: &'a Codes,
    pub(crate) sight: Visibility,
    /// Its options are tried first.
    pub(crate) hint: Option<&'a Table>,
    /// It goes on until the grade is this good; without one, until it is as good as can be.
    pub(crate) enough: Option<Grade>,
    pub(crate) most_walks: usize,
}

impl<'a> Request<'a> {
    /// Tables on the variables, for the holes that have no `codes`.
    pub(crate) fn beside(codes: &'a Codes) -> Self {
        Request {
            codes,
            sight: Visibility::Variables,
            hint: None,
            enough: None,
            most_walks: usize::MAX,
        }
    }
}

pub(crate) struct Found {
    pub(crate) table: Table,
    pub(crate) walk: Walk,
    pub(crate) grade: Grade,
}

impl Plays {
    /// Walks until the first failures. `decide` takes or refuses the options of each hole.
    fn walk(
        &mut self,
        is_depth_first: bool,
        meter: &mut Meter,
        mut decide: impl FnMut(&mut Self, &mut Walk, usize, &mut Meter) -> Result<(), Exhausted>,
    ) -> Result<Walk, Exhausted> {
        let manner = Manner { merges_calls: self.merges_calls == Some(true), is_depth_first };
        let mut walk = Walk::new(&self.moves, manner);
        while !walk.is_finished() {
            if let Some(visit) = walk.advance(&mut self.moves, meter)? {
                decide(self, &mut walk, visit, meter)?;
            }
            if self.merges_calls.is_none()
                && walk.edges.len() > SLACK + EDGES_PER_MOVE * self.moves.size()
            {
                self.merges_calls = Some(true);
                walk = Walk::new(&self.moves, Manner { merges_calls: true, ..manner });
            }
        }
        Ok(walk)
    }

    /// The index of the option that is taken at a visit, if it is legal. A view that `table` lacks
    /// is added to it.
    fn decide(
        &mut self,
        request: Request,
        table: &mut Table,
        clauses: Option<&Clauses>,
        walk: &Walk,
        visit: usize,
        meter: &mut Meter,
    ) -> Result<Option<usize>, Exhausted> {
        let at = self.at(walk, visit);
        let view = at.view(request.sight);
        let option = match (request.codes.get(&at.hole), table.get(&view)) {
            (Some(codes), _) => {
                meter.spend(codes.iter().map(Code::cost).sum::<usize>().min(400))?;
                option_by(codes, &self.program().choices[at.hole.index()], &at.row)
            }
            (None, Some(&decided)) => Some(decided),
            (None, None) => {
                let is_open = |option| clauses.is_none_or(|it| !it.knows(view, option));
                let option =
                    match request.hint.and_then(|it| it.get(&view)).filter(|&&it| is_open(it)) {
                        Some(&hinted) => Some(hinted),
                        None => self.advised(walk, visit, request.sight, is_open, meter)?,
                    };
                option.inspect(|&option| _ = table.insert(view, option))
            }
        };
        Ok(option.and_then(|option| self.at(walk, visit).legal.binary_search(&option).ok()))
    }

    fn walk_with(
        &mut self,
        request: Request,
        table: &mut Table,
        clauses: Option<&Clauses>,
        meter: &mut Meter,
    ) -> Result<Walk, Exhausted> {
        self.walk(!request.codes.is_empty(), meter, |plays, walk, visit, meter| {
            match plays.decide(request, table, clauses, walk, visit, meter)? {
                Some(index) => walk.take(visit, index, &mut plays.moves, meter)?,
                None => walk.refuse(visit),
            }
            Ok(())
        })
    }

    /// The best way in which a play of a program without holes ends.
    pub(crate) fn ending(&mut self, meter: &mut Meter) -> Result<Ending, Exhausted> {
        let walk = self.walk(false, meter, |_, _, _, _| Ok(()))?;
        Ok(walk.prospects(meter)?[0].0)
    }

    /// One walk, and its visits to holes that are to blame if it fails or is not good enough.
    pub(crate) fn blame(
        &mut self,
        request: Request,
        budget: &Budget,
    ) -> Result<(Walk, Vec<usize>), Exhausted> {
        let meter = &mut budget.meter();
        let walk = self.walk_with(request, &mut Table::default(), None, meter)?;
        let mut flaws = flaws(&walk, meter)?;
        if flaws.is_empty() {
            let (grade, suspects) = self.grade(&walk, request.enough, meter)?;
            flaws.extend(request.enough.is_some_and(|it| grade > it).then_some(suspects));
        }
        let ways = walk.ways_to(flaws.iter().flatten().copied()).into_iter().map(|it| it.0);
        let blamed = ways.filter(|&it| self.moves.hole(walk.point(it)).is_some()).collect();
        Ok((walk, blamed))
    }

    /// Walks on where the code of `hole` takes an option that does not win, as if it had taken a
    /// good one. Gives those visits, up to the point where `most` visits to the hole were judged.
    pub(crate) fn slips(
        &mut self,
        request: Request,
        hole: ChoiceId,
        most: usize,
        budget: &Budget,
    ) -> Result<(Walk, Vec<usize>), Exhausted> {
        let (mut slips, mut judged, mut table) = (Vec::new(), 0, Table::default());
        let walk = self.walk(false, &mut budget.meter(), |plays, walk, visit, meter| {
            let mut index = plays.decide(request, &mut table, None, walk, visit, meter)?;
            if plays.at(walk, visit).hole == hole {
                let (good, legal) =
                    (plays.good_options(walk, visit, meter)?, plays.at(walk, visit).legal.clone());
                if index.is_none_or(|index| !good.contains(&legal[index])) {
                    slips.push(visit);
                    index = good.first().and_then(|option| legal.binary_search(option).ok());
                }
                judged += 1;
            }
            walk.limit = if judged < most { usize::MAX } else { 0 };
            index.map_or(Ok(()), |index| walk.take(visit, index, &mut plays.moves, meter))
        })?;
        slips.retain(|slip| walk.at_holes.binary_search(slip).is_ok());
        Ok((walk, slips))
    }

    /// The table that does what `codes` do, if they win.
    pub(crate) fn table_by(
        &mut self,
        codes: &Codes,
        budget: &Budget,
    ) -> Result<Option<Found>, Exhausted> {
        let Some(mut found) = self.search_within(Request::beside(codes), u64::MAX, budget)? else {
            return Ok(None);
        };
        for (_, at) in self.holes_in(&found.walk) {
            let option = codes
                .get(&at.hole)
                .and_then(|it| option_by(it, &self.program().choices[at.hole.index()], &at.row));
            found.table.extend(option.map(|option| (at.view(Visibility::Variables), option)));
        }
        Ok(Some(found))
    }

    /// The best table that so many `steps` find.
    pub(crate) fn search_within(
        &mut self,
        request: Request,
        steps: u64,
        budget: &Budget,
    ) -> Result<Option<Found>, Exhausted> {
        let mut best = None;
        if steps > 0 {
            budget.attempt(steps, |budget| self.search(request, &mut best, budget))?;
        }
        Ok(best)
    }

    /// Keeps in `best` the best table so far. If it returns without one, there is none.
    pub(super) fn search(
        &mut self,
        request: Request,
        best: &mut Option<Found>,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        self.search_as_merged(request, best, budget)?;
        // Code is only a guess, and is not worth an exact walk.
        if best.is_some() || self.merges_calls != Some(true) || !request.codes.is_empty() {
            return Ok(());
        }
        self.merges_calls = Some(false);
        let outcome = self.search_as_merged(request, best, budget);
        self.merges_calls = Some(best.is_none());
        outcome
    }

    fn search_as_merged(
        &mut self,
        request: Request,
        best: &mut Option<Found>,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let (mut table, mut clauses, meter) = (Table::default(), None, &mut budget.meter());
        for _ in 0..request.most_walks {
            budget.check()?;
            let walk = self.walk_with(request, &mut table, clauses.as_ref(), meter)?;
            let mut flaws = flaws(&walk, meter)?;
            let mut found = None;
            if flaws.is_empty() {
                let had_prospects = self.prospects.is_some();
                let (grade, suspects) = self.grade(&walk, request.enough, meter)?;
                let ideal =
                    Grade { ending: self.best_ending().unwrap_or(grade.ending), stalls: false };
                if grade <= request.enough.unwrap_or(ideal) || !had_prospects {
                    *best = Some(Found { table: std::mem::take(&mut table), walk, grade });
                    if grade <= request.enough.unwrap_or(ideal) {
                        return Ok(());
                    }
                    // The prospects give better advice, so the search starts again.
                    clauses = None;
                    continue;
                }
                found =
                    best.as_ref().is_none_or(|it| grade < it.grade).then(|| (table.clone(), grade));
                flaws.push(suspects);
            }
            let is_possible = self.learn(&walk, &flaws, request, &table, &mut clauses, budget);
            if let Some((table, grade)) = found {
                *best = Some(Found { table, walk, grade });
            }
            let Some(clauses) = clauses.as_mut().filter(|_| is_possible) else { break };
            if !clauses.solve(&mut table, meter)? {
                break;
            }
        }
        Ok(())
    }

    /// Turns flaws into clauses. False if no table has a part in them.
    fn learn(
        &self,
        walk: &Walk,
        flaws: &[Vec<usize>],
        request: Request,
        table: &Table,
        clauses: &mut Option<Clauses>,
        budget: &Budget,
    ) -> bool {
        let tabled = |visit| {
            self.moves.hole(walk.point(visit)).filter(|it| !request.codes.contains_key(&it.hole))
        };
        let view = |visit| -> Option<View> { Some(tabled(visit)?.view(request.sight)) };
        let decision = |visit| view(visit).and_then(|view| Some((view, *table.get(&view)?)));
        let ways = walk.ways_to(flaws.iter().flatten().copied());
        if ways.iter().all(|&(visit, _)| view(visit).is_none()) {
            return false;
        }
        let clauses = clauses.get_or_insert_with(|| Clauses::new(budget));
        clauses.add_ways(walk, &ways, &decision);
        for flaw in flaws {
            match flaw[..] {
                [visit]
                    if let Some(at) = tabled(visit).filter(|_| walk.illegal.contains(&visit)) =>
                {
                    // The option that is not legal must be known too, or it would be taken again.
                    clauses.require(walk.visits[visit], at.view(request.sight), &at.legal);
                    decision(visit).inspect(|_| clauses.forbid(walk, flaw, &decision));
                }
                _ => clauses.forbid(walk, flaw, &decision),
            }
        }
        true
    }
}

/// Each is some visits that no winning filling reaches all of and decides as this one does.
fn flaws(walk: &Walk, meter: &mut Meter) -> Result<Vec<Vec<usize>>, Exhausted> {
    if walk.has_failed() {
        let lost = walk.lost.iter().map(|edge| edge.premises().collect());
        return Ok(walk.illegal.iter().map(|&visit| vec![visit]).chain(lost).collect());
    }
    let cycle = walk.lost_cycle(meter)?;
    Ok(Vec::from_iter(cycle.map(|edges| edges.into_iter().flat_map(Edge::premises).collect())))
}

/// The option that `codes` pick; `None` on a fault.
pub(crate) fn option_by(codes: &[Code], site: &ChoiceSite, row: &Row) -> Option<i64> {
    if let [only] = codes {
        return only.value(row, site.options);
    }
    let (mut row, mut option) = (row.clone(), 0);
    for (code, declared @ Type { low, high, .. }) in
        codes.iter().zip(site.picked().iter().map(|it| it.declared))
    {
        let value = code.value(&row, declared).filter(|&value| declared.contains(value))?;
        (row, option) = (row.with_picked(value), option * (high - low + 1) + (value - low));
    }
    Some(option)
}
