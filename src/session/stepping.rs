//! Stepping through the statements of a program between two moves.

use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::program::Machine;

const STEPS_PER_STATEMENT: usize = 32;
/// Over more statements than this, whole calls are skipped where that does not pass the goal.
const FAR: u64 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stride {
    Statement,
    /// A statement, with all that it calls.
    OverCall,
}

/// A program stopped at a statement, and the earlier stop against which changes are shown.
#[derive(Clone)]
pub(super) struct Pause {
    pub(super) machine: Machine,
    pub(super) before: Machine,
}

impl Pause {
    /// At the first statement on the way to `turn`.
    pub(super) fn first(turn: &Turn) -> Option<Pause> {
        let machine = turn.first_machine()?.clone();
        let previous = turn.earlier().next().and_then(|(earlier, _)| earlier.machine().cloned());
        Some(Pause { before: previous.unwrap_or_else(|| machine.clone()), machine })
    }

    pub(super) fn after(
        now: &Machine,
        stride: Stride,
        budget: &Budget,
    ) -> Result<Pause, Exhausted> {
        let mut machine = now.clone();
        match stride {
            Stride::Statement => machine.step_within(&mut budget.meter())?,
            Stride::OverCall => machine.step_over(budget)?,
        }
        Ok(Pause { machine, before: now.clone() })
    }

    /// The last pause from this one on that lies a stride before `now`. A machine only runs
    /// forwards, so it is run again up to there.
    pub(super) fn last_before(
        &self,
        now: &Machine,
        stride: Stride,
        budget: &Budget,
    ) -> Result<Option<Pause>, Exhausted> {
        let (mut pause, mut meter, mut last) = (self.clone(), budget.meter(), None);
        let steps = now.steps();
        // The count stops at its greatest value, and then tells no statement from another.
        while pause.machine.steps() < steps && steps < u64::MAX {
            meter.spend(STEPS_PER_STATEMENT)?;
            let mut next = pause.machine.clone();
            let mut over = (steps - next.steps() > FAR).then(|| next.clone());
            over.iter_mut().try_for_each(|over| over.step_over(budget))?;
            match over.filter(|over| over.steps() < steps) {
                Some(over) => next = over,
                None => next.step_within(&mut meter)?,
            }
            let is_shallow = stride == Stride::Statement || pause.machine.depth() <= now.depth();
            let reached = Pause { machine: next, before: pause.machine.clone() };
            let passed = std::mem::replace(&mut pause, reached);
            last = if is_shallow { Some(passed) } else { last };
        }
        Ok(last)
    }
}
