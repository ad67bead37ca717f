//! Making moves, and stepping through the statements of a program between them.
//!
//! What the user asks for waits in a queue until it can be done: the strategy may not know its move
//! yet, and a program may have far to run.

use std::sync::Arc;

use super::background::Errand;
use super::stage::Stage;
use super::{Answer, Controller, NodeId, Players, Session};
use crate::budget::{Budget, Exhausted};
use crate::game::Game;
use crate::program::{Machine, Status};

/// The effort that fits in a frame. What takes more is done in the background.
const AT_ONCE: u64 = 1 << 16;
const STEPS_PER_STATEMENT: usize = 32;
/// Over more statements than this, whole calls are skipped where that does not pass the goal.
const FAR: u64 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stride {
    Statement,
    /// A statement, with all that it calls.
    OverCall,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wish {
    /// The user's move.
    Move(usize),
    /// A move of the strategy's, or of chance.
    Step,
    /// To the first statement after the last move.
    Rewind,
    /// These stay between two moves.
    Forward(Stride),
    Back(Stride),
}

/// A moment of a program, and the one from which what changed is told.
#[derive(Clone)]
pub(super) struct Moment {
    machine: Machine,
    before: Machine,
}

/// Where a wish leads.
pub(super) enum Arrival {
    Move(usize, Controller, Stage),
    Moment(Moment),
    /// The choice before.
    Previous,
}

type Work = Box<dyn Fn(&Budget) -> Result<Arrival, Exhausted> + Send>;

impl Session {
    pub(crate) fn wish(&mut self, wish: Wish) {
        self.waiting.push_back(wish);
    }

    pub(crate) fn is_waiting(&self) -> bool {
        !self.waiting.is_empty() || self.is_running()
    }

    /// Whether a program is on its way to where the user wants it.
    pub(crate) fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub(crate) fn stop_waiting(&mut self) {
        self.waiting.clear();
        self.running = None;
    }

    pub(crate) fn go_to(&mut self, id: NodeId) {
        self.history.go_to(id);
        self.moment = None;
        self.stop_waiting();
    }

    /// The program as it stands; `None` in any other game.
    pub(crate) fn machine(&self) -> Option<&Machine> {
        let stretch = self.node().stage.stretch.as_ref()?;
        Some(self.moment.as_ref().map_or(stretch.last(), |moment| &moment.machine))
    }

    /// The program before the last step, or at the last choice.
    pub(crate) fn machine_before(&self) -> Option<&Machine> {
        let stretch = self.node().stage.stretch.as_ref()?;
        let previous =
            self.history.previous().and_then(|id| self.history[id].stage.stretch.as_ref());
        let at_choice = previous.map_or(&stretch.first, |previous| previous.last());
        Some(self.moment.as_ref().map_or(at_choice, |moment| &moment.before))
    }

    /// Whether a program stands at a statement that is neither a choice nor its end.
    pub(crate) fn is_between_moves(&self) -> bool {
        self.machine().is_some_and(|machine| matches!(machine.status(), Status::Running))
    }

    /// Whether there is no earlier move, and no earlier statement.
    pub(crate) fn is_at_the_start(&self) -> bool {
        self.history.previous().is_none() && self.machine().is_none_or(|it| it.steps() == 0)
    }

    pub(super) fn grant_wishes(&mut self) {
        if let Some(running) = &self.running {
            let Some(arrival) = running.take() else { return };
            self.running = None;
            match arrival {
                Ok(arrival) => self.arrive(arrival),
                Err(error) => self.fail(error),
            }
        }
        while let Some(&wish) = self.waiting.front() {
            let is_advised =
                wish == Wish::Step && self.controller().is_some_and(|it| it != Controller::Random);
            if is_advised && self.node().evaluation.advice.is_pending() {
                return;
            }
            let Some(work) = self.work_for(wish) else { return self.stop_waiting() };
            self.waiting.pop_front();
            match work(&Budget::new().with_steps(AT_ONCE)) {
                Ok(arrival) => self.arrive(arrival),
                Err(_) => {
                    let errand: Errand<_> = self.background.errand(move |it| Ok(work(it)?));
                    return self.running = Some(errand);
                }
            }
        }
    }

    fn fail(&mut self, error: anyhow::Error) {
        self.report = Some(Err(error.context("The program was stopped")));
        self.stop_waiting();
    }

    /// `None` if the wish cannot be granted here.
    fn work_for(&mut self, wish: Wish) -> Option<Work> {
        let (rule, controller) = match wish {
            Wish::Move(_) | Wish::Step => self.choice_for(wish)?,
            _ => return self.stepping_for(wish),
        };
        let known = self.history.played(rule).map(|id| self.history[id].stage.clone());
        let (game, stage): (Arc<Game>, _) = (self.shared_game(), self.node().stage.clone());
        Some(Box::new(move |budget| {
            let stage = known.clone().map_or_else(|| stage.after(&game, rule, budget), Ok)?;
            Ok(Arrival::Move(rule, controller, stage))
        }))
    }

    fn choice_for(&mut self, wish: Wish) -> Option<(usize, Controller)> {
        let (turn, count) = (self.turn()?, self.move_count());
        match (wish, self.controller()?, self.node().evaluation.advice.get()) {
            (Wish::Move(rule), Controller::User, _) if rule < count => {
                self.players.get_or_insert(Players::challenge(turn, Controller::User));
                Some((rule, Controller::User))
            }
            (Wish::Step, Controller::Random, _) => {
                Some((self.chance.u64(..count as u64) as usize, Controller::Random))
            }
            (Wish::Step, _, Answer::Known(advice)) => advice.rule.zip(Some(Controller::Strategy)),
            _ => None,
        }
    }

    fn stepping_for(&self, wish: Wish) -> Option<Work> {
        let first = self.node().stage.stretch.as_ref()?.first.clone();
        let now = self.machine()?.clone();
        let previous =
            self.history.previous().and_then(|id| self.history[id].stage.stretch.as_ref());
        let has_previous = previous.is_some();
        let before = previous.map_or(&first, |stretch| stretch.last()).clone();
        let opening = Moment { machine: first, before };
        Some(Box::new(move |budget| match wish {
            Wish::Forward(stride) => {
                let mut machine = now.clone();
                match stride {
                    Stride::Statement => machine.step(),
                    Stride::OverCall => machine.step_over(budget)?,
                }
                Ok(Arrival::Moment(Moment { machine, before: now.clone() }))
            }
            Wish::Back(stride) => {
                let deepest = if stride == Stride::OverCall { now.depth() } else { usize::MAX };
                Ok(match opening.last_before(now.steps(), deepest, budget)? {
                    Some(moment) => Arrival::Moment(moment),
                    None if has_previous => Arrival::Previous,
                    None => Arrival::Moment(opening.clone()),
                })
            }
            _ => Ok(Arrival::Moment(opening.clone())),
        }))
    }

    fn arrive(&mut self, arrival: Arrival) {
        self.moment = None;
        match arrival {
            Arrival::Move(rule, by, stage) => {
                self.history.play(&self.analysis.game, rule, stage, by)
            }
            Arrival::Moment(moment) => self.moment = Some(moment),
            Arrival::Previous => {
                self.history.previous().into_iter().for_each(|id| self.history.go_to(id))
            }
        }
    }
}

impl Moment {
    /// The last moment from this one on that has run fewer than `steps` statements and is no deeper
    /// than `deepest`. A machine only runs forwards, so it is run again up to there.
    fn last_before(
        &self,
        steps: u64,
        deepest: usize,
        budget: &Budget,
    ) -> Result<Option<Moment>, Exhausted> {
        let (mut moment, mut meter, mut last) = (self.clone(), budget.meter(), None);
        // The count stops at its greatest value, and then tells no moment from another.
        while moment.machine.steps() < steps && steps < u64::MAX {
            meter.spend(STEPS_PER_STATEMENT)?;
            let mut next = moment.machine.clone();
            let mut over = (steps - next.steps() > FAR).then(|| next.clone());
            over.iter_mut().try_for_each(|over| over.step_over(budget))?;
            match over.filter(|over| over.steps() < steps) {
                Some(over) => next = over,
                None => next.step(),
            }
            let is_shallow = moment.machine.depth() <= deepest;
            let reached = Moment { machine: next, before: moment.machine.clone() };
            let passed = std::mem::replace(&mut moment, reached);
            last = if is_shallow { Some(passed) } else { last };
        }
        Ok(last)
    }
}
