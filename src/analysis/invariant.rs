//! A small condition that the winner of a program makes true with each of her moves.
//!
//! It is guessed from the positions that her moves can lead to, as what tells her wins from her
//! losses. The solver then confirms it: she must still win if she loses whenever it is false there.

use indexmap::{IndexMap, IndexSet};

use super::Analysis;
use crate::board::{ProgramBoard, Turn};
use crate::budget::{Budget, Exhausted};
use crate::expression::{self, Code, Habits, Row};
use crate::format::source::Source;
use crate::game::Player;
use crate::program::code::Pc;
use crate::program::{self, Program};

const MOST_POSITIONS: usize = 6000;
/// The effort for the search for a condition.
const STEPS: u64 = 1 << 25;
/// Recursion has positions at every depth, and the deep ones are slow and tell nothing new.
const DEEPEST: usize = 12;
const MOST_PLACES: usize = 2;
/// A condition is no coincidence if there are many more positions than it costs.
const FEWEST_POSITIONS: usize = 6;
const GREATEST_COST: usize = 40;

pub(crate) struct Invariant {
    pub(crate) condition: String,
    pub(crate) variables: Vec<String>,
    /// Of the loser's choice at which it holds.
    pub(crate) line: usize,
    /// How many positions there were tried. She wins exactly those in which it holds.
    pub(crate) positions: usize,
}

impl Analysis {
    /// `start` is the first turn of a program.
    pub(crate) fn invariant(
        &mut self,
        start: &Turn,
        budget: &Budget,
    ) -> Result<Option<Invariant>, Exhausted> {
        let (Some(program), winner) =
            (self.board().program().cloned(), self.winner(start, budget)?)
        else {
            return Ok(None);
        };
        let habits = Habits::new(&program, &[]);
        for (pc, turns) in after_her_moves(start, winner, budget)?.into_iter().take(MOST_PLACES) {
            let mut truths = IndexSet::new();
            for turn in &turns {
                let row = Row::at(&program, pc, turn.machine().expect("it is a program's").store());
                budget.meter().spend(row.size())?;
                truths.insert((row, self.winner(turn, budget)? == winner));
            }
            let (positions, won) = (truths.len(), truths.iter().filter(|it| it.1).count());
            if won < 2 || won == positions || positions < FEWEST_POSITIONS {
                continue;
            }
            let found = expression::condition(&habits.scope_at(pc), truths, STEPS, budget)?;
            if let Some(found) = found.filter(|it| it.cost() <= GREATEST_COST.min(2 * positions))
                && wins_keeping(&program, pc, &found.to_string(), winner, budget)?
            {
                let tests = found.0.iter().flatten().cloned();
                let variables = tests.flat_map(|test| Code::Rule(test.into()).reads()).collect();
                let (condition, line) = (found.to_string(), program.at(pc).line);
                return Ok(Some(Invariant { condition, variables, line, positions }));
            }
        }
        Ok(None)
    }
}

/// The loser's turns that follow a choice of the winner's, by their place, the commonest first.
fn after_her_moves(
    start: &Turn,
    winner: Player,
    budget: &Budget,
) -> Result<IndexMap<Pc, Vec<Turn>>, Exhausted> {
    let mut found = IndexMap::from([(start.configuration().cloned(), start.clone())]);
    let (mut places, mut next) = (IndexMap::<_, IndexMap<_, _>>::new(), 0);
    while let Some((_, turn)) = found.get_index(next).filter(|_| found.len() < MOST_POSITIONS) {
        let turn = turn.clone();
        for option in 0..turn.option_count().min(MOST_POSITIONS) {
            let after = turn.after(option, budget)?;
            let (key, is_hers) = (after.configuration().cloned(), turn.player() == Some(winner));
            if let Some(machine) =
                after.machine().filter(|_| is_hers && after.player() == Some(winner.opponent()))
            {
                places.entry(machine.pc()).or_default().insert(key.clone(), after.clone());
            }
            if after.machine().is_some_and(|it| it.depth() <= DEEPEST) {
                found.entry(key).or_insert(after);
            }
        }
        next += 1;
    }
    places.sort_by(|_, a, _, b| b.len().cmp(&a.len()));
    Ok(places.into_iter().map(|(pc, turns)| (pc, turns.into_values().collect())).collect())
}

/// Whether `winner` wins although she loses at `pc` unless `condition` holds.
fn wins_keeping(
    program: &Program,
    pc: Pc,
    condition: &str,
    winner: Player,
    budget: &Budget,
) -> Result<bool, Exhausted> {
    let (before, after) = program.text().split_at(program.at(pc).span.start);
    let keyword = if winner == Player::Prover { "assert" } else { "assume" };
    let source = Source::new(program.file(), &format!("{before}{keyword} {condition}; {after}"));
    let Ok((checked, _)) = program::read(source, &program.settings) else { return Ok(false) };
    Ok(Analysis::new(ProgramBoard::of(checked)).start_winner(budget)? == winner)
}
