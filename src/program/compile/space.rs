//! The positions of a program without their call stacks, and the steps between them.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::step::{Outcome, Place, Places, Stepper, Stop};
use crate::budget::{Exhausted, Meter};
use crate::game::{Interner, State, id_type};
use crate::program::code::{Pc, Program};
use crate::program::halt::Halt;
use crate::program::limits::{MOVES, PLACES, POSITIONS};

id_type!(
    /// A place and a state, numbered in order of discovery.
    Node
);
id_type!(MoveId);

/// What an option does at a place, in some states. A place without a choice has the option 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Move {
    pub(crate) place: Place,
    pub(crate) option: i64,
    pub(crate) outcome: Outcome,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) by: MoveId,
    /// Unchanged if the move wins at once.
    pub(crate) state: State,
}

/// Place 0 and state 0 are those in which `main` starts.
#[derive(Debug, Default)]
pub(crate) struct Space {
    pub(crate) places: Places,
    /// A world each, and after a return the value too.
    pub(crate) states: Interner<u64>,
    pub(super) nodes: IndexSet<(Place, State), FxBuildHasher>,
    pub(super) moves: IndexSet<Move, FxBuildHasher>,
    edges: Vec<Edge>,
    /// For each node, where its edges end.
    ends: Vec<u32>,
}

impl Space {
    pub(crate) fn start() -> (Place, State) {
        (Place::new(0), State::new(0))
    }

    pub(crate) fn node(&self, place: Place, state: State) -> Option<Node> {
        self.nodes.get_index_of(&(place, state)).map(Node::new)
    }

    pub(crate) fn nodes(&self) -> impl ExactSizeIterator<Item = (Node, Place, State)> {
        self.nodes.iter().enumerate().map(|(node, &(place, state))| (Node::new(node), place, state))
    }

    /// One for each legal option, in order. A choice that ends the play by itself has one too.
    pub(crate) fn edges(&self, node: Node) -> &[Edge] {
        let start = node.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.edges[start as usize..self.ends[node.index()] as usize]
    }

    pub(super) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub(crate) fn move_of(&self, edge: Edge) -> Move {
        self.moves[edge.by.index()]
    }
}

/// A space that grows on demand. The stepper holds the places until it is finished.
pub(super) struct Builder<'p> {
    pub(super) program: &'p Program,
    pub(super) stepper: Stepper<'p>,
    pub(super) space: Space,
    pub(super) meter: Meter,
}

impl<'p> Builder<'p> {
    pub(super) fn new(program: &'p Program, mut meter: Meter) -> Result<Self, Exhausted> {
        let (mut stepper, mut space) = (Stepper::new(program), Space::default());
        stepper.place(program.functions[program.main].entry, 0, &mut meter)?;
        space.states.intern(&program.initial, &mut meter)?;
        Ok(Builder { program, stepper, space, meter })
    }

    /// The space, the checkpoints, and for each instruction whether it was reached.
    pub(super) fn finish(self) -> (Space, Places, Vec<bool>) {
        let Stepper { places, checkpoints, is_reached, .. } = self.stepper;
        (Space { places, ..self.space }, checkpoints, is_reached)
    }

    /// The node, whose edges are found if it is new.
    pub(super) fn node(&mut self, place: Place, state: State) -> Result<Node, Stop> {
        let (node, is_new) = self.space.nodes.insert_full((place, state));
        if is_new {
            self.expand(place, state)?;
            self.space.ends.push(self.space.edges.len() as u32);
        }
        Ok(Node::new(node))
    }

    fn load(&mut self, place: Place, state: State) -> Pc {
        self.stepper.load(place, self.space.states.get(state.index()))
    }

    fn expand(&mut self, place: Place, state: State) -> Result<(), Stop> {
        let pc = self.load(place, state);
        let Some(choice) = self.program.choice_at(pc) else {
            let outcome = self.stepper.run(pc, &mut self.meter)?;
            return self.add(Move { place, option: 0, outcome }, state);
        };
        let site = &self.program.choices[choice.index()];
        let mut options = Vec::new();
        let outcome = match self.program.options(
            choice,
            &mut self.stepper.store,
            &mut options,
            &mut self.meter,
        ) {
            Ok(()) if options.is_empty() => Outcome::Won(site.player.opponent()),
            Err(Halt::Endless) => Outcome::Endless,
            Err(halt) => Outcome::Won(halt.winner()?),
            Ok(()) => {
                return options.into_iter().try_for_each(|option| {
                    self.load(place, state);
                    let next = self.program.take(choice, option, &mut self.stepper.store);
                    let outcome = self.stepper.run(next, &mut self.meter)?;
                    self.add(Move { place, option, outcome }, state)
                });
            }
        };
        self.add(Move { place, option: site.options.low, outcome }, state)
    }

    /// Adds the edge of the step that has just been run from `source`.
    fn add(&mut self, made: Move, source: State) -> Result<(), Stop> {
        let space = &mut self.space;
        let state = match made.outcome.winner() {
            Some(_) => source,
            None => State::new(space.states.intern(&self.stepper.store.world, &mut self.meter)?),
        };
        space.edges.push(Edge { by: MoveId::new(space.moves.insert_full(made).0), state });
        let sizes = [
            (space.edges.len(), MOVES, "moves"),
            (space.nodes.len(), POSITIONS, "positions"),
            (
                self.stepper.places.len().max(space.moves.len() / 2),
                PLACES,
                "places with their locals",
            ),
        ];
        let excess = sizes.into_iter().find(|&(size, most, _)| size > most);
        excess.map_or(Ok(()), |(_, most, unit)| Err(Stop::Limit(most, unit)))
    }
}
