//! Which positions can be reached.
//!
//! A call returns to its own caller, so the search keeps the exits of each *context*: a function
//! with its arguments and the state that it was called in. That is exact, but quadratic where most
//! entries lead to most exits. Such a function's contexts are then merged, which at worst adds
//! positions that no play reaches, and never changes a winner.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::space::{Builder, Node, Space};
use super::step::{Outcome, Place, Stop};
use crate::game::State;

/// Contexts are merged when the visits that they cause pass these many for each edge, and the slack.
const VISITS_PER_EDGE: usize = 6;
const SLACK: usize = 100_000;
const STEPS_PER_VISIT: usize = 16;

/// What tells the contexts of a function apart.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grain {
    ArgumentsAndState,
    Arguments,
    Nothing,
}

/// A function with the entry and the state, as far as its grain keeps them. `None` is the play.
type Key = Option<(usize, Option<Place>, Option<State>)>;

#[derive(Default)]
struct Context {
    exits: IndexSet<State, FxBuildHasher>,
    /// Each with the place where it goes on.
    callers: IndexSet<(u32, Place), FxBuildHasher>,
}

/// Grows the space until it holds every reachable position. Tells whether the play can end with
/// the return of `main`.
pub(super) fn explore(builder: &mut Builder, progress: &AtomicUsize) -> Result<bool, Stop> {
    let mut grains = vec![Grain::ArgumentsAndState; builder.program.functions.len()];
    loop {
        let mut search = Search::new(builder, &grains);
        if search.run(progress)? {
            return Ok(!search.contexts[0].exits.is_empty());
        }
        let Search { visits, total, .. } = search;
        let mean = total / visits.iter().filter(|&&count| count > 0).count();
        for (grain, _) in grains.iter_mut().zip(visits).filter(|&(_, count)| count >= mean) {
            *grain = if *grain == Grain::Arguments { Grain::Nothing } else { Grain::Arguments };
        }
    }
}

struct Search<'b, 'p> {
    builder: &'b mut Builder<'p>,
    grains: &'b [Grain],
    contexts: IndexMap<Key, Context, FxBuildHasher>,
    /// Most nodes are met in one context only, which spares them a place in the set.
    first_context: Vec<Option<u32>>,
    further: FxHashSet<(Node, u32)>,
    pending: Vec<(u32, Node)>,
    /// For each function whose contexts could be merged, the visits that they have caused.
    visits: Vec<usize>,
    total: usize,
}

impl<'b, 'p> Search<'b, 'p> {
    fn new(builder: &'b mut Builder<'p>, grains: &'b [Grain]) -> Self {
        let contexts = IndexMap::from_iter([(None, Context::default())]);
        let (first_context, further, pending) = Default::default();
        let visits = vec![0; grains.len()];
        Search { builder, grains, contexts, first_context, further, pending, visits, total: 0 }
    }

    /// Tells whether it has finished, or else given up for coarser contexts.
    fn run(&mut self, progress: &AtomicUsize) -> Result<bool, Stop> {
        let (main, initial) = Space::start();
        self.visit(0, main, initial)?;
        while let Some((context, node)) = self.pending.pop() {
            for index in 0..self.builder.space.edges(node).len() {
                let edge = self.builder.space.edges(node)[index];
                self.charge(&[context], 1);
                match self.builder.space.move_of(edge).outcome {
                    Outcome::At(place) => self.visit(context, place, edge.state)?,
                    Outcome::Call { entry, resume } => {
                        self.call(context, entry, resume, edge.state)?
                    }
                    Outcome::Return => self.exit(context, edge.state)?,
                    Outcome::Won(_) | Outcome::Endless => {}
                }
            }
            progress.store(self.builder.space.nodes.len(), Relaxed);
            if self.total > VISITS_PER_EDGE * self.builder.space.edge_count() + SLACK {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Puts visits down to the first of these contexts that merging could help.
    fn charge(&mut self, contexts: &[u32], visits: usize) {
        let keys = contexts.iter().filter_map(|&it| *self.contexts.get_index(it as usize)?.0);
        let mut functions = keys.map(|(function, ..)| function);
        if let Some(function) = functions.find(|&it| self.grains[it] != Grain::Nothing) {
            self.visits[function] += visits;
            self.total += visits;
        }
    }

    fn visit(&mut self, context: u32, place: Place, state: State) -> Result<(), Stop> {
        self.builder.meter.spend(STEPS_PER_VISIT)?;
        let node = self.builder.node(place, state)?;
        self.first_context.resize(self.builder.space.nodes.len(), None);
        let is_new = match &mut self.first_context[node.index()] {
            first @ None => first.replace(context).is_none(),
            Some(first) => *first != context && self.further.insert((node, context)),
        };
        self.pending.extend(is_new.then_some((context, node)));
        Ok(())
    }

    fn call(&mut self, caller: u32, entry: Place, resume: Place, state: State) -> Result<(), Stop> {
        let function = self.builder.program.at(self.builder.stepper.places.pc(entry)).function;
        let slot = self.contexts.entry(Some(match self.grains[function] {
            Grain::ArgumentsAndState => (function, Some(entry), Some(state)),
            Grain::Arguments => (function, Some(entry), None),
            Grain::Nothing => (function, None, None),
        }));
        let callee = slot.index();
        if slot.or_default().callers.insert((caller, resume)) {
            let count = self.contexts[callee].exits.len();
            self.charge(&[callee as u32, caller], count);
            (0..count)
                .try_for_each(|at| self.visit(caller, resume, self.contexts[callee].exits[at]))?;
        }
        self.visit(callee as u32, entry, state)
    }

    fn exit(&mut self, callee: u32, state: State) -> Result<(), Stop> {
        if self.contexts[callee as usize].exits.insert(state) {
            for at in 0..self.contexts[callee as usize].callers.len() {
                let (caller, resume) = self.contexts[callee as usize].callers[at];
                self.charge(&[callee, caller], 1);
                self.visit(caller, resume, state)?;
            }
        }
        Ok(())
    }
}
