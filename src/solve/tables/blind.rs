//! Who wins a program with blind holes.

use std::sync::Arc;

use super::clauses::Table;
use super::moves::Visibility;
use super::plays::Plays;
use super::refutation::{self, Outcome};
use super::search::{Codes, Found, Request, option_by};
use crate::arena::{Arena, Entry, Tables};
use crate::budget::{Budget, Exhausted};
use crate::certificate::BlindProof;
use crate::expression::Row;
use crate::game::Player;
use crate::program::Program;
use crate::solve::pushdown::Solver;

/// The methods take turns. A turn has this many steps at first, and then ever more.
const FIRST_TURN: u64 = 2_000_000;
const GROWTH: u64 = 4;
/// Advice, and a method that is seldom the quickest, get one part in this many.
const SMALL_SHARE: u64 = 8;

pub(crate) fn winner(program: &Arc<Program>, budget: &Budget) -> Result<Player, Exhausted> {
    Ok(if tables(program, budget)?.is_some() { Player::Prover } else { Player::Refuter })
}

/// Tables with which prover wins, if there are any.
pub(crate) fn tables(program: &Arc<Program>, budget: &Budget) -> Result<Option<Tables>, Exhausted> {
    let solver = Solver::new(Arena::of_program(program.clone()).waiting_at_holes());
    Plays::new(program, solver, 0, false, budget)?.blind_tables(budget)
}

pub(crate) fn proof(program: &Arc<Program>, budget: &Budget) -> Result<BlindProof, Exhausted> {
    let arena = Arena::of_program(program.clone());
    let outcome = match tables(program, budget)? {
        Some(tables) => Outcome::Tables(tables),
        None => refutation::search(&arena, budget)?,
    };
    Ok(match outcome {
        Outcome::Refuted(tree) => BlindProof::Tree(tree),
        Outcome::Tables(tables) => {
            let arena = arena.with_tables(tables.clone());
            let controller =
                Solver::new(arena.clone()).controller(&arena.start(budget)?, budget)?;
            BlindProof::Tables(tables, controller)
        }
    })
}

impl Plays {
    /// Tables for the blind holes with which prover wins, if there are any.
    pub(crate) fn blind_tables(&mut self, budget: &Budget) -> Result<Option<Tables>, Exhausted> {
        let (program, no_codes) = (self.program().clone(), Codes::default());
        let request = Request::beside(&no_codes);
        let all_are_blind =
            program.holes().all(|hole| program.choices[hole.index()].using.is_some());
        // Unless all holes are blind, a walk asks too much of the others: it gives them no memory.
        let (mut steps, mut walks_may_win) = (FIRST_TURN, true);
        loop {
            if walks_may_win {
                self.allow_advice(steps / SMALL_SHARE);
                let mut best = None;
                let is_done =
                    budget.attempt(steps, |it| self.search(request, &mut best, it))?.is_some();
                match best {
                    Some(found) => return Ok(Some(self.tables_of(&no_codes, &found))),
                    None if is_done && all_are_blind => return Ok(None),
                    None => walks_may_win = !is_done,
                }
            }
            if walks_may_win {
                let guessed =
                    budget.attempt(steps, |it| self.guess(request, steps / SMALL_SHARE, it))?;
                if let Some((codes, found)) = guessed.flatten() {
                    return Ok(Some(self.tables_of(&codes, &found)));
                }
            }
            let share = if !walks_may_win {
                u64::MAX
            } else if all_are_blind {
                steps / SMALL_SHARE
            } else {
                steps
            };
            match budget.attempt(share, |it| refutation::search(&self.moves.arena, it))? {
                Some(Outcome::Tables(tables)) => return Ok(Some(tables)),
                Some(Outcome::Refuted(_)) => return Ok(None),
                None => steps = steps.saturating_mul(GROWTH),
            }
        }
    }

    fn tables_of(&self, codes: &Codes, found: &Found) -> Tables {
        let mut tables = Tables::whole();
        for (_, at) in self.holes_in(&found.walk) {
            let site = &self.program().choices[at.hole.index()];
            let option = match codes.get(&at.hole) {
                Some(codes) => option_by(codes, site, &at.row),
                None => found.table.get(&at.view(Visibility::Variables)).copied(),
            };
            if let Some(option) = option.filter(|_| site.using.is_some()) {
                tables.give(Entry { hole: at.hole, seen: at.row.list().to_vec() }, option);
            }
        }
        tables
    }

    /// The same options, by view.
    pub(crate) fn table_of(&mut self, tables: &Tables) -> Table {
        let program = self.program().clone();
        let view = |(Entry { hole, seen }, option): (&Entry, i64)| {
            (self.moves.view(*hole, Row::of_list(&program, seen)), option)
        };
        tables.given().map(view).collect()
    }
}
