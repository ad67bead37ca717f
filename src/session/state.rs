//! The session: one board, where the user stands in it, and the work that is under way.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;

use super::background::{Answer, Background, Job};
use super::document::{Document, Origin};
use super::evaluation::{Changes, Evaluator};
use super::exercise::suggested_side;
use super::history::{History, Node, NodeId};
use super::nearby::Nearby;
use super::players::{Controller, Players};
use super::recovery::Recovery;
use super::requests::{Arrival, Request, Requests};
use super::revision::{Change, Revision, Revisions};
use super::rounds::Rounds;
use super::saved_play;
use super::stepping::Pause;
use super::studies::{Studies, Study, Subject};
use super::what_if::{NO_FORM, WhatIf};
use crate::board::{Board, Turn};
use crate::format;
use crate::game::{Game, NonTerminal, Player, Position, counted};
use crate::program::{Machine, Status};
use crate::solve::Attractor;
use crate::solve::formulas::Reduction;
use crate::strategy::StrategyKind;
use crate::synthesis::Synthesis;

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
    evaluator: Arc<Evaluator>,
    /// That of the board before the edits, or before its file was last saved.
    baseline: Option<Arc<Evaluator>>,
    revisions: Revisions,
    report: Option<anyhow::Result<String>>,
    rounds: Rounds,
    studies: Studies,
    history: History,
    nearby: Nearby,
    recovery: Option<Recovery>,
    players: Option<Players>,
    strategy: StrategyKind,
    requests: Requests,
    /// Where a program stands, once the user has stepped.
    pause: Option<Pause>,
    /// The position that is being evaluated, and whether every non-terminal is too.
    evaluating: Option<((NodeId, bool), Job)>,
    background: Background,
}

impl Session {
    pub(crate) fn new(document: Document, settings: Settings, background: Background) -> Session {
        let Document { origin, what_if, evaluator, history, is_replay, recovery, .. } = document;
        let (board, replayed) = (evaluator.board(), Players::both(Controller::User));
        let suggested = || Some(Players::challenge(suggested_side(&**board)?, Controller::User));
        Session {
            players: settings.players.or(is_replay.then_some(replayed)).or_else(suggested),
            rounds: Rounds::new(Arc::clone(&evaluator.rules), Reduction::Exact),
            studies: Studies::default(),
            origin,
            what_if,
            evaluator,
            baseline: None,
            revisions: Revisions::default(),
            report: None,
            history,
            nearby: Nearby::default(),
            recovery,
            strategy: settings.strategy,
            requests: Requests::new(settings.seed),
            pause: None,
            evaluating: None,
            background,
        }
    }

    /// The board as it is played, edits included.
    pub(crate) fn board(&self) -> &Arc<dyn Board> {
        self.evaluator.board()
    }

    /// The rules of [`Self::board`]. Those of a program are empty.
    pub(crate) fn game(&self) -> &Arc<Game> {
        &self.evaluator.rules
    }

    pub(crate) fn title(&self) -> &str {
        self.board().title().unwrap_or(&self.origin.name)
    }

    pub(crate) fn origin(&self) -> &Origin {
        &self.origin
    }

    pub(crate) fn what_if(&self) -> &WhatIf {
        &self.what_if
    }

    pub(crate) fn evaluator(&self) -> &Evaluator {
        &self.evaluator
    }

    pub(crate) fn attractor(&self) -> &Attractor {
        &self.evaluator.attractor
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

    pub(crate) fn studies(&self) -> &Studies {
        &self.studies
    }

    pub(crate) fn history(&self) -> &History {
        &self.history
    }

    pub(crate) fn node(&self) -> &Node {
        &self.history[self.history.current()]
    }

    /// The sentential form. That of a program is empty.
    pub(crate) fn position(&self) -> &Position {
        self.node().turn.form().map_or(&NO_FORM, |(_, position)| position)
    }

    /// The program as it stands; `None` on a board of rules.
    pub(crate) fn machine(&self) -> Option<&Machine> {
        self.pause.as_ref().map(|pause| &pause.machine).or(self.node().turn.machine())
    }

    /// The program before the last step, or at the last choice.
    pub(crate) fn machine_before(&self) -> Option<&Machine> {
        let previous = self.history.previous().and_then(|id| self.history[id].turn.machine());
        let at_choice = previous.or(self.node().turn.first_machine());
        self.pause.as_ref().map(|pause| &pause.before).or(at_choice)
    }

    /// Whether a program stands at a statement that is neither a choice nor its end.
    pub(crate) fn is_between_moves(&self) -> bool {
        self.machine().is_some_and(|machine| matches!(machine.status(), Status::Running))
    }

    /// Whether there is no earlier move, and no earlier statement.
    pub(crate) fn is_at_the_start(&self) -> bool {
        self.history.previous().is_none() && self.machine().is_none_or(|it| it.steps() == 0)
    }

    /// Whose move it is.
    pub(crate) fn turn(&self) -> Option<Player> {
        self.node().turn.player().filter(|_| !self.is_between_moves())
    }

    pub(crate) fn move_count(&self) -> usize {
        self.turn().map_or(0, |_| self.node().turn.option_count())
    }

    /// Who has won, once no move is left.
    pub(crate) fn outcome(&self) -> Option<Player> {
        self.node().turn.outcome().filter(|_| !self.is_between_moves())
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
        self.rounds = Rounds::new(Arc::clone(self.game()), reduction);
    }

    pub(crate) fn request(&mut self, request: Request) {
        self.requests.push(request);
    }

    pub(crate) fn is_waiting(&self) -> bool {
        !self.requests.is_empty()
    }

    /// Whether a program is on its way to where the user wants it.
    pub(crate) fn is_running(&self) -> bool {
        self.requests.is_running()
    }

    pub(crate) fn stop_waiting(&mut self) {
        self.requests.clear();
    }

    pub(crate) fn go_to(&mut self, id: NodeId) {
        self.history.go_to(id);
        self.pause = None;
        self.requests.clear();
    }

    /// Makes the moves to `target`, a turn of some study of the current one.
    pub(crate) fn follow(&mut self, target: &Turn) {
        self.history.follow(target, Controller::Strategy);
        self.go_to(self.history.current());
    }

    pub(crate) fn start_from(&mut self, position: Position) {
        self.visit(&position, None);
    }

    /// Goes to `target` by moves, if a line of play leads there through some of `waypoints`, which
    /// come nearest to the target first. Otherwise it starts from there.
    pub(crate) fn visit(&mut self, target: &Position, waypoints: Option<&[Position]>) {
        let visited = self.history.visit(&**self.evaluator.board(), target, waypoints);
        self.report = visited.err().map(|why| Err(why.into())).or(self.report.take());
        self.requests.clear();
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
            (self.studies, self.evaluating) = (Studies::default(), None);
            self.go_to(self.history.current());
        }
    }

    /// Takes in what the background has found, and sets it to work on what is missing.
    pub(crate) fn update(&mut self) {
        self.revise();
        self.rounds.refresh();
        let explained = self.studies.explanation.key().zip(self.studies.explanation.get().known());
        if let Some((&id, explanation)) = explained {
            self.history[id].evaluation.value.take_in(explanation.distance.clone());
        }
        self.players = self.players.or(match self.node().evaluation.value.winner.get() {
            Answer::Known(winner) => Some(Players::challenge(winner.opponent(), Controller::User)),
            Answer::OverBudget(_) => Some(Players::both(Controller::User)),
            Answer::Pending => None,
        });
        while let Some(arrival) = {
            let standing = (self.controller(), self.pause.as_ref());
            self.requests.next_arrival(&self.history, standing, &self.background)
        } {
            self.arrive(arrival);
        }
        self.evaluate();
    }

    fn arrive(&mut self, arrival: anyhow::Result<Arrival>) {
        match arrival {
            Ok(Arrival::Move(turn, by)) => {
                let side = self.turn().filter(|_| by == Controller::User);
                self.players = self.players.or(side.map(|side| Players::challenge(side, by)));
                self.history.play(turn, by);
                self.pause = None;
            }
            Ok(Arrival::Pause(pause)) => self.pause = Some(*pause),
            Ok(Arrival::Previous) => {
                self.history.previous().into_iter().for_each(|id| self.history.go_to(id));
                self.pause = None;
            }
            Err(error) => {
                self.report = Some(Err(error.context("The move was stopped")));
                self.requests.clear();
            }
        }
    }

    fn evaluate(&mut self) {
        let wants_all = self.baseline.is_some()
            || self.studies.shows_every_winner()
            || self.board().program().is_some_and(|it| it.has_blind_holes());
        let task = (self.history.current(), wants_all);
        if self.evaluating.as_ref().is_some_and(|(begun, _)| *begun == task) {
            return;
        }
        self.nearby = Nearby::new(self.game(), self.position());
        let (line, strategy) = (self.history.back_to_advice(), self.strategy);
        let (evaluator, baseline) = (Arc::clone(&self.evaluator), self.baseline.clone());
        let job = self.background.start(move |worker| {
            evaluator.evaluate(&line, strategy, worker);
            let both = [evaluator].into_iter().chain(baseline).filter(|_| wants_all);
            both.for_each(|evaluator| evaluator.find_winners(worker));
        });
        self.evaluating = Some((task, job));
    }

    /// Starts those of `wanted` that are not done or under way, and stops all others.
    pub(crate) fn study(&mut self, wanted: Vec<Study>) {
        if wanted.iter().any(Study::needs_rounds) {
            self.rounds.begin(&self.background);
        }
        let (id, turn) = (self.history.current(), self.node().turn.clone());
        let (machine, approximants) = (self.machine().cloned(), self.rounds.approximants());
        let memory = self.node().evaluation.advice.known().map(|advice| advice.memory.clone());
        let subject = Subject { id, turn, memory, machine, approximants, what_if: &self.what_if };
        self.studies.ask(wanted, self.evaluator.board(), &subject, &self.background);
        self.evaluate();
    }

    pub(crate) fn filled(&self) -> Option<&Synthesis> {
        self.studies.filled.get().known()?.as_ref().ok()
    }

    /// Changes are made in turn. [`Self::take_report`] tells when one is done.
    pub(crate) fn change(&mut self, change: Change) {
        self.revisions.push(change);
        self.revise();
    }

    /// Makes the edit that `NAME=VALUE` asks for.
    pub(crate) fn set_constant(&mut self, text: &str) -> anyhow::Result<()> {
        self.change(Change::Toggle(self.what_if.setting(&**self.board(), text)?));
        Ok(())
    }

    /// The change that is being made, and for how long it has been.
    pub(crate) fn revising(&self) -> Option<(&Change, Duration)> {
        self.revisions.running()
    }

    pub(crate) fn stop_revising(&mut self) {
        self.revisions = Revisions::default();
    }

    /// What the last change did, or why it or a move was refused, or why no copy can be kept.
    pub(crate) fn take_report(&mut self) -> Option<anyhow::Result<String>> {
        self.report.take().or_else(|| self.recovery.as_ref()?.take_error().map(Err))
    }

    fn revise(&mut self) {
        if let Some((change, done)) = self.revisions.take_done(&self.history, &self.background) {
            let is_reload = change == Change::Reload;
            self.origin.error.take_if(|_| is_reload);
            match done {
                Ok(Some(revision)) => self.adopt(revision, is_reload),
                Ok(None) => {}
                Err(error) if is_reload => self.origin.error = Some(error),
                Err(error) => self.report = Some(Err(error)),
            }
        }
        self.revisions.start_next(&self.what_if, &self.origin, &self.history, &self.background);
    }

    fn adopt(&mut self, revision: Revision, is_reload: bool) {
        let Revision { what_if, file, evaluator, mut history, mut report, .. } = revision;
        let ply = self.node().turn.ply();
        let reduction = self.rounds.approximants().reduction();
        let rounds = Rounds::new(Arc::clone(&evaluator.rules), reduction);
        let mut before = Some(std::mem::replace(&mut self.evaluator, evaluator));
        if is_reload || !self.what_if.is_edited() {
            std::mem::swap(&mut self.baseline, &mut before);
        }
        history.has_unsaved_comments = self.history.has_unsaved_comments;
        self.background.discard((
            before,
            self.baseline.take_if(|_| !is_reload && !what_if.is_edited()),
            std::mem::replace(&mut self.what_if, what_if),
            std::mem::replace(&mut self.history, history),
            std::mem::replace(&mut self.rounds, rounds),
            std::mem::take(&mut self.studies),
        ));
        (self.origin.file, self.evaluating) = (file, None);
        self.go_to(self.history.current());
        self.keep_a_copy();
        if let kept = self.node().turn.ply()
            && kept < ply
        {
            report += &format!(" The play keeps {kept} of its {}.", counted(ply, "move"));
        }
        self.report = Some(Ok(report));
    }

    /// `None` if the board is as it was opened.
    pub(crate) fn changes(&self) -> Option<Changes> {
        Some(self.evaluator.changes_since(self.baseline.as_ref()?))
    }

    pub(crate) fn has_changed(&self, x: NonTerminal) -> bool {
        let winners = self.baseline.as_ref().and_then(|it| self.evaluator.winners_of(x, it));
        matches!(winners, Some([Answer::Known(before), Answer::Known(now)]) if before != now)
    }

    pub(crate) fn comment(&mut self, comment: String) {
        self.history.set_comment(comment);
        self.keep_a_copy();
    }

    pub(crate) fn has_unsaved_comments(&self) -> bool {
        self.history.has_unsaved_comments
    }

    pub(crate) fn has_unsaved_edits(&self) -> bool {
        !self.what_if.is_saved()
    }

    /// Counts the comments and edits as saved, and lets go of the copy that would outlive a signal.
    pub(crate) fn discard_unsaved(&mut self) {
        self.history.has_unsaved_comments = false;
        self.what_if.mark_saved();
        self.keep_a_copy();
    }

    fn keep_a_copy(&self) {
        let Some(recovery) = &self.recovery else { return };
        if !self.has_unsaved_comments() && !self.has_unsaved_edits() {
            return recovery.clear();
        }
        let (played, script) = (self.origin.with_edits(&self.what_if), self.history.script());
        let shelved = self.history.shelved();
        recovery.keep(&self.background, move || saved_play::write(&played(), &script, &shelved));
    }

    pub(crate) fn save_play(&mut self, path: &Path) -> anyhow::Result<()> {
        let played = self.origin.played(&self.what_if, self.game());
        let text = saved_play::write(&played, &self.history.script(), &self.history.shelved())?;
        self.origin.write_play(path, text)?;
        self.discard_unsaved();
        Ok(())
    }

    /// Writes the board with its edits, and never over an existing file.
    pub(crate) fn save_game(&mut self, path: &Path) -> anyhow::Result<()> {
        format::write_new(path, self.board().text())?;
        self.what_if.mark_saved();
        self.keep_a_copy();
        Ok(())
    }

    /// Writes the program with its holes filled, and never over an existing file.
    pub(crate) fn save_filled(&self, path: &Path) -> anyhow::Result<()> {
        Ok(format::write_new(path, &self.filled().context("there is no filled program")?.text)?)
    }
}
