//! What the user is doing: a game, the tree of moves, the sides, the edits, and their analysis.
//!
//! Nothing here knows of a terminal, and nothing here waits for a solver.

mod background;
mod document;
mod editing;
mod evaluation;
mod exercise;
mod history;
mod named_edit;
pub(crate) mod narration;
mod nearby;
mod players;
pub(crate) mod refuge;
mod revision;
mod rounds;
mod saved_play;
mod studies;
#[cfg(test)]
mod tests;
mod what_if;

use std::collections::VecDeque;
use std::sync::Arc;

use background::Job;
pub(crate) use background::{Answer, Background, Errand, Query};
pub(crate) use document::{Document, Origin};
pub(crate) use evaluation::Value;
use evaluation::{Analysis, Subject};
pub(crate) use exercise::{Description, Exercise};
pub(crate) use history::{History, Node, NodeId};
pub(crate) use nearby::Nearby;
pub(crate) use players::{Controller, Players};
use refuge::Refuge;
pub(crate) use revision::Change;
use revision::Revising;
use rounds::Rounds;
pub(crate) use studies::{Studies, Study};
use what_if::WhatIf;

use crate::game::{Game, Player, Position};
use crate::solve::Attractor;
use crate::solve::formulas::Reduction;
use crate::strategy::StrategyKind;

/// After a jump, the strategy's memory is rebuilt from at most this many moves before.
const LONGEST_RECOLLECTION: usize = 500;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// `None` gives the user the side of the game's exercise, or else the only side that has a
    /// choice, or else the side that loses, so that the strategy shows what it can do.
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
    /// The changes that wait for the one that is being made.
    changes: VecDeque<Change>,
    revising: Option<Revising>,
    report: Option<anyhow::Result<String>>,
    rounds: Rounds,
    studies: Studies,
    history: History,
    nearby: Nearby,
    has_unsaved_comments: bool,
    refuge: Option<Refuge>,
    players: Option<Players>,
    strategy: StrategyKind,
    chance: fastrand::Rng,
    /// Moves that wait for the strategy to know its own: a rule of the user's, or `None` for a step.
    waiting: VecDeque<Option<usize>>,
    /// The position that is being evaluated, and whether every non-terminal is too.
    evaluating: Option<((NodeId, bool), Job)>,
    background: Background,
}

impl Session {
    pub(crate) fn new(document: Document, settings: Settings, background: Background) -> Session {
        let Document { origin, what_if, analysis, history, refuge, is_recovered } = document;
        let game = Arc::clone(&analysis.game);
        let replayed =
            (history.is_some() && !is_recovered).then_some(Players::both(Controller::User));
        let suggested = || Some(Players::challenge(suggested_side(&game)?, Controller::User));
        Session {
            origin,
            what_if,
            analysis,
            baseline: None,
            changes: VecDeque::new(),
            revising: None,
            report: None,
            rounds: Rounds::start(Arc::clone(&game), Reduction::Exact, &background),
            studies: Studies::new(Arc::clone(&game)),
            history: history.unwrap_or_else(|| History::new(&game)),
            nearby: Nearby::default(),
            has_unsaved_comments: is_recovered,
            refuge,
            players: settings.players.or(replayed).or_else(suggested),
            strategy: settings.strategy,
            chance: fastrand::Rng::with_seed(settings.seed),
            waiting: VecDeque::new(),
            evaluating: None,
            background,
        }
    }

    /// For work on another thread.
    pub(crate) fn shared_game(&self) -> Arc<Game> {
        Arc::clone(&self.analysis.game)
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

    pub(crate) fn attractor(&self) -> &Attractor {
        &self.analysis.attractor
    }

    pub(crate) fn nearby(&self) -> &Nearby {
        &self.nearby
    }

    pub(crate) fn background(&self) -> &Background {
        &self.background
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

    /// Whether the rounds, or the analysis of this position, have run out of budget.
    pub(crate) fn is_over_budget(&self) -> bool {
        self.rounds.stopped().is_some() || self.node().evaluation.is_over_budget()
    }

    /// Takes up what ran out of budget where it stopped.
    pub(crate) fn go_on(&mut self) {
        if self.rounds.stopped().is_some() {
            self.rounds.go_on(&self.background);
        }
        if self.node().evaluation.is_over_budget() {
            self.history = History::replay(self.game(), self.history.script());
            self.studies = Studies::new(Arc::clone(&self.analysis.game));
            self.forget_the_position();
        }
    }

    /// For when the history has been made anew.
    fn forget_the_position(&mut self) {
        self.evaluating = None;
        self.stop_waiting();
    }

    /// Plays the user's choice, an index into [`Position::moves`], once it is the user's turn.
    pub(crate) fn play(&mut self, rule: usize) {
        self.waiting.push_back(Some(rule));
    }

    /// Has the program make one move, as soon as it knows which.
    pub(crate) fn step(&mut self) {
        self.waiting.push_back(None);
    }

    pub(crate) fn is_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub(crate) fn stop_waiting(&mut self) {
        self.waiting.clear();
    }

    pub(crate) fn go_to(&mut self, id: NodeId) {
        self.history.go_to(id);
        self.stop_waiting();
    }

    pub(crate) fn start_from(&mut self, position: Position) {
        self.history.start_from(&self.analysis.game, position);
        self.stop_waiting();
    }

    /// Goes to `target` by moves, if a line of play leads there through some of `waypoints`, which
    /// come nearest to the target first. Otherwise it starts from there.
    pub(crate) fn visit<'a>(
        &mut self,
        target: &'a Position,
        waypoints: impl Iterator<Item = &'a Position>,
    ) {
        let game = &*self.analysis.game;
        match line_of_play(game, self.position(), target, waypoints) {
            Some(rules) => {
                rules.into_iter().for_each(|rule| self.history.play(game, rule, Controller::User))
            }
            None => self.history.start_from(game, target.clone()),
        }
        self.stop_waiting();
    }

    /// Takes in what the background has found, and sets it to work on what is missing.
    pub(crate) fn update(&mut self) {
        self.revise();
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
        self.make_waiting_moves();
        self.evaluate_the_position();
    }

    fn make_waiting_moves(&mut self) {
        while let Some((&wish, turn)) = self.waiting.front().zip(self.turn()) {
            let count = self.position().moves(self.game()).len();
            let choice = match (wish, self.controller(), self.node().evaluation.advice.get()) {
                (Some(rule), Some(Controller::User), _) if rule < count => {
                    self.players.get_or_insert(Players::challenge(turn, Controller::User));
                    Some((rule, Controller::User))
                }
                (Some(_), ..) => None,
                (None, Some(Controller::Random), _) => {
                    Some((self.chance.u64(..count as u64) as usize, Controller::Random))
                }
                (None, _, Answer::Pending) => return,
                (None, _, advice) => {
                    advice.known().and_then(|advice| advice.rule).zip(Some(Controller::Strategy))
                }
            };
            let Some((rule, controller)) = choice else { break };
            self.history.play(&self.analysis.game, rule, controller);
            self.waiting.pop_front();
        }
        self.stop_waiting();
    }

    fn evaluate_the_position(&mut self) {
        let task =
            (self.history.current(), self.baseline.is_some() || self.studies.shows_every_winner());
        if self.evaluating.as_ref().is_none_or(|(begun, _)| *begun != task) {
            self.nearby = Nearby::new(&self.game().grammar, self.position());
            self.evaluating = Some((task, self.evaluate(task.1)));
        }
    }

    fn evaluate(&self, surveys: bool) -> Job {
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
            if surveys {
                [analysis].into_iter().chain(baseline).for_each(|analysis| analysis.survey(worker));
            }
        })
    }
}

fn suggested_side(game: &Game) -> Option<Player> {
    let asked = Description::of(game).exercise.and_then(|exercise| exercise.side);
    let is_alone = |&player: &Player| !game.grammar.has_choice(player.opponent());
    asked.or_else(|| [Player::Refuter, Player::Prover].into_iter().find(is_alone))
}

/// The rules that lead from `start` to `target`, found backwards through some of `waypoints`.
fn line_of_play<'a>(
    game: &Game,
    start: &Position,
    mut target: &'a Position,
    waypoints: impl Iterator<Item = &'a Position>,
) -> Option<VecDeque<usize>> {
    let rule_between = |from: &Position, to: &Position| {
        (0..from.moves(game).len()).find(|&rule| from.after(game, rule) == *to)
    };
    let mut rules = VecDeque::new();
    for waypoint in waypoints {
        if let Some(rule) = rule_between(waypoint, target).filter(|_| target != start) {
            rules.push_front(rule);
            target = waypoint;
        }
    }
    if target != start {
        rules.push_front(rule_between(start, target)?);
    }
    Some(rules)
}
