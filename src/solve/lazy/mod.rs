//! The lazy engine, which evaluates summaries only as far as a question needs.
//!
//! It never builds a formula. It tabulates, for the *targets* that a question leads to, the state
//! sets from which refuter forces a non-terminal to end in the target (`table`), and it runs the
//! grammar forwards from single state sets (`walk`). Several mixes of the two (`lane`, `focus`,
//! `forward`) are raced (`race`), and the one that answers yields a proof (`extract`, `walk_proof`).

mod agenda;
mod antichains;
mod draft;
mod evaluate;
mod extract;
mod families;
mod focus;
mod forward;
mod lane;
mod points;
mod program;
mod race;
mod sets;
mod subsets;
mod table;
mod targets;
#[cfg(test)]
mod tests;
mod values;
mod walk;
mod walk_proof;

use std::sync::Arc;

use forward::Forward;
use lane::{Lane, Method};
pub(crate) use race::Cores;
use race::{Board, Racer, Source, Witness};
use table::{Allowance, Table};
pub(crate) use targets::{Target, Targets};

use super::{Attractor, Proof};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Game, Player, Position, StateSet, Symbol, non_terminals_in};

/// The forms of old questions stay in the tables, which start afresh after this many symbols.
const MOST_ASKED: usize = 1 << 19;

/// Answers questions about one game, and remembers what it learns for the next.
pub(crate) struct Oracle {
    game: Arc<Game>,
    attractor: Arc<Attractor>,
    cores: Cores,
    /// The number of symbols in the grammar.
    size: usize,
    /// The number of symbols in the questions since the tables were new.
    asked: usize,
    lanes: Vec<Lane>,
    forward: Option<Forward>,
}

impl Oracle {
    pub(crate) fn new(game: Arc<Game>, cores: Cores) -> Self {
        let grammar = &game.grammar;
        let attractor = Arc::new(Attractor::new(grammar));
        let size = grammar.all_rules().map(|rule| rule.len() + 1).sum();
        let lane = |method| Lane::new(game.clone(), attractor.clone(), method);
        let lanes = Method::for_game(&game).map(lane).collect();
        Oracle {
            forward: Forward::new(&game, &attractor),
            game,
            attractor,
            cores,
            size,
            asked: 0,
            lanes,
        }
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
            unreported.retain(|&at| {
                let Some(witness) = board.answer(at) else { return true };
                report(at, witness.winner);
                false
            });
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
        let witness = self.witness(position.states(), form.clone(), budget)?;
        self.extract(&witness, &form, &mut budget.meter())
    }

    fn extract(
        &mut self,
        witness: &Witness,
        form: &[Symbol],
        meter: &mut Meter,
    ) -> Result<Proof, Exhausted> {
        let forward = || &self.forward.as_ref().expect("it has answered").walk;
        match (&witness.source, witness.winner) {
            (Source::Attractor, _) => draft::stalemate(&self.game, &self.attractor, form, meter),
            (Source::Table(method, root), Player::Prover) => {
                extract::for_prover(self.table(*method, meter)?, root, meter)
            }
            (Source::Table(method, root), Player::Refuter) => {
                extract::for_refuter(self.table(*method, meter)?, root, meter)
            }
            (&Source::Derivation(end), _) => forward().derivation(end, meter),
            (&Source::Calls(root), _) => forward().invariant(root, &self.attractor, meter),
            (Source::Proof(proof), _) => Ok(Proof::clone(proof)),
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
        let determinises = match &witness.source {
            _ if witness.winner == Player::Prover => return Ok(None),
            Source::Table(method, _) => method.determinises,
            _ => false,
        };
        let levels = non_terminals_in(&form).filter_map(|x| self.attractor.level(x));
        let mut at_least = levels.max().unwrap_or(0);
        let meter = &mut budget.meter();
        let mut best = self.extract(&witness, &form, meter)?;
        let table = self.table(Method { determinises, ..Method::PLAIN }, meter)?;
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

    /// Answers every question on `board`.
    fn complete(&mut self, board: &Board, after_turn: &mut dyn FnMut()) -> Result<(), Exhausted> {
        for (question, form) in board.questions.iter().enumerate() {
            if !self.attractor.ends(form) {
                board.post(question, Witness { winner: Player::Prover, source: Source::Attractor });
            }
        }
        if self.asked > MOST_ASKED {
            self.clear();
        }
        self.asked += board.questions.iter().map(|form| 1 + form.len()).sum::<usize>();
        let (cores, size) = (self.cores, self.size);
        let outcome = board.race(self.racers(), cores, size, after_turn);
        if let Err(Exhausted::Memory(_)) = outcome {
            self.clear();
        }
        outcome
    }

    fn clear(&mut self) {
        self.racers().into_iter().for_each(Racer::clear);
        self.asked = 0;
    }

    fn racers(&mut self) -> Vec<&mut dyn Racer> {
        let lanes = self.lanes.iter_mut().map(|lane| lane as &mut dyn Racer);
        lanes.chain(self.forward.iter_mut().map(|forward| forward as _)).collect()
    }

    /// A method that determinises has a table only if the subset construction is small.
    fn table(&mut self, method: Method, meter: &mut Meter) -> Result<&mut Table, Exhausted> {
        let lane = self
            .lanes
            .iter_mut()
            .find(|lane| lane.method() == method)
            .expect("the method has a lane");
        lane.prepare(meter)?;
        Ok(lane.table.as_mut().expect("the subset construction is small"))
    }
}
