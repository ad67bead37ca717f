//! One way of attacking the questions: a table, its kind of values, and how free prover is.

use std::sync::Arc;

use super::antichains::antichains;
use super::families::Families;
use super::points::Points;
use super::program::{Program, plays};
use super::race::{Board, Witness};
use super::table::{Allowance, Root, Table};
use super::values::Values;
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Player};
use crate::solve::{Attractor, Subsets};

/// The subset construction is given up past this many sets, unless the automaton is larger itself,
/// or past this many transitions.
const MOST_SUBSETS: usize = 1 << 12;
const MOST_SUBSET_TRANSITIONS: usize = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Method {
    /// Values are [`Points`] instead of antichains.
    pub(super) determinises: bool,
    /// Prover gets no detours at first, and one more each time she loses. Where she wins although
    /// the full table never closes, a few nearly always do, and the table for them is small.
    pub(super) holds_prover_back: bool,
}

pub(super) struct Lane {
    game: Arc<Game>,
    attractor: Arc<Attractor>,
    method: Method,
    subsets: Option<Subsets>,
    pub(super) table: Option<Table>,
    /// For each question of the current race, how it was last put to the table.
    asked: Vec<Option<(Root, Allowance)>>,
    pub(super) is_hopeless: bool,
}

impl Lane {
    pub(super) fn new(game: Arc<Game>, attractor: Arc<Attractor>, method: Method) -> Self {
        Lane {
            game,
            attractor,
            method,
            subsets: None,
            table: None,
            asked: Vec::new(),
            is_hopeless: false,
        }
    }

    pub(super) fn method(&self) -> Method {
        self.method
    }

    pub(super) fn forget_questions(&mut self) {
        self.asked.clear();
    }

    /// Makes the table unless it is there, or the lane turns out hopeless.
    pub(super) fn prepare(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        if self.table.is_some() {
            return Ok(());
        }
        let Some(families) = self.families(meter)? else {
            self.is_hopeless = true;
            return Ok(());
        };
        let Lane { game, attractor, method, .. } = self;
        let plays = if method.holds_prover_back { plays(game, attractor) } else { Vec::new() };
        let (values, program) = (Values::new(families, game.goal), Program::new(game, plays));
        self.table = Some(Table::new(game.clone(), attractor.clone(), values, program));
        Ok(())
    }

    fn families(&mut self, meter: &mut Meter) -> Result<Option<Box<dyn Families>>, Exhausted> {
        let Game { automaton, grammar, .. } = &*self.game;
        if !self.method.determinises {
            return Ok(Some(antichains(automaton)));
        }
        let most = MOST_SUBSETS.max(automaton.state_count() + 1);
        // A set costs a word for every 64 states, beside its transitions.
        let cost = grammar.letters().len() + automaton.state_count() / 64;
        let most = most.min(MOST_SUBSET_TRANSITIONS / cost.max(1));
        let subsets = self.subsets.get_or_insert_with(|| Subsets::new(&self.game));
        let is_small = subsets.complete(&self.game, most, meter)?;
        let subsets = self.subsets.take().filter(|_| is_small);
        Ok(subsets.map(|subsets| Box::new(Points::new(subsets, automaton)) as _))
    }

    /// Works until the board is complete or the meter runs out, and can resume after that.
    pub(super) fn run(&mut self, board: &Board, meter: &mut Meter) -> Result<(), Exhausted> {
        self.prepare(meter)?;
        self.asked.resize(board.questions.len(), None);
        let mut open: Vec<_> = (0..board.questions.len()).collect();
        loop {
            open.retain(|&question| board.is_open(question));
            for &question in &open {
                self.review(board, question, meter)?;
            }
            open.retain(|&question| board.is_open(question));
            let Some(table) = self.table.as_mut().filter(|_| !open.is_empty()) else {
                return Ok(());
            };
            let asked = open.iter().filter_map(|&question| self.asked[question].as_ref());
            let outcome = table.advance(&asked.map(|(root, _)| root).collect::<Vec<_>>(), meter);
            if outcome.is_err() {
                open.iter().for_each(|&question| self.post(board, question));
                return outcome;
            }
        }
    }

    /// Posts the question's answer if there is one, and otherwise sees that it is being asked.
    fn review(
        &mut self,
        board: &Board,
        question: usize,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        self.post(board, question);
        let Some(table) = &mut self.table else { return Ok(()) };
        let allowance = match &self.asked[question] {
            None if self.method.holds_prover_back => Allowance::Detours(0),
            None => Allowance::Unlimited,
            Some((root, Allowance::Detours(detours)))
                if table.verdict(root) == Some(Player::Refuter) =>
            {
                Allowance::Detours(detours + 1)
            }
            Some(_) => return Ok(()),
        };
        let root = table.ask(board.states, &board.questions[question], allowance, meter)?;
        self.asked[question] = Some((root, allowance));
        Ok(())
    }

    fn post(&self, board: &Board, question: usize) {
        let (Some(table), Some((root, _))) = (&self.table, &self.asked[question]) else { return };
        let is_sound =
            |&winner: &Player| winner == Player::Prover || !self.method.holds_prover_back;
        if let Some(winner) = table.verdict(root).filter(is_sound) {
            board.post(question, Witness { winner, found: Some((self.method, root.clone())) });
        }
    }
}
