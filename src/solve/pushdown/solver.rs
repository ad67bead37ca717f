//! Runs the searches in turns, until one of them knows the winner.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::claims::Claims;
use super::graph::{Graph, Node};
use super::safety::SafetySearch;
use super::search::{Construction, Question, Search};
use super::stacks::Stacks;
use crate::arena::{Arena, Configuration, Nesting};
use crate::budget::{Budget, Exhausted, Meter};
use crate::certificate::Controller;
use crate::game::Player;

/// The lanes get this effort first: what they decide, they can also play.
const BEFORE_SAFETY_SEARCH: u64 = 1 << 20;

/// From this size on, a graph leaves out what could only make a win shorter.
const LARGE: usize = 1 << 17;

/// One way to stand for the game by a finite one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    /// It decides every game without recursion, and finds near wins in any.
    ExactStacks,
    /// It is quick, and decides most recursive games.
    SharedStacks,
    /// It decides every game.
    Claims,
    /// As shared stacks, but it treats a game as large and every choice as wide.
    #[cfg(test)]
    WithShortcuts,
}

struct Lane {
    search: Search,
    /// Its part of the work, relative to the other lanes.
    share: u64,
    /// The last one, so that asking again after the budget ran out loses nothing.
    question: Option<Question>,
    cannot_decide_it: bool,
    /// On all questions, so that a lane that never helps is not tried anew at each move of a play.
    steps: u64,
}

/// Decides configurations of one arena, and remembers what it has found. Clones share that.
#[derive(Clone)]
pub(crate) struct Solver {
    arena: Arena,
    methods: Arc<[(Method, u64)]>,
    lanes: Arc<Mutex<Vec<Lane>>>,
    safety: Arc<Mutex<Option<SafetySearch>>>,
}

impl Solver {
    pub(crate) fn new(arena: Arena) -> Self {
        let methods: &[_] = match arena.nesting() {
            Nesting::None => &[(Method::ExactStacks, 1)],
            Nesting::FewStacks | Nesting::ManyStacks => {
                &[(Method::ExactStacks, 8), (Method::Claims, 1)]
            }
            Nesting::Recursive => {
                &[(Method::SharedStacks, 24), (Method::Claims, 8), (Method::ExactStacks, 1)]
            }
        };
        Solver::with_methods(arena, methods)
    }

    /// Each with its share of the work.
    pub(super) fn with_methods(arena: Arena, methods: &[(Method, u64)]) -> Self {
        Solver { arena, methods: methods.into(), lanes: Arc::default(), safety: Arc::default() }
    }

    pub(crate) fn arena(&self) -> &Arena {
        &self.arena
    }

    pub(crate) fn winner(&self, at: &Configuration, budget: &Budget) -> Result<Player, Exhausted> {
        if let Some(winner) = at.outcome() {
            return Ok(winner);
        }
        let is_safety = !self.arena.has_goal()
            && !self.arena.has_choice(Player::Prover)
            && self.arena.nesting() <= Nesting::FewStacks;
        if !is_safety {
            return self.by_lanes(at, budget);
        }
        let mut safety = self.safety.lock().unwrap_or_else(PoisonError::into_inner);
        if !safety.as_ref().is_some_and(|search| search.covers(at)) {
            if let Some(winner) =
                budget.attempt(BEFORE_SAFETY_SEARCH, |part| self.by_lanes(at, part))?
            {
                return Ok(winner);
            }
            *safety = Some(SafetySearch::new(&self.arena, at));
        }
        let outcome = safety.as_mut().expect("it covers the question").winner(budget);
        if let Err(Exhausted::Memory(_)) = outcome {
            // The search in depth may still find a fault that is far away.
            *safety = None;
            return self.by_lanes(at, budget);
        }
        outcome
    }

    fn by_lanes(&self, at: &Configuration, budget: &Budget) -> Result<Player, Exhausted> {
        let mut lanes = self.lanes();
        let (search, root) = decide(&mut lanes, at, &mut budget.meter())?;
        Ok(search.graph.winner(root).expect("it is decided"))
    }

    /// The winner's strategy from `at`.
    pub(crate) fn controller(
        &self,
        at: &Configuration,
        budget: &Budget,
    ) -> Result<Controller, Exhausted> {
        let winner = self.winner(at, budget)?;
        if at.outcome().is_some() || !self.arena.has_choice(winner) {
            return Ok(Controller::free(winner));
        }
        let (mut lanes, meter) = (self.lanes(), &mut budget.meter());
        let (search, root) = decide(&mut lanes, at, meter)?;
        search.shorten(root, meter)?;
        search.construction.controller(&search.graph, root, at, meter)
    }

    fn lanes(&self) -> MutexGuard<'_, Vec<Lane>> {
        let mut lanes = self.lanes.lock().unwrap_or_else(PoisonError::into_inner);
        if lanes.is_empty() {
            lanes.extend(self.methods.iter().map(|&(method, share)| {
                let construction: Box<dyn Construction> = match method {
                    Method::ExactStacks => Box::new(Stacks::new(&self.arena, false, LARGE)),
                    Method::SharedStacks => Box::new(Stacks::new(&self.arena, true, LARGE)),
                    #[cfg(test)]
                    Method::WithShortcuts => Box::new(Stacks::new(&self.arena, true, 0)),
                    Method::Claims => Box::new(Claims::new(self.arena.stepper())),
                };
                Lane {
                    search: Search { graph: Graph::default(), construction },
                    share,
                    question: None,
                    cannot_decide_it: false,
                    steps: 0,
                }
            }));
        }
        lanes
    }
}

/// The search that knows the winner of `at`, and its node for that.
fn decide<'a>(
    lanes: &'a mut Vec<Lane>,
    at: &Configuration,
    meter: &mut Meter,
) -> Result<(&'a mut Search, Node), Exhausted> {
    for lane in lanes.iter_mut() {
        let question = lane.search.ask(at, meter)?;
        if lane.question.as_ref().is_none_or(|last| last.root != question.root) {
            (lane.question, lane.cannot_decide_it) = (Some(question), false);
        }
    }
    loop {
        let decided_root = |lane: &Lane| {
            Some(lane.question.as_ref()?.root)
                .filter(|&root| lane.search.graph.winner(root).is_some())
        };
        if let Some((index, root)) =
            lanes.iter().enumerate().find_map(|(index, lane)| Some((index, decided_root(lane)?)))
        {
            return Ok((&mut lanes[index].search, root));
        }
        let waiting = lanes
            .iter()
            .enumerate()
            .filter(|(_, lane)| !lane.cannot_decide_it)
            .map(|(index, lane)| (lane.steps / lane.share, index));
        let Some((_, index)) = waiting.min() else {
            // The lanes that could have decided it were given up for lack of memory.
            lanes.clear();
            return Err(meter.budget().lack_of_memory());
        };
        let (lane, before) = (&mut lanes[index], meter.steps());
        let outcome = lane.search.round(lane.question.as_mut().expect("it was asked"), meter);
        lane.steps += 1 + (meter.steps() - before);
        lane.cannot_decide_it = outcome == Ok(false);
        match outcome {
            Err(Exhausted::Memory(_)) => {
                let largest =
                    (0..lanes.len()).max_by_key(|&index| lanes[index].search.graph.size());
                lanes.remove(largest.expect("one has just run"));
            }
            outcome => _ = outcome?,
        }
    }
}
