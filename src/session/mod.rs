//! What the user is doing: a game, the tree of moves, the sides, the edits, and their analysis.
//!
//! Nothing here knows of a terminal, and nothing here waits for a solver.

mod background;
mod changes;
mod document;
mod edit;
mod evaluation;
mod exercise;
mod history;
mod moving;
mod named_edit;
pub(crate) mod narration;
mod nearby;
mod players;
mod program_studies;
pub(crate) mod refuge;
mod revision;
mod rounds;
mod saved_play;
mod saving;
mod stage;
mod studies;
#[cfg(test)]
mod tests;
mod transcript;
mod what_if;

use std::collections::VecDeque;
use std::sync::Arc;

use background::Job;
pub(crate) use background::{Answer, Background, Errand, Query};
pub(crate) use document::{Document, Origin};
pub(crate) use edit::Edit;
pub(crate) use evaluation::{Advice, Value};
use evaluation::{Analysis, Subject};
pub(crate) use exercise::{Description, Exercise};
pub(crate) use history::{History, Node, NodeId};
use moving::{Arrival, Moment};
pub(crate) use moving::{Stride, Wish};
pub(crate) use nearby::Nearby;
pub(crate) use players::{Controller, Players};
pub(crate) use program_studies::{ProgramStudy, Trial};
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
    waiting: VecDeque<Wish>,
    running: Option<Errand<Arrival>>,
    /// Where a program stands, once the user has stepped.
    moment: Option<Moment>,
    /// The position that is being evaluated, and whether every non-terminal is too.
    evaluating: Option<((NodeId, bool), Job)>,
    background: Background,
}

impl Session {
    pub(crate) fn new(document: Document, settings: Settings, background: Background) -> Session {
        let Document { origin, what_if, analysis, history, is_replay, refuge, is_recovered } =
            document;
        let game = Arc::clone(&analysis.game);
        let replayed = is_replay.then_some(Players::both(Controller::User));
        let suggested = || Some(Players::challenge(suggested_side(&game)?, Controller::User));
        Session {
            origin,
            what_if,
            analysis,
            baseline: None,
            changes: VecDeque::new(),
            revising: None,
            report: None,
            rounds: Rounds::new(Arc::clone(&game), Reduction::Exact),
            studies: Studies::new(Arc::clone(&game)),
            history,
            nearby: Nearby::default(),
            has_unsaved_comments: is_recovered,
            refuge,
            players: settings.players.or(replayed).or_else(suggested),
            strategy: settings.strategy,
            chance: fastrand::Rng::with_seed(settings.seed),
            waiting: VecDeque::new(),
            running: None,
            moment: None,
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
        &self.node().stage.position
    }

    pub(crate) fn turn(&self) -> Option<Player> {
        self.node().stage.mover(self.game()).filter(|_| !self.is_between_moves())
    }

    pub(crate) fn move_count(&self) -> usize {
        self.turn().map_or(0, |_| self.node().evaluation.moves.len())
    }

    /// Who has won, once the play has ended.
    pub(crate) fn outcome(&self) -> Option<Player> {
        self.node().stage.outcome(self.game()).filter(|_| !self.is_between_moves())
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
        self.rounds = Rounds::new(self.shared_game(), reduction);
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
            self.history.forget_values();
            self.studies = Studies::new(Arc::clone(&self.analysis.game));
            self.forget_the_position();
        }
    }

    /// For when the history has been made anew.
    fn forget_the_position(&mut self) {
        self.moment = None;
        self.evaluating = None;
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
        match rules_between(game, self.position(), target, waypoints) {
            Some(rules) => rules.into_iter().for_each(|rule| {
                let next = self.history[self.history.current()].stage.position.after(game, rule);
                self.history.play(game, rule, next.into(), Controller::User);
            }),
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
        self.grant_wishes();
        self.evaluate_the_position();
    }

    fn evaluate_the_position(&mut self) {
        let task =
            (self.history.current(), self.baseline.is_some() || self.studies.shows_every_winner());
        if self.evaluating.as_ref().is_none_or(|(begun, _)| *begun != task) {
            self.nearby = Nearby::new(self.game(), self.position());
            self.evaluating = Some((task, self.evaluate(task.1)));
        }
    }

    fn evaluate(&self, surveys: bool) -> Job {
        let mut line = Vec::new();
        for id in self.history.line_to(self.history.current()).take(LONGEST_RECOLLECTION) {
            let Node { stage, evaluation, reached_by, .. } = &self.history[id];
            let rule = reached_by.map(|played| played.rule);
            line.push(Subject { stage: stage.clone(), evaluation: Arc::clone(evaluation), rule });
            if !evaluation.advice.is_pending() || stage.stretch.is_some() {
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
    let has_choice = |player| match game.program() {
        Some(program) => program.choices.iter().any(|choice| choice.player == player),
        None => game.grammar.has_choice(player),
    };
    let is_alone = |&player: &Player| !has_choice(player.opponent());
    asked.or_else(|| [Player::Refuter, Player::Prover].into_iter().find(is_alone))
}

/// The rules that lead from `start` to `target`, found backwards through some of `waypoints`.
fn rules_between<'a>(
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
