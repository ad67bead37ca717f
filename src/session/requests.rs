//! The moves and steps that the user has asked for. They wait in a queue until they can be made: the
//! strategy may not know its move yet, and a program may have far to run.

use std::collections::VecDeque;

use super::background::{Background, Task};
use super::history::History;
use super::players::Controller;
use super::stepping::{Pause, Stride};
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::program::Machine;

/// The effort that fits in a frame. What takes more is done in the background.
const AT_ONCE: u64 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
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

/// Where a request leads.
pub(super) enum Arrival {
    Move(Turn, Controller),
    Pause(Box<Pause>),
    /// The choice before.
    Previous,
}

type Work = Box<dyn Fn(&Budget) -> Result<Arrival, Exhausted> + Send>;

pub(super) struct Requests {
    waiting: VecDeque<Request>,
    running: Option<Task<Arrival>>,
    chance: fastrand::Rng,
}

impl Requests {
    pub(super) fn new(seed: u64) -> Self {
        Requests { waiting: VecDeque::new(), running: None, chance: fastrand::Rng::with_seed(seed) }
    }

    pub(super) fn push(&mut self, request: Request) {
        self.waiting.push_back(request);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.waiting.is_empty() && self.running.is_none()
    }

    pub(super) fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub(super) fn clear(&mut self) {
        self.waiting.clear();
        self.running = None;
    }

    /// Where the next request leads, if that is known by now. `controller` has the move, if there is
    /// one. A request that makes no sense here drops the rest too.
    pub(super) fn next_arrival(
        &mut self,
        history: &History,
        (controller, pause): (Option<Controller>, Option<&Pause>),
        background: &Background,
    ) -> Option<anyhow::Result<Arrival>> {
        if let Some(running) = &self.running {
            return running.take().inspect(|_| self.running = None);
        }
        let (&request, node) = (self.waiting.front()?, &history[history.current()]);
        let (count, advice) = (node.turn.option_count(), &node.evaluation.advice);
        let work = match (request, controller) {
            (Request::Move(option), Some(by @ Controller::User)) if option < count => {
                Some(moving(history, option, by))
            }
            (Request::Step, Some(by @ Controller::Random)) => {
                Some(moving(history, self.chance.u64(..count as u64) as usize, by))
            }
            (Request::Step, Some(_)) if advice.is_pending() => return None,
            (Request::Step, Some(_)) => (advice.known().and_then(|advice| advice.option()))
                .map(|option| moving(history, option, Controller::Strategy)),
            (Request::Move(_) | Request::Step, _) => None,
            _ => stepping(request, &node.turn, pause.map(|pause| &pause.machine)),
        };
        let Some(work) = work else {
            self.clear();
            return None;
        };
        self.waiting.pop_front();
        let at_once = work(&Budget::new().with_steps(AT_ONCE)).ok();
        self.running = at_once.is_none().then(|| background.task(move |budget| Ok(work(budget)?)));
        at_once.map(Ok)
    }
}

fn moving(history: &History, option: usize, by: Controller) -> Work {
    let known = history.played(option).map(|id| history[id].turn.clone());
    let turn = history[history.current()].turn.clone();
    Box::new(move |budget| {
        Ok(Arrival::Move(known.clone().map_or_else(|| turn.after(option, budget), Ok)?, by))
    })
}

fn stepping(request: Request, turn: &Turn, paused: Option<&Machine>) -> Option<Work> {
    let (first, now) = (Pause::first(turn)?, paused.or(turn.machine())?.clone());
    let has_previous = turn.ply() > 0;
    Some(Box::new(move |budget| {
        Ok(match request {
            Request::Forward(stride) => Arrival::Pause(Pause::after(&now, stride, budget)?.into()),
            Request::Back(stride) => match first.last_before(&now, stride, budget)? {
                None if has_previous => Arrival::Previous,
                pause => Arrival::Pause(pause.unwrap_or_else(|| first.clone()).into()),
            },
            _ => Arrival::Pause(first.clone().into()),
        })
    }))
}
