//! A walk on its own, for games in which prover has no choice.
//!
//! Such a game asks whether a grammar's language is included in the automaton's. If that is
//! deterministic, or nearly, a walk answers in polynomial time, whereas nested recursion can breed
//! exponentially many targets.

use std::sync::Arc;

use super::race::{Board, Racer, Source, Witness};
use super::subsets::most_subsets;
use super::walk::{CallId, Line, Subject, Walk};
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Player, StateSet, StateSets};
use crate::solve::Attractor;

pub(super) struct Forward {
    game: Arc<Game>,
    attractor: Arc<Attractor>,
    pub(super) walk: Walk,
    /// The call of each question of the current race, once they have been asked.
    asked: Vec<CallId>,
}

impl Forward {
    /// `None` if prover has a choice.
    pub(super) fn new(game: &Arc<Game>, attractor: &Arc<Attractor>) -> Option<Self> {
        (!game.grammar.has_choice(Player::Prover)).then(|| Forward {
            game: game.clone(),
            attractor: attractor.clone(),
            walk: Walk::new(game, StateSets::default()),
            asked: Vec::new(),
        })
    }
}

impl Racer for Forward {
    fn forget_questions(&mut self) {
        self.asked.clear();
    }

    fn run(&mut self, board: &Board, meter: &mut Meter) -> Result<(), Exhausted> {
        let Forward { game, attractor, walk, asked } = self;
        let guide = &mut |(subject, _), _: &StateSet| {
            let line = |rule| Line { rule, entries: Default::default() };
            let Subject::NonTerminal(x) = subject else { return vec![line(0)] };
            let rules = game.grammar.rules(x).iter().enumerate();
            rules.filter(|(_, rule)| attractor.ends(rule)).map(|(rule, _)| line(rule)).collect()
        };
        if asked.is_empty() {
            asked.extend(
                board.questions.iter().map(|form| walk.enter(form, None, board.states, guide)),
            );
        }
        let (first, most) = (walk.forms.len() - asked.len(), most_subsets(game));
        while let Some(id) = walk.upcoming() {
            if walk.sets.len() > most {
                return Ok(());
            }
            let item = walk.item(id);
            let question = walk.form_ended_by(item).and_then(|form| form.checked_sub(first));
            if let Some(question) =
                question.filter(|_| game.winner_at(walk.sets.get(item.states)) == Player::Refuter)
            {
                board.post(
                    question,
                    Witness { winner: Player::Refuter, source: Source::Derivation(id) },
                );
            }
            walk.step(id, guide, meter)?;
        }
        for (question, &call) in asked.iter().enumerate() {
            board.post(question, Witness { winner: Player::Prover, source: Source::Calls(call) });
        }
        Ok(())
    }

    fn clear(&mut self) {
        self.walk = Walk::new(&self.game, StateSets::default());
    }
}
