//! The forward lane: a search from the question's own state set, as a play would go.
//!
//! A *node* is a place in a rule with the state set in which it is reached. Refuter tries all her
//! rules there, and prover plays one until it turns out to be won for refuter. A non-terminal in
//! the middle of a rule is a *call*, played in a *frame* of its own that all calls from the same
//! state set share. The caller goes on from each *exit* that the frame reaches. When refuter wins
//! what follows an exit, that exit is *forbidden*, and the call is played again with prover bound
//! to avoid it. If she cannot, the call is won. When nothing is left to expand, she wins the rest.
//!
//! The work follows the nodes that are reached, whatever the size of the automaton.

mod covers;
mod graph;
mod moves;
mod places;
mod proof;
mod reached;
mod schedule;
mod search;

use std::sync::Arc;

use graph::{FrameId, Spot};
use places::Place;
use search::{Arrival, Search};

use super::race::{Board, Lane};
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Player, StateSet, Symbol};
use crate::solve::{Attractor, Proof};

/// The lane gives up when it has this many state sets more than the automaton has states. It would
/// only use up the memory that the other lanes need.
const MOST_SETS: usize = 1 << 21;

/// With this many frames, and 16 more for each state and non-terminal, it is the subset construction
/// that makes the calls, and a table that handles many state sets at once is likelier to answer.
const MANY_FRAMES: usize = 1 << 15;

pub(super) struct Forward {
    game: Arc<Game>,
    attractor: Arc<Attractor>,
    search: Option<Search>,
    /// Where each question of the current race begins; `None` if it was answered without search.
    asked: Vec<Option<(Spot, Arrival)>>,
    /// All the steps that the search has taken.
    steps: u64,
    /// How many it had taken when the race began, if it still held work for earlier questions.
    leftovers_from: Option<u64>,
}

impl Forward {
    pub(super) fn new(game: Arc<Game>, attractor: Arc<Attractor>) -> Self {
        Forward { game, attractor, search: None, asked: Vec::new(), steps: 0, leftovers_from: None }
    }

    fn search(&mut self, board: &Board, meter: &mut Meter) -> Result<(), Exhausted> {
        let new = || Search::new(self.game.clone(), self.attractor.clone());
        let search = self.search.get_or_insert_with(new);
        for question in self.asked.len()..board.questions.len() {
            let form = &board.questions[question];
            self.asked.push(board.is_open(question).then(|| ask(search, board.states, form)));
            meter.spend(16 * form.len())?;
        }
        let most_sets = MOST_SETS + self.game.automaton.state_count();
        for (question, &asked) in self.asked.iter().enumerate() {
            let Some((_, arrival)) = asked else { continue };
            while board.is_open(question) {
                if search.is_won(arrival) {
                    board.post(question, Player::Refuter);
                } else if matches!(arrival, Arrival::Sink(_)) || !search.step(meter)? {
                    board.post(question, Player::Prover);
                } else if search.moves.reached.len() > most_sets {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

fn ask(search: &mut Search, states: &StateSet, form: &[Symbol]) -> (Spot, Arrival) {
    let (states, leg) = (search.moves.reached.number(states), search.moves.places.cut_form(form));
    let spot = search.moves.along(Spot { frame: FrameId::ROOT, place: Place::END, states }, leg);
    (spot, search.arrive(spot, 0))
}

impl Lane for Forward {
    fn begin(&mut self) {
        self.asked.clear();
        let unfinished = self.search.as_ref().filter(|search| !search.is_finished());
        self.leftovers_from = unfinished.map(|_| self.steps);
    }

    fn run(&mut self, board: &Board, meter: &mut Meter) -> Result<(), Exhausted> {
        let before = meter.steps();
        let outcome = self.search(board, meter);
        self.steps += meter.steps() - before;
        let Some(search) = &self.search else { return outcome };
        let arrivals = self.asked.iter().map(|asked| asked.map(|(_, arrival)| arrival));
        for (question, arrival) in arrivals.enumerate() {
            if arrival.is_some_and(|arrival| search.is_won(arrival)) {
                board.post(question, Player::Refuter);
            }
        }
        // Prover's wins wait for all work to be done, so old work is dropped once it may have cost
        // more than starting afresh.
        if self.leftovers_from.is_some_and(|steps| self.steps > 2 * steps) && !board.is_complete() {
            self.clear();
        }
        outcome
    }

    fn proof(&mut self, winner: Player, meter: &mut Meter) -> Result<Proof, Exhausted> {
        let (Some(search), [Some((start, _))]) = (&mut self.search, &self.asked[..]) else {
            unreachable!("the lane has answered its one question");
        };
        proof::extract(search, &self.attractor, *start, winner, meter)
    }

    fn is_floundering(&self) -> bool {
        let Game { automaton, grammar, .. } = &*self.game;
        let many = MANY_FRAMES + 16 * (automaton.state_count() + grammar.non_terminals().len());
        let frames = self.search.as_ref().map_or(0, |search| search.graph.frame_count());
        !automaton.is_deterministic() && frames > many
    }

    fn clear(&mut self) {
        *self = Forward::new(self.game.clone(), self.attractor.clone());
    }
}
