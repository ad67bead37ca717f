//! The lazy engine, which evaluates summaries only as far as a question needs.
//!
//! It never builds a formula. It tabulates, for the *targets* that a question leads to, the state
//! sets from which refuter forces a non-terminal to end in the target (`table`). Several variants
//! of that table (`lane`) are raced (`race`), and the winner's yields a proof (`extract`).

mod agenda;
mod antichains;
mod extract;
mod families;
mod lane;
mod points;
mod pool;
mod program;
mod race;
mod sets;
mod table;
mod targets;
#[cfg(test)]
mod tests;
mod values;

use std::sync::Arc;

use lane::{Lane, Method};
pub(crate) use race::Cores;
use race::{Board, Witness};
use table::{Allowance, Table};
pub(crate) use targets::{Target, Targets};

use super::{Attractor, Proof};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Game, Player, Position, StateSet, Symbol, non_terminals_in};

/// Old questions stay in the tables. Past this many slots they are cleared away before a new one.
const MOST_SLOTS_KEPT: usize = 1 << 22;

/// Answers questions about one game, and remembers what it learns for the next.
pub(crate) struct Oracle {
    game: Arc<Game>,
    attractor: Arc<Attractor>,
    cores: Cores,
    /// The number of symbols in the grammar.
    size: usize,
    lanes: Vec<Lane>,
}

impl Oracle {
    pub(crate) fn new(game: Arc<Game>, cores: Cores) -> Self {
        let grammar = &game.grammar;
        let attractor = Arc::new(Attractor::new(grammar));
        let rules = grammar.non_terminals().flat_map(|x| grammar.rules(x));
        let size = rules.map(|rule| rule.len() + 1).sum();
        let lane = |method| Lane::new(game.clone(), attractor.clone(), method);
        let lanes = Method::for_game(&game).map(lane).collect();
        Oracle { game, attractor, cores, size, lanes }
    }

    pub(crate) fn game(&self) -> &Arc<Game> {
        &self.game
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn attractor(&self) -> &Attractor {
        &self.attractor
    }

    /// As [`super::Decide::decide`].
    pub(crate) fn decide(
        &mut self,
        forms: &[Vec<Symbol>],
        budget: &Budget,
        report: &mut dyn FnMut(usize, Player),
    ) -> Result<(), Exhausted> {
        let game = self.game.clone();
        let board = Board::new(game.automaton.start(), forms, budget);
        let mut unreported: Vec<_> = (0..forms.len()).collect();
        self.complete(&board, &mut || {
            unreported.retain(|&at| board.answer(at).inspect(|it| report(at, it.winner)).is_none());
        })
    }

    pub(crate) fn winner(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        Ok(self.witness(position.states(), position.rest_form(), budget)?.winner)
    }

    pub(crate) fn proof(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Proof, Exhausted> {
        let form = position.rest_form();
        let Witness { winner, found } = self.witness(position.states(), form.clone(), budget)?;
        let meter = &mut budget.meter();
        let Some((method, root)) = found else {
            return extract::for_prover(self.table(Method::PLAIN, meter)?, &form, None, meter);
        };
        match winner {
            Player::Refuter => extract::for_refuter(self.table(method, meter)?, &root, meter),
            Player::Prover => {
                extract::for_prover(self.table(method, meter)?, &form, Some(&root), meter)
            }
        }
    }

    /// A proof for refuter from the earliest round that has one, so that its level is the
    /// position's winning level; `None` if prover wins.
    pub(crate) fn earliest_proof(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<Proof>, Exhausted> {
        let form = position.rest_form();
        let witness = self.witness(position.states(), form.clone(), budget)?;
        let (Player::Refuter, Some((method, root))) = (witness.winner, witness.found) else {
            return Ok(None);
        };
        let levels = non_terminals_in(&form).filter_map(|x| self.attractor.level(x));
        let mut at_least = levels.max().unwrap_or(0);
        let meter = &mut budget.meter();
        let mut best = extract::for_refuter(self.table(method, meter)?, &root, meter)?;
        let table = self.table(Method { held_back: None, ..method }, meter)?;
        // Rounds cost more the later they are, so gallop up from below instead of bisecting.
        let mut stride = 0;
        while at_least < best.level() {
            let round = (at_least + stride / 2).min((at_least + best.level()) / 2);
            let root = table.ask(position.states(), &form, Allowance::Rounds(round), meter)?;
            match table.finish(&root, meter)? {
                Player::Refuter => best = extract::for_refuter(table, &root, meter)?,
                Player::Prover => (at_least, stride) = (round + 1, stride + 1 + stride / 2),
            }
        }
        Ok(Some(best))
    }

    fn witness(
        &mut self,
        states: &StateSet,
        form: Vec<Symbol>,
        budget: &Budget,
    ) -> Result<Witness, Exhausted> {
        let questions = [form];
        let board = Board::new(states, &questions, budget);
        self.complete(&board, &mut || ())?;
        Ok(board.answer(0).expect("the board is complete").clone())
    }

    fn complete(&mut self, board: &Board, after_turn: &mut dyn FnMut()) -> Result<(), Exhausted> {
        for (question, form) in board.questions.iter().enumerate() {
            if !self.attractor.ends(form) {
                board.post(question, Witness { winner: Player::Prover, found: None });
            }
        }
        for lane in &mut self.lanes {
            lane.table.take_if(|table| table.slots.len() > MOST_SLOTS_KEPT);
        }
        let outcome = board.race(&mut self.lanes, self.cores, self.size, after_turn);
        if let Err(Exhausted::Memory(_)) = outcome {
            self.lanes.iter_mut().for_each(|lane| lane.table = None);
        }
        outcome
    }

    /// The table of the plain method, or of one that has answered.
    fn table(&mut self, method: Method, meter: &mut Meter) -> Result<&mut Table, Exhausted> {
        let lane = self
            .lanes
            .iter_mut()
            .find(|lane| lane.method() == method)
            .expect("the method has a lane");
        lane.prepare(meter)?;
        Ok(lane.table.as_mut().expect("the method is not hopeless"))
    }
}
