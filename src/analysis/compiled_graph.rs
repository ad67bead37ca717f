//! The positions of a program near one of them, call stacks included, for counting choices.
//!
//! Winners come from the solver, which needs no stacks. But it counts the encoding's moves, and
//! people count choices.

use std::collections::VecDeque;
use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Player, Position, Stack, State, StateSet, id_type};
use crate::program::{ChoiceId, Compiled, Edge, Node, Outcome, Place, compiled};

const STEPS_PER_EDGE: usize = 24;

id_type!(Vertex);

/// The places where the callers go on, as an index into [`Graph::stacks`].
type Callers = Option<u32>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Spot {
    At(Node, Callers),
    /// The outermost call has returned.
    Returned(State),
    Won(Player),
    Endless,
}

/// It grows outwards from its root, a choice at a time.
pub(crate) struct Graph {
    spots: IndexSet<Spot, FxBuildHasher>,
    stacks: IndexSet<(Place, Callers), FxBuildHasher>,
    /// How many calls each of `stacks` holds.
    heights: Vec<u32>,
    visits: Vec<Option<Visit>>,
    successors: Vec<Vertex>,
    /// Every vertex that is fewer choices than this from the root has been visited.
    horizon: u32,
    /// The vertices at the horizon, and those a choice beyond it.
    near: Vec<Vertex>,
    far: Vec<Vertex>,
    run: Option<Run>,
}

/// The latest vertices visited, which follow each other without a choice.
#[derive(Clone, Copy)]
struct Run {
    last: Vertex,
    length: u32,
    /// A node of theirs in a call that has not returned, and the height of its stack.
    landmark: (Node, u32),
}

#[derive(Clone)]
struct Visit {
    depth: u32,
    /// Whose choice it is, if it has several options.
    chooser: Option<Player>,
    successors: Range<u32>,
}

impl Graph {
    pub(crate) const ROOT: Vertex = Vertex(0);

    /// `position` stands at a node.
    pub(crate) fn new(compiled: &Compiled, position: &Position) -> Self {
        let (spots, stacks, heights, visits, successors, far, run) = Default::default();
        let near = vec![Self::ROOT];
        let mut graph =
            Graph { spots, stacks, heights, visits, successors, horizon: 0, near, far, run };
        let root = graph.spot_of(compiled, position).expect("the play has not ended");
        graph.vertex(root);
        graph
    }

    fn spot_of(&mut self, compiled: &Compiled, position: &Position) -> Option<Spot> {
        let waiting = position.rest_form().into_iter().skip(1).rev();
        let places = waiting.filter_map(|symbol| Some(compiled.place(symbol.non_terminal()?)));
        let callers = places.fold(None, |below, place| self.push(place, below));
        Some(Spot::At(compiled.node(position)?, callers))
    }

    /// The vertex of `position`, if it has been visited.
    pub(crate) fn find(&mut self, compiled: &Compiled, position: &Position) -> Option<Vertex> {
        let spot = self.spot_of(compiled, position)?;
        self.spots.get_index_of(&spot).filter(|&it| self.visits[it].is_some()).map(Vertex::new)
    }

    fn push(&mut self, place: Place, below: Callers) -> Callers {
        let (index, is_new) = self.stacks.insert_full((place, below));
        if is_new {
            self.heights.push(self.height(below) + 1);
        }
        Some(index as u32)
    }

    fn height(&self, callers: Callers) -> u32 {
        callers.map_or(0, |top| self.heights[top as usize])
    }

    /// Whether `vertex`, which has no choice, is in a recursion that goes on for ever: it is back at
    /// a node without a choice or a return since. The landmark moves up as in Brent's method.
    fn recurses(&mut self, vertex: Vertex, node: Node, callers: Callers) -> bool {
        let (run, height) =
            (self.run.filter(|run| self.successors(run.last) == [vertex]), self.height(callers));
        let standing = run.map(|run| run.landmark).filter(|&(_, below)| below <= height);
        let length = run.map_or(1, |run| run.length + 1);
        let landmark = standing.filter(|_| !length.is_power_of_two()).unwrap_or((node, height));
        self.run = Some(Run { last: vertex, length, landmark });
        standing.is_some_and(|(earlier, _)| earlier == node)
    }

    fn vertex(&mut self, spot: Spot) -> Vertex {
        let (index, _) = self.spots.insert_full(spot);
        self.visits.resize(self.spots.len(), None);
        Vertex::new(index)
    }

    fn spot_after(&mut self, compiled: &Compiled, edge: Edge, callers: Callers) -> Spot {
        let (place, callers) = match (compiled.space.move_of(edge).outcome, callers) {
            (Outcome::At(place), _) => (place, callers),
            (Outcome::Call { entry, resume }, _) => (entry, self.push(resume, callers)),
            (Outcome::Return, Some(top)) => self.stacks[top as usize],
            (Outcome::Return, None) => return Spot::Returned(edge.state),
            (Outcome::Won(player), _) => return Spot::Won(player),
            (Outcome::Endless, _) => return Spot::Endless,
        };
        Spot::At(compiled.space.node(place, edge.state).expect("it can be reached"), callers)
    }

    /// Visits vertices until there are `size` edges or nothing is left.
    pub(crate) fn grow(
        &mut self,
        compiled: &Compiled,
        size: usize,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        self.grow_where(compiled, size, meter, |_, _, _| Ok(true))
    }

    /// Goes beyond only those options that `follows` agrees to, given their player and vertex.
    pub(crate) fn grow_where(
        &mut self,
        compiled: &Compiled,
        size: usize,
        meter: &mut Meter,
        mut follows: impl FnMut(&Self, Player, Vertex) -> Result<bool, Exhausted>,
    ) -> Result<(), Exhausted> {
        while self.size() < size && !self.is_complete() {
            meter.spend(1)?;
            let Some(vertex) = self.near.pop() else {
                (self.near, self.horizon) = (std::mem::take(&mut self.far), self.horizon + 1);
                continue;
            };
            let (Spot::At(node, callers), None) = (self.spot(vertex), self.visit(vertex)) else {
                continue;
            };
            let (edges, first) = (compiled.space.edges(node), self.size() as u32);
            let choice = self.choice(compiled, vertex).filter(|_| edges.len() > 1);
            let chooser = choice.map(|choice| compiled.program.choices[choice.index()].player);
            let is_endless = edges.len() == 1 && self.recurses(vertex, node, callers);
            for &edge in edges {
                let spot = if is_endless {
                    Spot::Endless
                } else {
                    self.spot_after(compiled, edge, callers)
                };
                let next = self.vertex(spot);
                self.successors.push(next);
                match chooser {
                    None => self.near.push(next),
                    Some(player) if follows(self, player, next)? => self.far.push(next),
                    Some(_) => {}
                }
            }
            let successors = first..self.size() as u32;
            self.visits[vertex.index()] = Some(Visit { depth: self.horizon, chooser, successors });
            meter.spend(STEPS_PER_EDGE * edges.len())?;
        }
        Ok(())
    }

    pub(crate) fn size(&self) -> usize {
        self.successors.len()
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.near.is_empty() && self.far.is_empty()
    }

    pub(crate) fn horizon(&self) -> u32 {
        self.horizon
    }

    /// Whether every play from `vertex` has been followed for this many choices.
    pub(crate) fn sees(&self, vertex: Vertex, choices: u32) -> bool {
        let is_within = |visit: &Visit| visit.depth + choices <= self.horizon;
        self.is_complete() || self.visit(vertex).is_some_and(is_within)
    }

    /// In order of discovery.
    pub(crate) fn vertices(&self) -> impl Iterator<Item = Vertex> + use<> {
        (0..self.spots.len()).map(Vertex::new)
    }

    /// The vertices that are yet to be visited.
    pub(crate) fn frontier(&self) -> impl Iterator<Item = Vertex> {
        let waiting = self.near.iter().chain(&self.far).copied();
        waiting.filter(|&it| matches!(self.spot(it), Spot::At(..)) && self.visit(it).is_none())
    }

    pub(crate) fn spot(&self, vertex: Vertex) -> Spot {
        self.spots[vertex.index()]
    }

    fn visit(&self, vertex: Vertex) -> Option<&Visit> {
        self.visits[vertex.index()].as_ref()
    }

    /// One for each option; none before the visit.
    pub(crate) fn successors(&self, vertex: Vertex) -> &[Vertex] {
        let range = self.visit(vertex).map_or(0..0, |visit| visit.successors.clone());
        &self.successors[range.start as usize..range.end as usize]
    }

    pub(crate) fn chooser(&self, vertex: Vertex) -> Option<Player> {
        self.visit(vertex)?.chooser
    }

    pub(crate) fn choice(&self, compiled: &Compiled, vertex: Vertex) -> Option<ChoiceId> {
        let Spot::At(node, _) = self.spot(vertex) else { return None };
        compiled.program.choice_at(compiled.space.places.pc(compiled.space.place_and_state(node).0))
    }

    /// Who has won a play that has ended here.
    pub(crate) fn ending(&self, game: &Game, vertex: Vertex) -> Option<Player> {
        match self.spot(vertex) {
            Spot::Returned(state) => {
                Some(game.goal.winner(game.automaton.accepting().contains(state)))
            }
            Spot::Won(player) => Some(player),
            Spot::At(..) | Spot::Endless => None,
        }
    }

    /// Where the callers go on, innermost first.
    pub(crate) fn callers(&self, callers: Callers) -> impl Iterator<Item = Place> {
        let entry = |at: u32| self.stacks[at as usize];
        std::iter::successors(callers.map(entry), move |&(_, below)| below.map(entry))
            .map(|it| it.0)
    }

    /// The game's position, without the word so far.
    pub(crate) fn position(&self, game: &Game, node: Node, callers: Callers) -> Position {
        let compiled = compiled(game);
        let (place, state) = compiled.space.place_and_state(node);
        let places: Vec<_> = [place].into_iter().chain(self.callers(callers)).collect();
        position_of(state, &places)
    }

    /// For each vertex, in how many choices those players for whom `helps` holds can force the play
    /// to a target, however the others resist.
    pub(crate) fn distances(
        &self,
        targets: impl Iterator<Item = Vertex>,
        helps: impl Fn(Player) -> bool,
        meter: &mut Meter,
    ) -> Result<Vec<Option<u32>>, Exhausted> {
        meter.spend(STEPS_PER_EDGE * self.size())?;
        let edges = self
            .vertices()
            .flat_map(|from| self.successors(from).iter().map(move |&to| (to, from)));
        let mut backwards: Vec<_> = edges.collect();
        backwards.sort_unstable();
        let resists = |vertex| self.chooser(vertex).is_some_and(|player| !helps(player));
        let needs = |vertex| if resists(vertex) { self.successors(vertex).len() } else { 1 };
        let mut missing: Vec<_> = self.vertices().map(needs).collect();
        let mut distances = vec![None; missing.len()];
        let mut pending: VecDeque<_> = targets.map(|target| (target, 0)).collect();
        while let Some((vertex, distance)) = pending.pop_front() {
            if distances[vertex.index()].is_some() {
                continue;
            }
            distances[vertex.index()] = Some(distance);
            let first = backwards.partition_point(|&(to, _)| to < vertex);
            for &(_, from) in backwards[first..].iter().take_while(|&&(to, _)| to == vertex) {
                missing[from.index()] = missing[from.index()].wrapping_sub(1);
                match (missing[from.index()], self.chooser(from)) {
                    (0, None) => pending.push_front((from, distance)),
                    (0, Some(_)) => pending.push_back((from, distance + 1)),
                    _ => {}
                }
            }
        }
        Ok(distances)
    }
}

/// The position with these places, innermost first.
pub(crate) fn position_of(state: State, places: &[Place]) -> Position {
    let mut rest = Stack::default();
    places.iter().rev().for_each(|place| rest.push(place.symbol()));
    Position::from_parts(Stack::default(), StateSet::from_iter([state]), rest)
}
