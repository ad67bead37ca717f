//! Zielonka's algorithm, for priorities on edges.
//!
//! All vertices stand in one list, and a subgame is an end of that list with the edges below some
//! priority. An attractor swaps its vertices to the front of the subgame, where they are also its
//! queue. So nothing is copied, however many priorities there are.

use crate::arena::{Priority, winner_by};
use crate::budget::{Exhausted, Meter};
use crate::game::Player;

/// Who moves at a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It has at least one edge.
    Owned(Player),
    /// This player has won, whatever its edges.
    Won(Player),
}

/// The edges of a parity game, with vertices numbered from 0.
pub(super) struct ParityGraph {
    bounds: Vec<u32>,
    edges: Vec<(u32, Priority)>,
    back_bounds: Vec<u32>,
    back_edges: Vec<BackEdge>,
}

#[derive(Clone, Copy, Default)]
struct BackEdge {
    source: u32,
    /// Among the source's edges.
    index: u32,
    priority: Priority,
}

/// For each vertex its winner, and the edge that she takes if it is hers.
pub(super) struct Solution {
    pub(super) winners: Vec<Player>,
    pub(super) choices: Vec<u32>,
}

impl ParityGraph {
    /// From each vertex's edges, as target and priority.
    pub(super) fn new(
        vertices: impl Iterator<Item = impl Iterator<Item = (usize, Priority)>>,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let (mut bounds, mut edges) = (vec![0], Vec::new());
        for outgoing in vertices {
            let before = edges.len();
            edges.extend(outgoing.map(|(target, priority)| (target as u32, priority)));
            bounds.push(edges.len() as u32);
            meter.spend(4 + 4 * (edges.len() - before))?;
        }
        meter.budget().reserve(edges.len() * size_of::<BackEdge>())?;
        let mut back_bounds = vec![0; bounds.len()];
        edges.iter().for_each(|&(target, _)| back_bounds[target as usize] += 1);
        (1..bounds.len()).for_each(|at| back_bounds[at] += back_bounds[at - 1]);
        let mut back_edges = vec![BackEdge::default(); edges.len()];
        for source in (0..bounds.len() - 1).rev() {
            let outgoing = &edges[bounds[source] as usize..bounds[source + 1] as usize];
            meter.spend(4 * outgoing.len())?;
            for (index, &(target, priority)) in outgoing.iter().enumerate().rev() {
                back_bounds[target as usize] -= 1;
                back_edges[back_bounds[target as usize] as usize] =
                    BackEdge { source: source as u32, index: index as u32, priority };
            }
        }
        Ok(ParityGraph { bounds, edges, back_bounds, back_edges })
    }

    fn outgoing(&self, vertex: usize) -> &[(u32, Priority)] {
        &self.edges[self.bounds[vertex] as usize..self.bounds[vertex + 1] as usize]
    }

    fn incoming(&self, vertex: usize) -> &[BackEdge] {
        &self.back_edges[self.back_bounds[vertex] as usize..self.back_bounds[vertex + 1] as usize]
    }

    pub(super) fn solve(&self, roles: &[Role], meter: &mut Meter) -> Result<Solution, Exhausted> {
        let mut solver = Zielonka::new(self, roles, meter);
        let first = solver.attract_to_won(Player::Refuter, 0)?;
        let first = solver.attract_to_won(Player::Prover, first)?;
        solver.solve(Subgame { first, limit: Priority::MAX })?;
        Ok(solver.solution)
    }

    /// The game in which `player` must reach a vertex that she has won. Her choices are the quickest.
    pub(super) fn reach(
        &self,
        roles: &[Role],
        player: Player,
        meter: &mut Meter,
    ) -> Result<Solution, Exhausted> {
        let mut solver = Zielonka::new(self, roles, meter);
        solver.solution.winners.fill(player.opponent());
        solver.attract_to_won(player, 0)?;
        Ok(solver.solution)
    }
}

/// The vertices from place `first` on, with the edges among them whose priority is below `limit`.
#[derive(Clone, Copy)]
struct Subgame {
    first: usize,
    limit: Priority,
}

struct Zielonka<'a> {
    graph: &'a ParityGraph,
    roles: &'a [Role],
    meter: &'a mut Meter,
    list: Vec<u32>,
    places: Vec<u32>,
    /// For a vertex of the opponent's, the attractor that has counted its ways out, and how many.
    escapes: Vec<(u32, u32)>,
    attractors: u32,
    solution: Solution,
}

impl<'a> Zielonka<'a> {
    fn new(graph: &'a ParityGraph, roles: &'a [Role], meter: &'a mut Meter) -> Self {
        let (count, list): (_, Vec<u32>) = (roles.len(), (0..roles.len() as u32).collect());
        let solution = Solution { winners: vec![Player::Prover; count], choices: vec![0; count] };
        let (places, escapes) = (list.clone(), vec![(0, 0); count]);
        Zielonka { graph, roles, meter, list, places, escapes, attractors: 0, solution }
    }

    fn solve(&mut self, mut game: Subgame) -> Result<(), Exhausted> {
        // The subgames that wait for an inner one, each with the player of its highest priority.
        let mut waiting = Vec::new();
        loop {
            while game.first < self.list.len() {
                let (player, lowest) = self.highest_priorities(game)?;
                let rest = self.attract(player, game, lowest, game.first)?;
                waiting.push((game, player));
                game = Subgame { first: rest, limit: lowest };
            }
            // A subgame is done if the opponent has won nothing inside it. Else what he has won is
            // his for good, with all that he can force into it, and the rest is solved again.
            loop {
                let Some((outer, player)) = waiting.pop() else { return Ok(()) };
                let opponent = player.opponent();
                let end = self.gather(outer.first, |it, at| it.solution.winners[at] == opponent)?;
                if end > outer.first {
                    game = Subgame {
                        first: self.attract(opponent, outer, outer.limit, end)?,
                        ..outer
                    };
                    break;
                }
            }
        }
    }

    fn edges_in(&self, game: Subgame, vertex: usize) -> impl Iterator<Item = (usize, Priority)> {
        let edges = self.graph.outgoing(vertex).iter().enumerate();
        edges.filter_map(move |(index, &(target, priority))| {
            let is_in =
                priority < game.limit && self.places[target as usize] as usize >= game.first;
            is_in.then_some((index, priority))
        })
    }

    /// Who likes the highest priority, and the lowest from which on all are to her liking.
    fn highest_priorities(&mut self, game: Subgame) -> Result<(Player, Priority), Exhausted> {
        let mut above = [0, 0];
        for &vertex in &self.list[game.first..] {
            self.meter.spend(2 + self.graph.outgoing(vertex as usize).len())?;
            for (_, priority) in self.edges_in(game, vertex as usize) {
                let slot = &mut above[priority as usize % 2];
                *slot = (priority + 1).max(*slot);
            }
        }
        let [even, odd] = above;
        Ok((winner_by(even.max(odd) - 1), even.min(odd)))
    }

    fn attract_to_won(&mut self, player: Player, first: usize) -> Result<usize, Exhausted> {
        let end = self.gather(first, |it, vertex| it.roles[vertex] == Role::Won(player))?;
        self.attract(player, Subgame { first, limit: Priority::MAX }, Priority::MAX, end)
    }

    /// Moves the vertices that meet `test` to the places from `first` on, and tells where they end.
    fn gather(
        &mut self,
        first: usize,
        test: impl Fn(&Self, usize) -> bool,
    ) -> Result<usize, Exhausted> {
        self.meter.spend(self.list.len() - first)?;
        let mut end = first;
        for place in first..self.list.len() {
            if test(self, self.list[place] as usize) {
                self.append(self.list[place] as usize, &mut end);
            }
        }
        Ok(end)
    }

    fn append(&mut self, vertex: usize, end: &mut usize) {
        let (place, other) = (self.places[vertex] as usize, self.list[*end] as usize);
        self.list.swap(place, *end);
        self.places.swap(vertex, other);
        *end += 1;
    }

    /// Gives `player` the vertices from which she can force an edge of priority `lowest` or more, or
    /// a vertex before place `end`. They go to the front of `game`; tells where they end.
    fn attract(
        &mut self,
        player: Player,
        game: Subgame,
        lowest: Priority,
        mut end: usize,
    ) -> Result<usize, Exhausted> {
        self.attractors += 1;
        let (graph, below) = (self.graph, Subgame { limit: lowest, ..game });
        for place in (end..self.list.len()).filter(|_| lowest < game.limit) {
            let vertex = self.list[place] as usize;
            self.meter.spend(2 + graph.outgoing(vertex).len())?;
            if self.roles[vertex] == Role::Owned(player) {
                let high = self.edges_in(game, vertex).find(|&(_, priority)| priority >= lowest);
                let Some((index, _)) = high else { continue };
                self.solution.choices[vertex] = index as u32;
            } else if self.edges_in(below, vertex).next().is_some() {
                continue;
            }
            self.append(vertex, &mut end);
        }
        let mut next = game.first;
        while next < end {
            let vertex = self.list[next] as usize;
            self.solution.winners[vertex] = player;
            self.meter.spend(4 + 3 * graph.incoming(vertex).len())?;
            for edge in graph.incoming(vertex).iter().filter(|edge| edge.priority < lowest) {
                let source = edge.source as usize;
                if self.places[source] as usize >= end && self.is_attracted(player, below, edge) {
                    self.append(source, &mut end);
                }
            }
            next += 1;
        }
        Ok(end)
    }

    /// Whether the source of `edge` follows, now that its target is attracted.
    fn is_attracted(&mut self, player: Player, game: Subgame, edge: &BackEdge) -> bool {
        let source = edge.source as usize;
        match self.roles[source] {
            Role::Won(_) => false,
            Role::Owned(owner) if owner == player => {
                self.solution.choices[source] = edge.index;
                true
            }
            Role::Owned(_) => {
                if self.escapes[source].0 != self.attractors {
                    let count = self.edges_in(game, source).count();
                    self.escapes[source] = (self.attractors, count as u32);
                }
                self.escapes[source].1 -= 1;
                self.escapes[source].1 == 0
            }
        }
    }
}
