//! The door to the lazy engine.

use std::sync::Arc;

use super::lanes::{LaneKind, line_up};
use super::race::{Board, Cores, Race};
use super::table::Rounds;
use super::{STEPS_PER_SYMBOL, inclusion};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position, Symbol, non_terminals_in};
use crate::solve::proof::stalemate;
use crate::solve::{Attractor, Decide, Proof};

/// The steps of a first turn on a small game, for each share that a lane has.
const FIRST_TURN: u64 = 1 << 13;

/// The lazy engine as an entry of the registry of engines.
pub(crate) struct Lazy(pub(crate) Cores);

impl Decide for Lazy {
    fn decide(
        &self,
        game: &Game,
        forms: &[Vec<Symbol>],
        budget: &Budget,
        report: &mut dyn FnMut(usize, Player),
    ) -> Result<(), Exhausted> {
        if let [form] = forms
            && let Some(winner) = inclusion::winner(game, form, budget)?
        {
            report(0, winner);
            return Ok(());
        }
        Oracle::new(Arc::new(game.clone()), self.0).decide(forms, budget, report)
    }
}

/// Answers questions about one game, and remembers what it learns for the next.
pub(crate) struct Oracle {
    game: Arc<Game>,
    attractor: Arc<Attractor>,
    /// The number of symbols in the grammar.
    size: usize,
    race: Race,
    rounds: Rounds,
}

impl Oracle {
    pub(crate) fn new(game: Arc<Game>, cores: Cores) -> Self {
        Self::with_lanes(&line_up(&game), game, cores)
    }

    pub(super) fn with_lanes(lanes: &[(LaneKind, u64)], game: Arc<Game>, cores: Cores) -> Self {
        let attractor = Arc::new(Attractor::new(&game.grammar));
        let size = game.grammar.all_rules().map(|rule| rule.len() + 1).sum();
        let entrants =
            lanes.iter().map(|&(kind, share)| kind.enter(&game, &attractor, share)).collect();
        let race = Race::new(entrants, cores, FIRST_TURN + STEPS_PER_SYMBOL * size as u64);
        let rounds = Rounds::new(game.clone(), attractor.clone());
        Oracle { game, attractor, size, race, rounds }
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

    #[cfg(test)]
    pub(super) fn has_used_two_cores(&self) -> bool {
        self.race.is_unrepeatable()
    }

    /// As [`Decide::decide`].
    pub(crate) fn decide(
        &mut self,
        forms: &[Vec<Symbol>],
        budget: &Budget,
        report: &mut dyn FnMut(usize, Player),
    ) -> Result<(), Exhausted> {
        let game = self.game.clone();
        let board = Board::new(game.automaton.start(), forms);
        let endless = (0..forms.len()).filter(|&at| !self.attractor.ends(&forms[at]));
        endless.for_each(|at| board.post(at, Player::Prover));
        let mut unreported = Vec::from_iter(0..forms.len());
        let mut report_news = || {
            unreported.retain(|&at| board.answer(at).map(|winner| report(at, winner)).is_none());
        };
        let outcome = match board.is_complete() {
            true => Ok(()),
            false => self.race.complete(&board, budget, &mut report_news),
        };
        report_news();
        self.freeing_memory(outcome)
    }

    pub(crate) fn winner(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        Ok(self.ask(position, budget)?.map_or(Player::Prover, |(winner, _)| winner))
    }

    pub(crate) fn proof(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Proof, Exhausted> {
        match self.ask(position, budget)? {
            Some((winner, lane)) => self.race.lane(lane).proof(winner, &mut budget.meter()),
            None => {
                stalemate(&self.game, &self.attractor, &position.rest_form(), &mut budget.meter())
            }
        }
    }

    /// A proof for refuter from the earliest round that has one, so that its level is the
    /// position's winning round; `None` if prover wins.
    pub(crate) fn earliest_proof(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<Proof>, Exhausted> {
        if self.winner(position, budget)? == Player::Prover {
            return Ok(None);
        }
        let proof = self.proof(position, budget)?;
        Ok(Some(self.proof_before(position, proof.level(), budget)?.unwrap_or(proof)))
    }

    /// The same for a position that refuter wins in round `known`; `None` if she wins in no earlier.
    pub(crate) fn proof_before(
        &mut self,
        position: &Position,
        mut known: u32,
        budget: &Budget,
    ) -> Result<Option<Proof>, Exhausted> {
        let form = position.rest_form();
        let levels = non_terminals_in(&form).filter_map(|x| self.attractor.level(x));
        let (mut at_least, mut stride, mut best) = (levels.max().unwrap_or(0), 0, None);
        // Rounds cost more the later they are, so gallop up from below instead of bisecting.
        while at_least < known {
            let round = (at_least + stride / 2).min((at_least + known) / 2);
            let outcome = self.rounds.proof(position.states(), &form, round, &mut budget.meter());
            match self.freeing_memory(outcome)? {
                Some(proof) => known = best.insert(proof).level(),
                None => (at_least, stride) = (round + 1, stride + 1 + stride / 2),
            }
        }
        Ok(best)
    }

    /// The winner, and the lane that can prove it; `None` if prover keeps the play from ending.
    fn ask(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<(Player, usize)>, Exhausted> {
        let questions = [position.rest_form()];
        if !self.attractor.ends(&questions[0]) {
            return Ok(None);
        }
        let board = Board::new(position.states(), &questions);
        let outcome = self.race.answer(&board, budget);
        let lane = self.freeing_memory(outcome)?;
        Ok(Some((board.answer(0).expect("the race has answered"), lane)))
    }

    /// Forgets everything if memory has run out, so that later questions have room.
    fn freeing_memory<T>(&mut self, outcome: Result<T, Exhausted>) -> Result<T, Exhausted> {
        if let Err(Exhausted::Memory(_)) = outcome {
            self.race.clear();
            self.rounds.clear();
        }
        outcome
    }
}
