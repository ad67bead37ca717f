//! What the user is doing: a game, the tree of moves, the sides, the edits, and their analysis.
//!
//! Nothing here knows of a terminal, and nothing here waits for a solver.

mod background;
mod document;
mod editing;
mod evaluation;
mod history;
mod ladder;
pub(crate) mod narration;
mod players;
mod rounds;
mod saved_play;
mod studies;
#[cfg(test)]
mod tests;
mod what_if;

use std::sync::Arc;

use background::Job;
pub(crate) use background::{Answer, Background, Query};
pub(crate) use document::{Adjust, Document, Origin};
pub(crate) use evaluation::Value;
use evaluation::{Analysis, Subject};
pub(crate) use history::{History, Node, NodeId};
use ladder::Ladder;
pub(crate) use players::{Controller, Players};
use rounds::Rounds;
pub(crate) use studies::{Studies, Study};
use what_if::WhatIf;

use crate::game::{Game, Player, Position};
use crate::solve::formulas::Reduction;
use crate::strategy::StrategyKind;

/// After a jump, the strategy's memory is rebuilt from at most this many moves before.
const LONGEST_RECOLLECTION: usize = 500;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// `None` gives the user the side that loses, so that the strategy shows what it can do.
    pub(crate) players: Option<Players>,
    pub(crate) strategy: StrategyKind,
    pub(crate) seed: u64,
}

pub(crate) struct Session {
    origin: Origin,
    what_if: WhatIf,
    analysis: Arc<Analysis>,
    /// The game before the edits, or before its file was last saved.
    baseline: Option<Arc<Analysis>>,
    ladder: Arc<Ladder>,
    rounds: Rounds,
    studies: Studies,
    history: History,
    has_unsaved_comments: bool,
    players: Option<Players>,
    strategy: StrategyKind,
    chance: fastrand::Rng,
    /// Moves that were asked of the program before it knew what to play.
    awaited_steps: usize,
    evaluating: Option<(NodeId, Job)>,
    background: Background,
}

impl Session {
    pub(crate) fn new(document: Document, settings: Settings, background: Background) -> Session {
        let Document { game, origin, history } = document;
        let replayed = history.is_some().then_some(Players::both(Controller::User));
        Session {
            origin,
            what_if: WhatIf::new(Arc::clone(&game)),
            analysis: Analysis::new(Arc::clone(&game)),
            baseline: None,
            ladder: Arc::new(Ladder::new(&game.grammar)),
            rounds: Rounds::start(Arc::clone(&game), Reduction::Exact, &background),
            studies: Studies::new(Arc::clone(&game)),
            history: history.unwrap_or_else(|| History::new(&game)),
            has_unsaved_comments: false,
            players: settings.players.or(replayed),
            strategy: settings.strategy,
            chance: fastrand::Rng::with_seed(settings.seed),
            awaited_steps: 0,
            evaluating: None,
            background,
        }
    }

    /// The game as it is played, edits included.
    pub(crate) fn game(&self) -> &Game {
        &self.analysis.game
    }

    pub(crate) fn title(&self) -> &str {
        self.game().title.as_deref().unwrap_or(&self.origin.name)
    }

    pub(crate) fn origin(&self) -> &Origin {
        &self.origin
    }

    pub(crate) fn analysis(&self) -> &Analysis {
        &self.analysis
    }

    pub(crate) fn ladder(&self) -> &Ladder {
        &self.ladder
    }

    pub(crate) fn rounds(&self) -> &Rounds {
        &self.rounds
    }

    pub(crate) fn history(&self) -> &History {
        &self.history
    }

    pub(crate) fn node(&self) -> &Node {
        &self.history[self.history.current()]
    }

    pub(crate) fn position(&self) -> &Position {
        &self.node().position
    }

    pub(crate) fn turn(&self) -> Option<Player> {
        self.position().turn(self.game())
    }

    /// `None` until it is known who loses.
    pub(crate) fn players(&self) -> Option<Players> {
        self.players
    }

    /// Who chooses the next move. While the sides are open, the user may.
    pub(crate) fn controller(&self) -> Option<Controller> {
        self.turn().map(|turn| self.players.map_or(Controller::User, |players| players.of(turn)))
    }

    pub(crate) fn set_players(&mut self, players: Players) {
        self.players = Some(players);
    }

    pub(crate) fn strategy(&self) -> StrategyKind {
        self.strategy
    }

    pub(crate) fn set_strategy(&mut self, strategy: StrategyKind) {
        self.strategy = strategy;
        self.history.forget_advice();
        self.evaluating = None;
    }

    pub(crate) fn set_reduction(&mut self, reduction: Reduction) {
        self.rounds = Rounds::start(Arc::clone(&self.analysis.game), reduction, &self.background);
    }

    pub(crate) fn resume_rounds(&mut self) {
        self.rounds.go_on(&self.background);
    }

    /// Plays the user's choice, an index into [`Position::moves`].
    pub(crate) fn play(&mut self, rule: usize) {
        if let Some(turn) = self.turn() {
            self.players.get_or_insert(Players::challenge(turn, Controller::User));
            self.history.play(&self.analysis.game, rule, Controller::User);
            self.awaited_steps = 0;
        }
    }

    /// Has the program make one move, as soon as it knows which.
    pub(crate) fn step(&mut self) {
        self.awaited_steps += 1;
    }

    pub(crate) fn is_awaiting_step(&self) -> bool {
        self.awaited_steps > 0
    }

    pub(crate) fn go_to(&mut self, id: NodeId) {
        self.history.go_to(id);
        self.awaited_steps = 0;
    }

    pub(crate) fn start_from(&mut self, position: Position) {
        self.history.start_from(&self.analysis.game, position);
        self.awaited_steps = 0;
    }

    /// Goes to `target` by moves, if a line of play leads there through some of `waypoints`, which
    /// come nearest to the target first. Otherwise it starts from there.
    pub(crate) fn visit<'a>(
        &mut self,
        target: &'a Position,
        waypoints: impl Iterator<Item = &'a Position>,
    ) {
        let (game, here) = (Arc::clone(&self.analysis.game), self.position().clone());
        let rule_between = |from: &Position, to: &Position| {
            (0..from.moves(&game).len()).find(|&rule| from.after(&game, rule) == *to)
        };
        let (mut rules, mut earliest) = (Vec::new(), target);
        for waypoint in waypoints.filter(|&waypoint| *waypoint != here) {
            if let Some(rule) =
                rule_between(waypoint, earliest).filter(|_| rule_between(&here, earliest).is_none())
            {
                rules.push(rule);
                earliest = waypoint;
            }
        }
        match rule_between(&here, earliest).filter(|_| *target != here) {
            Some(first) => rules.into_iter().chain([first]).rev().for_each(|rule| self.play(rule)),
            None => self.start_from(target.clone()),
        }
    }

    pub(crate) fn comment(&mut self, comment: String) {
        self.has_unsaved_comments |= comment != self.history.comment(self.history.current());
        self.history.set_comment(comment);
    }

    /// Takes in what the background has found, and sets it to work on what is missing.
    pub(crate) fn update(&mut self) {
        self.rounds.refresh();
        if self.players.is_none() {
            self.players = match self.node().evaluation.value.winner.get() {
                Answer::Known(winner) => {
                    Some(Players::challenge(winner.opponent(), Controller::User))
                }
                Answer::OverBudget(_) => Some(Players::both(Controller::User)),
                Answer::Pending => None,
            };
        }
        self.make_awaited_moves();
        if self.evaluating.as_ref().is_none_or(|(id, _)| *id != self.history.current()) {
            self.evaluating = Some((self.history.current(), self.evaluate()));
        }
    }

    fn make_awaited_moves(&mut self) {
        while self.awaited_steps > 0 {
            let choice = match (self.controller(), self.node().evaluation.advice.get()) {
                (Some(Controller::Random), _) => {
                    let count = self.position().moves(self.game()).len() as u64;
                    Some((self.chance.u64(..count) as usize, Controller::Random))
                }
                (Some(_), Answer::Pending) => return,
                (_, advice) => {
                    advice.known().and_then(|advice| advice.rule).zip(Some(Controller::Strategy))
                }
            };
            let Some((rule, controller)) = choice else { return self.awaited_steps = 0 };
            self.history.play(&self.analysis.game, rule, controller);
            self.awaited_steps -= 1;
        }
    }

    fn evaluate(&self) -> Job {
        let mut line = Vec::new();
        for id in self.history.line_to(self.history.current()).take(LONGEST_RECOLLECTION) {
            let Node { position, evaluation, reached_by, .. } = &self.history[id];
            let rule = reached_by.map(|played| played.rule);
            line.push(Subject {
                position: position.clone(),
                evaluation: Arc::clone(evaluation),
                rule,
            });
            if !evaluation.advice.is_pending() {
                break;
            }
        }
        line.reverse();
        let (analysis, baseline) = (Arc::clone(&self.analysis), self.baseline.clone());
        let strategy = self.strategy;
        self.background.start(move |worker| {
            analysis.evaluate(&line, strategy, worker);
            analysis.survey(worker);
            baseline.inspect(|baseline| baseline.survey(worker));
        })
    }
}
