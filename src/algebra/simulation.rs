//! Boxes modulo forward simulation.
//!
//! If `q` simulates `r`, then `q` accepts every word that `r` does, and a step into `q` may as well
//! lead into `r` too. With all those steps added, plain inclusion between boxes is subsumption up
//! to simulation, and boxes that subsume each other are equal.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::{Block, Generators};
use crate::budget::{Exhausted, Meter};
use crate::game::{Automaton, Game, Letter, State, StateSet};

pub(crate) struct Simulation {
    /// For each state, one state of each class that it simulates. Useless states simulate none.
    below: Vec<FixedBitSet>,
}

impl Simulation {
    pub(crate) fn of(game: &Game, meter: &mut Meter) -> Result<Self, Exhausted> {
        let count = game.automaton.state_count();
        meter.budget().reserve(count * count / 4)?;
        // Simulation compares steps letter by letter, so it spells wildcards out.
        meter.spend(count * count / 32 + count * game.grammar.letters().len())?;
        let predecessors = game.automaton.predecessors();
        let useful = useful_states(&game.automaton, &predecessors);
        let above = simulating_states(game, &predecessors, &useful, meter)?;
        let mut below = vec![FixedBitSet::with_capacity(count); count];
        for q in useful.ones() {
            meter.spend(count)?;
            if above[q].ones().find(|&r| above[r].contains(q)) == Some(q) {
                above[q].ones().for_each(|r| below[r].insert(q));
            }
        }
        Ok(Simulation { below })
    }

    /// What `states` simulate, in ascending order.
    fn closure(&self, states: impl Iterator<Item = State>) -> impl Iterator<Item = State> {
        let mut closure = FixedBitSet::with_capacity(self.below.len());
        states.for_each(|q| closure.union_with(&self.below[q.index()]));
        closure.into_ones().map(State::new)
    }

    pub(crate) fn start(&self, automaton: &Automaton) -> StateSet {
        StateSet::from_iter(self.closure(automaton.start().iter()))
    }

    pub(crate) fn generators(
        &self,
        game: &Game,
        meter: &mut Meter,
    ) -> Result<Generators, Exhausted> {
        let (mut identity, mut letters) =
            (Vec::new(), vec![Vec::new(); game.grammar.letters().len()]);
        for source in game.automaton.states().filter(|q| self.below[q.index()].contains(q.index()))
        {
            let row = |targets: &mut dyn Iterator<Item = State>| {
                Block::pack(self.closure(targets).map(|target| (source, target)))
            };
            identity.extend(row(&mut std::iter::once(source)));
            for steps in game.automaton.steps(source).chunk_by(|a, b| a.0 == b.0) {
                meter.spend(self.below.len() + steps.len() * self.below.len() / 64)?;
                letters[steps[0].0.index()].extend(row(&mut steps.iter().map(|step| step.1)));
            }
        }
        Ok(Generators::new(identity, letters))
    }
}

/// The states on some accepting run.
fn useful_states(automaton: &Automaton, predecessors: &[Vec<(Letter, State)>]) -> FixedBitSet {
    let search = |first: &StateSet, forwards: bool| {
        let mut seen = FixedBitSet::with_capacity(predecessors.len());
        let mut pending: Vec<_> = first.iter().collect();
        while let Some(q) = pending.pop() {
            if !seen.put(q.index()) {
                let steps =
                    if forwards { automaton.steps(q) } else { (&predecessors[q.index()]).into() };
                pending.extend(steps.iter().map(|step| step.1));
            }
        }
        seen
    };
    &search(automaton.start(), true) & &search(automaton.accepting(), false)
}

/// For each useful state, the useful states that simulate it: a greatest fixed point.
fn simulating_states(
    game: &Game,
    predecessors: &[Vec<(Letter, State)>],
    useful: &FixedBitSet,
    meter: &mut Meter,
) -> Result<Vec<FixedBitSet>, Exhausted> {
    let automaton = &game.automaton;
    let steps_of = automaton.steps_by_letter();
    let mut accepting = useful.clone();
    automaton
        .states()
        .filter(|&q| !automaton.accepting().contains(q))
        .for_each(|q| accepting.remove(q.index()));
    let candidates = |q| if accepting.contains(q) { &accepting } else { useful };
    let mut above: Vec<_> = (0..useful.len()).map(|q| candidates(q).clone()).collect();
    let (mut queue, mut is_queued) = (VecDeque::from_iter(useful.ones()), useful.clone());
    while let Some(target) = queue.pop_front() {
        is_queued.remove(target);
        for steps in predecessors[target].chunk_by(|a, b| a.0 == b.0) {
            let rivals = &steps_of[steps[0].0.index()];
            meter.spend(rivals.len() + steps.len() * useful.len() / 32)?;
            let mut can_follow = FixedBitSet::with_capacity(useful.len());
            can_follow.extend(
                rivals
                    .iter()
                    .filter(|step| above[target].contains(step.1.index()))
                    .map(|step| step.0.index()),
            );
            for source in steps.iter().map(|step| step.1.index()).filter(|&q| useful.contains(q)) {
                if !above[source].is_subset(&can_follow) {
                    above[source].intersect_with(&can_follow);
                    queue.extend((!is_queued.put(source)).then_some(source));
                }
            }
        }
    }
    Ok(above)
}
