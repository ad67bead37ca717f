//! One way of attacking the questions: a table, its kind of values, and how free prover is.

use std::sync::Arc;

use super::antichains::antichains;
use super::families::Families;
use super::points::Points;
use super::program::{Program, plays};
use super::race::{Board, Racer, Source, Witness};
use super::table::{Allowance, Root, Table};
use super::values::Values;
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Goal, Player};
use crate::solve::{Attractor, Subsets};

/// How many obstacles a value keeps where refuter is held back.
const NARROW: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Method {
    /// Values are [`Points`] instead of antichains.
    pub(super) determinises: bool,
    /// A player who wins although she is held back wins the real game, often with a far smaller
    /// table. Prover gets no detours at first, and one more each time she loses. Refuter gets
    /// narrow antichains.
    pub(super) held_back: Option<Player>,
}

impl Method {
    /// The one method that answers every question, given time.
    pub(super) const PLAIN: Method = Method { determinises: false, held_back: None };

    /// The methods that can help with `game`, the plain one first.
    pub(super) fn for_game(game: &Game) -> impl Iterator<Item = Method> {
        let (prover_chooses, is_reject) =
            (game.grammar.has_choice(Player::Prover), game.goal == Goal::Reject);
        let method = |determinises, held_back| Method { determinises, held_back };
        [
            Some(Method::PLAIN),
            prover_chooses.then(|| method(false, Some(Player::Prover))),
            Some(method(true, None)),
            prover_chooses.then(|| method(true, Some(Player::Prover))),
            is_reject.then(|| method(false, Some(Player::Refuter))),
        ]
        .into_iter()
        .flatten()
    }
}

pub(super) struct Lane {
    game: Arc<Game>,
    attractor: Arc<Attractor>,
    method: Method,
    subsets: Option<Subsets>,
    pub(super) table: Option<Table>,
    /// For each question of the current race, how it was last put to the table.
    asked: Vec<Option<(Root, Allowance)>>,
}

impl Lane {
    pub(super) fn new(game: Arc<Game>, attractor: Arc<Attractor>, method: Method) -> Self {
        Lane { game, attractor, method, subsets: None, table: None, asked: Vec::new() }
    }

    pub(super) fn method(&self) -> Method {
        self.method
    }

    /// Makes the table unless it is there, or the subset construction turns out too large.
    pub(super) fn prepare(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        if self.table.is_some() {
            return Ok(());
        }
        let Some(families) = self.families(meter)? else { return Ok(()) };
        let Lane { game, attractor, method, .. } = self;
        let plays = if method.held_back == Some(Player::Prover) {
            plays(game, attractor)
        } else {
            Vec::new()
        };
        let (values, program) = (Values::new(families, game.goal), Program::new(game, plays));
        self.table = Some(Table::new(game.clone(), attractor.clone(), values, program));
        Ok(())
    }

    fn families(&mut self, meter: &mut Meter) -> Result<Option<Box<dyn Families>>, Exhausted> {
        let automaton = &self.game.automaton;
        if !self.method.determinises {
            let is_narrow = self.method.held_back == Some(Player::Refuter);
            return antichains(automaton, if is_narrow { NARROW } else { usize::MAX }, meter)
                .map(Some);
        }
        let subsets = self.subsets.get_or_insert_with(|| Subsets::new(&self.game));
        if !subsets.complete(&self.game, meter)? {
            return Ok(None);
        }
        Ok(Some(Box::new(Points::new(subsets.clone(), automaton, meter)?)))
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
            None if self.method.held_back == Some(Player::Prover) => Allowance::Detours(0),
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

    fn verdict(&self, question: usize) -> Option<Player> {
        self.table.as_ref()?.verdict(&self.asked[question].as_ref()?.0)
    }

    fn post(&self, board: &Board, question: usize) {
        let (Some(winner), Some((root, _))) = (self.verdict(question), &self.asked[question])
        else {
            return;
        };
        // A win against a player who is held back says nothing of the real game.
        if self.method.held_back != Some(winner.opponent()) {
            let source = Source::Table(self.method, root.clone());
            board.post(question, Witness { winner, source });
        }
    }
}

impl Racer for Lane {
    fn forget_questions(&mut self) {
        self.asked.clear();
    }

    fn run(&mut self, board: &Board, meter: &mut Meter) -> Result<(), Exhausted> {
        self.prepare(meter)?;
        self.asked.resize(board.questions.len(), None);
        let mut open: Vec<_> = (0..board.questions.len()).collect();
        loop {
            open.retain(|&question| board.is_open(question));
            for &question in &open {
                self.review(board, question, meter)?;
            }
            open.retain(|&question| board.is_open(question) && self.verdict(question).is_none());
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

    fn clear(&mut self) {
        self.table = None;
    }
}
