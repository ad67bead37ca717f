//! Follows `ensure` along a move, and gives the move its priority.
//!
//! A moment has the automaton's priority, raised by two. A move without a moment has 0 or 1: a play
//! that only makes such moves is `idle` for ever, and 0 says that prover wins by that.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::key::{push_index, take_index};
use super::moves::{Priority, Trace, winner_by};
use crate::budget::{Exhausted, Meter};
use crate::game::Player;
use crate::game::ensure::{Ensure, Event, Moment};
use crate::omega::{GoalState, Owed, ParityAutomaton};

pub(crate) const LOWEST_OF_A_MOMENT: Priority = 2;

/// The conditions that hold, by their number in [`Goal::valuations`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Valuation(u32);

impl Valuation {
    /// There are no conditions, or their values will not be read.
    pub(super) const NONE: Valuation = Valuation(0);
}

/// The automaton, with the steps that it has been asked for.
pub(super) struct Goal {
    pub(super) automaton: ParityAutomaton,
    valuations: IndexSet<FixedBitSet, FxBuildHasher>,
    steps: FxHashMap<(GoalState, Valuation, Event), (GoalState, Priority)>,
    /// Who wins if `ended` or `idle` follows for ever.
    winners: FxHashMap<(GoalState, Valuation, Event), Player>,
}

/// All steppers of an arena share one, so that they number the states alike.
#[derive(Clone)]
pub(super) struct SharedGoal(Arc<Mutex<Goal>>);

impl SharedGoal {
    pub(super) fn new(ensure: &Arc<Ensure>) -> Self {
        SharedGoal(Arc::new(Mutex::new(Goal {
            automaton: ParityAutomaton::new(ensure.clone()),
            valuations: IndexSet::from_iter([FixedBitSet::new()]),
            steps: FxHashMap::default(),
            winners: FxHashMap::default(),
        })))
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Goal> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Goal {
    fn step(
        &mut self,
        key: (GoalState, Valuation, Event),
        meter: &mut Meter,
    ) -> Result<(GoalState, Priority), Exhausted> {
        meter.spend(8)?;
        if let Some(&known) = self.steps.get(&key) {
            return Ok(known);
        }
        let step = self.automaton.step(key.0, &self.moment(key.1, key.2), meter)?;
        meter.make_room(&self.steps)?;
        Ok(*self.steps.entry(key).or_insert(step))
    }

    fn moment(&self, valuation: Valuation, event: Event) -> Moment {
        Moment { event, conditions: self.valuations[valuation.0 as usize].clone() }
    }
}

/// A step of the automaton, with the automaton's own priority.
pub(crate) struct GoalStep {
    pub(crate) from: GoalState,
    pub(crate) moment: Moment,
    pub(crate) to: GoalState,
    pub(crate) priority: Priority,
}

/// All that the goal remembers of a trace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Past {
    state: usize,
    /// Of the last moment.
    pub(super) valuation: Valuation,
}

impl Past {
    fn state(self) -> GoalState {
        GoalState::new(self.state)
    }
}

/// Without a goal every priority is 0, so prover wins every endless play.
pub(crate) struct Tracker {
    goal: Option<SharedGoal>,
    pub(super) past: Past,
    /// The highest of the moments since it was last reset, or 0.
    pub(super) priority: Priority,
    /// The same, for a run that is watched for a repetition.
    pub(super) since_anchor: Priority,
    pub(super) trace: Option<Trace>,
}

impl Tracker {
    pub(super) fn new(goal: Option<SharedGoal>) -> Self {
        Tracker { goal, past: Past::default(), priority: 0, since_anchor: 0, trace: None }
    }

    pub(super) fn start(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        if let Some(goal) = &self.goal {
            let state = goal.lock().automaton.initial(meter)?.index();
            self.past = Past { state, valuation: Valuation::NONE };
        }
        Ok(())
    }

    /// Those that the moves in this arena have made so far, in order of their states.
    pub(crate) fn steps(&self) -> Vec<GoalStep> {
        let Some(goal) = self.goal.as_ref().map(SharedGoal::lock) else { return Vec::new() };
        let mut steps = Vec::from_iter(goal.steps.iter().map(|(&key, &step)| (key, step)));
        steps.sort_unstable_by_key(|&((from, valuation, event), _)| (from, event, valuation.0));
        let step = |((from, valuation, event), (to, priority))| GoalStep {
            from,
            moment: goal.moment(valuation, event),
            to,
            priority,
        };
        steps.into_iter().map(step).collect()
    }

    pub(crate) fn owed(&self, state: GoalState) -> Vec<Owed> {
        self.goal.as_ref().map_or(Vec::new(), |goal| goal.lock().automaton.owed(state))
    }

    /// The automaton's priority for that of a move, unless the move has no moment.
    pub(crate) fn of_a_moment(&self, priority: Priority) -> Option<Priority> {
        priority.checked_sub(LOWEST_OF_A_MOMENT)
    }

    pub(crate) fn state(&self) -> Option<GoalState> {
        self.goal.as_ref().map(|_| self.past.state())
    }

    /// The player for whom the goal is settled, whatever follows.
    #[inline]
    pub(super) fn decided(&self) -> Option<Player> {
        self.goal.as_ref()?.lock().automaton.decided(self.past.state())
    }

    #[inline]
    pub(super) fn write(&self, key: &mut Vec<u8>) {
        if self.goal.is_some() {
            push_index(key, self.past.state);
            push_index(key, self.past.valuation.0 as usize);
        }
    }

    #[inline]
    pub(super) fn read(&mut self, key: &mut &[u8]) {
        if self.goal.is_some() {
            let state = take_index(key);
            self.past = Past { state, valuation: Valuation(take_index(key) as u32) };
        }
    }

    pub(super) fn number(&self, conditions: &FixedBitSet) -> Valuation {
        let Some(goal) = &self.goal else { return Valuation::NONE };
        let valuations = &mut goal.lock().valuations;
        let known = valuations.get_index_of(conditions);
        Valuation(known.unwrap_or_else(|| valuations.insert_full(conditions.clone()).0) as u32)
    }

    /// Adds a moment, with the conditions of [`Past::valuation`].
    #[inline]
    pub(super) fn observe(&mut self, event: Event, meter: &mut Meter) -> Result<(), Exhausted> {
        self.record(event, meter)?;
        let Some(goal) = &self.goal else { return Ok(()) };
        let (state, priority) =
            goal.lock().step((self.past.state(), self.past.valuation, event), meter)?;
        self.past.state = state.index();
        self.raise(LOWEST_OF_A_MOMENT + priority);
        Ok(())
    }

    pub(super) fn raise(&mut self, priority: Priority) {
        (self.priority, self.since_anchor) =
            (self.priority.max(priority), self.since_anchor.max(priority));
    }

    #[inline]
    fn record(&mut self, event: Event, meter: &mut Meter) -> Result<(), Exhausted> {
        let Some(trace) = &mut self.trace else { return Ok(()) };
        let goal = self.goal.as_ref().map(SharedGoal::lock);
        trace.moments.push(goal.map_or(event.into(), |it| it.moment(self.past.valuation, event)));
        meter.spend(size_of::<Moment>())
    }

    /// How many moments have been recorded.
    pub(super) fn recorded(&self) -> usize {
        self.trace.as_ref().map_or(0, |trace| trace.moments.len())
    }

    /// Who wins if `event` follows for ever.
    fn winner_with(&self, event: Event, meter: &mut Meter) -> Result<Player, Exhausted> {
        let Some(goal) = &self.goal else { return Ok(Player::Prover) };
        let (goal, key) = (&mut *goal.lock(), (self.past.state(), self.past.valuation, event));
        if let Some(&known) = goal.winners.get(&key) {
            return Ok(known);
        }
        let holds = goal.automaton.accepts_forever(key.0, &goal.moment(key.1, event), meter)?;
        meter.make_room(&goal.winners)?;
        Ok(*goal.winners.entry(key).or_insert(if holds { Player::Prover } else { Player::Refuter }))
    }

    /// Gives a move without a moment its priority.
    #[inline]
    pub(super) fn finish_move(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        if self.goal.is_some() && self.priority < LOWEST_OF_A_MOMENT {
            self.priority =
                Priority::from(self.winner_with(Event::Idle, meter)? == Player::Refuter);
        }
        Ok(())
    }

    /// Ends the play. `verdict` is the winner whatever the goal says, if there is one.
    pub(super) fn end(
        &mut self,
        verdict: Option<Player>,
        meter: &mut Meter,
    ) -> Result<Player, Exhausted> {
        self.repeat(self.recorded(), Event::Ended, meter)?;
        verdict.map_or_else(|| self.winner_with(Event::Ended, meter), Ok)
    }

    /// The play repeats for ever what it has done since `recorded` moments, with this priority.
    pub(super) fn go_on_for_ever(
        &mut self,
        recorded: usize,
        priority: Priority,
        meter: &mut Meter,
    ) -> Result<Player, Exhausted> {
        self.repeat(recorded, Event::Idle, meter)?;
        match priority {
            LOWEST_OF_A_MOMENT.. => Ok(winner_by(priority)),
            _ => self.winner_with(Event::Idle, meter),
        }
    }

    fn repeat(&mut self, from: usize, filler: Event, meter: &mut Meter) -> Result<(), Exhausted> {
        if from == self.recorded() {
            self.record(filler, meter)?;
        }
        self.trace.iter_mut().for_each(|trace| trace.repeats_from = Some(from));
        Ok(())
    }
}
