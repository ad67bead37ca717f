//! The language's state as a variable of the program.

use std::rc::Rc;

use indexmap::IndexMap;

use super::filling::{PHASE, Tracker, fresh_name};
use super::learn::{self, Answers, Sample, Scope};
use super::rule::{Term, Usage};
use crate::budget::{Budget, Exhausted};
use crate::game::Letter;
use crate::program::code::Op;
use crate::program::{Program, Standing, Type};

/// The states that emitted events lead to, numbered by their shortest words. One in which the
/// language is lost comes last, since most fillings never ask for it.
pub(super) struct Phases {
    /// Each with an earlier state and the event that leads from there to it.
    states: IndexMap<usize, (usize, usize)>,
    last_is_lost: bool,
}

impl Phases {
    /// `None` without a language.
    pub(super) fn new(program: &Program) -> Option<Self> {
        let (monitor, events) = (program.monitor.as_ref()?, emitted(program));
        let (mut states, mut done) = (IndexMap::from([(0, (0, 0))]), 0);
        while let Some((&state, _)) = states.get_index(done) {
            for event in 0..events {
                states.entry(monitor.after(state, Letter::new(event))).or_insert((state, event));
            }
            done += 1;
        }
        let is_lost = |&state: &usize| monitor.standing(state) == Standing::Lost;
        let lost = states.keys().position(is_lost).filter(|&lost| lost > 0);
        lost.inspect(|&lost| states.move_index(lost, done - 1));
        Some(Phases { states, last_is_lost: lost.is_some() })
    }

    pub(super) fn of(&self, state: usize) -> i64 {
        self.states.get_index_of(&state).expect("only emitted events change the state") as i64
    }

    pub(super) fn highest_not_lost(&self) -> i64 {
        self.states.len() as i64 - 1 - i64::from(self.last_is_lost)
    }

    /// The code that follows the events, for a filling that sees no phase above `highest`.
    pub(super) fn tracker(
        &self,
        program: &Program,
        highest: i64,
        budget: &Budget,
    ) -> Result<Tracker, Exhausted> {
        let monitor = program.monitor.as_ref().expect("phases come from a language");

        let mut scope = Scope::new(Answers::Numbers, vec![Term::number(1)]);
        let name = fresh_name(program, PHASE, &[]);
        scope.add(&name, Type::numbers(0, highest), None, Usage::default());
        let phase = scope.columns().next().expect("it has just been added");
        let any: Rc<[i64]> = (0..=highest).collect();
        let update = |event| {
            let sample = |(phase, &state)| {
                let next = self.of(monitor.after(state, Letter::new(event)));
                // Nothing reads the phase once the language is lost.
                let allowed = if next > highest { any.clone() } else { [next].into() };
                Sample { row: vec![phase], allowed }
            };
            let samples: Vec<_> = (0..=highest).zip(self.states.keys()).map(sample).collect();
            match samples.iter().all(|sample| sample.allows(phase.value(&sample.row))) {
                true => Ok(phase.clone().into()),
                false => learn::rule(&scope, &samples, budget),
            }
        };
        let updates = (0..emitted(program)).map(update).collect::<Result<_, _>>()?;
        let arrivals = self.states.values().skip(1).take(highest as usize);
        let arrivals = arrivals.map(|&(state, event)| (self.of(state) as usize, event)).collect();
        Ok(Tracker { arrivals, updates })
    }
}

/// How many of the program's events, which come first, it emits.
fn emitted(program: &Program) -> usize {
    let events = program.code.iter().filter_map(|instruction| match instruction.op {
        Op::Emit(event) => Some(event.index() + 1),
        _ => None,
    });
    events.max().unwrap_or(0)
}
