//! All plays of a program whose holes are decided, as a finite graph.
//!
//! A call returns to its own caller, so a *visit* is a point within the [`Calls`] that start alike.
//! Where that costs too much, all calls of a recursive function are *merged*. The walk then finds
//! plays that do not exist, so it can reject a good filling but never accept a bad one.

use std::collections::VecDeque;

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::moves::{Calls, Kind, Move, Moves, Point};
use crate::arena::{Priority, winner_by};
use crate::budget::{Exhausted, Meter};
use crate::game::Player;

const STEPS_PER_EDGE: usize = 24;
/// A walk in breadth goes on after its first failure, to learn from others near it.
const VISITS_AFTER_A_FAILURE: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Visit {
    pub(super) calls: Calls,
    pub(super) point: Point,
    /// The highest priority since the call began.
    highest: Priority,
}

/// Visits go by their numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    priority: Priority,
    pub(super) way: Way,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Move,
    /// From a call to the wait for its return.
    Wait,
    /// From a wait to where the caller goes on after the exit with this number.
    Past(usize),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Manner {
    pub(super) merges_calls: bool,
    /// It finds some failure sooner, and not the nearest.
    pub(super) is_depth_first: bool,
}

/// Those that wait for some calls, each with its frame, and the exits of those calls.
#[derive(Default)]
struct Meeting {
    waits: Vec<(usize, u32)>,
    exits: Vec<usize>,
}

pub(crate) struct Walk {
    pub(super) manner: Manner,
    pub(super) visits: IndexSet<Visit, FxBuildHasher>,
    pub(super) edges: Vec<Edge>,
    /// For each visit but the start, the edge that first led to it.
    causes: Vec<usize>,
    pending: VecDeque<usize>,
    meetings: FxHashMap<Calls, Meeting>,
    /// The visits to holes, in the order in which they were decided.
    pub(super) at_holes: Vec<usize>,
    /// Where the option is not legal, and the edges into a lost play.
    pub(super) illegal: Vec<usize>,
    pub(super) lost: Vec<Edge>,
    /// It stops at this many visits.
    pub(super) limit: usize,
}

impl Walk {
    pub(super) fn new(moves: &Moves, manner: Manner) -> Self {
        let start = Visit { calls: Calls::Bottom, point: moves.start(), highest: 0 };
        let (edges, causes, meetings, at_holes, illegal, lost) = Default::default();
        let (visits, pending) = (IndexSet::from_iter([start]), [0].into());
        Walk {
            manner,
            visits,
            edges,
            causes,
            pending,
            meetings,
            at_holes,
            illegal,
            lost,
            limit: usize::MAX,
        }
    }

    /// What it has cost, in steps.
    pub(crate) fn steps(&self) -> u64 {
        (STEPS_PER_EDGE * self.edges.len()) as u64
    }

    pub(super) fn point(&self, visit: usize) -> Point {
        self.visits[visit].point
    }

    pub(super) fn has_failed(&self) -> bool {
        !self.illegal.is_empty() || !self.lost.is_empty()
    }

    pub(super) fn is_finished(&self) -> bool {
        self.pending.is_empty() || self.visits.len() >= self.limit
    }

    /// Follows one visit. If that is to a hole, the caller must [`Self::take`] or [`Self::refuse`].
    pub(super) fn advance(
        &mut self,
        moves: &mut Moves,
        meter: &mut Meter,
    ) -> Result<Option<usize>, Exhausted> {
        let next = if self.manner.is_depth_first {
            self.pending.pop_back()
        } else {
            self.pending.pop_front()
        };
        let from = next.expect("the walk is not finished");
        let (visit, edges) = (self.visits[from], self.edges.len());
        match moves.kind(visit.point, meter)? {
            Kind::Over => {}
            Kind::Hole(_) => {
                self.at_holes.push(from);
                return Ok(Some(from));
            }
            Kind::Plain { first, count } => {
                (first..first + count).for_each(|it| self.follow(from, moves.plain(it), Way::Move))
            }
            Kind::Call { entry, frame, recursive } => {
                let merged = recursive.filter(|_| self.manner.merges_calls);
                let callee = merged.map_or(Calls::Entry(entry), Calls::Function);
                let wait = Move { to: moves.wait(frame, callee, meter)?, priority: 0 };
                // The wait is noted at once, so that every open call has a caller for `stack`.
                let known = self.visits.len();
                self.follow(from, wait, Way::Wait);
                if self.visits.len() > known {
                    self.pending.pop_back();
                    self.meet(known, frame, callee, moves, meter)?;
                }
                self.add(from, Visit { calls: callee, point: entry, highest: 0 }, 0, Way::Move);
            }
            Kind::Wait => unreachable!("a wait is never pending"),
            Kind::Exit if visit.calls == Calls::Bottom => {
                let to = moves.resume(0, visit.point, meter)?;
                self.follow(from, Move { to, priority: 0 }, Way::Move);
            }
            Kind::Exit => {
                let meeting = self.meetings.entry(visit.calls).or_default();
                meeting.exits.push(from);
                for wait in meeting.waits.clone() {
                    self.resume(wait, from, moves, meter)?;
                }
            }
        }
        meter.spend(STEPS_PER_EDGE * (self.edges.len() - edges))?;
        Ok(None)
    }

    fn meet(
        &mut self,
        wait: usize,
        frame: u32,
        callee: Calls,
        moves: &mut Moves,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let meeting = self.meetings.entry(callee).or_default();
        meeting.waits.push((wait, frame));
        let exits = meeting.exits.clone();
        exits.into_iter().try_for_each(|exit| self.resume((wait, frame), exit, moves, meter))
    }

    fn resume(
        &mut self,
        (wait, frame): (usize, u32),
        exit: usize,
        moves: &mut Moves,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let to = moves.resume(frame, self.point(exit), meter)?;
        self.follow(wait, Move { to, priority: self.visits[exit].highest }, Way::Past(exit));
        Ok(())
    }

    /// Takes the legal option with this index.
    pub(super) fn take(
        &mut self,
        visit: usize,
        index: usize,
        moves: &mut Moves,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let taken = moves.option(self.point(visit), index, meter)?;
        self.follow(visit, taken, Way::Move);
        meter.spend(2 * STEPS_PER_EDGE)
    }

    pub(super) fn refuse(&mut self, visit: usize) {
        self.illegal.push(visit);
        self.note_failure();
    }

    fn note_failure(&mut self) {
        let more =
            if self.manner.is_depth_first { 0 } else { self.visits.len() + VISITS_AFTER_A_FAILURE };
        self.limit = self.limit.min(self.visits.len() + more);
    }

    fn follow(&mut self, from: usize, Move { to: point, priority }: Move, way: Way) {
        let Visit { calls, highest, .. } = self.visits[from];
        if point == Point::LOST {
            self.lost.push(Edge { from, to: from, priority, way });
            return self.note_failure();
        }
        let highest = if calls == Calls::Bottom { 0 } else { highest.max(priority) };
        self.add(from, Visit { calls, point, highest }, priority, way);
    }

    fn add(&mut self, from: usize, visit: Visit, priority: Priority, way: Way) {
        let (to, is_new) = self.visits.insert_full(visit);
        if is_new {
            self.causes.push(self.edges.len());
            self.pending.push_back(to);
        }
        self.edges.push(Edge { from, to, priority, way });
    }

    /// The frames of one stack with which a play gets to `visit`, from the bottom up.
    pub(super) fn stack(&self, visit: usize) -> Vec<u32> {
        let (mut frames, mut calls) = (Vec::new(), self.visits[visit].calls);
        while let Some(&(wait, frame)) = self.meetings.get(&calls).and_then(|it| it.waits.first()) {
            frames.push(frame);
            calls = self.visits[wait].calls;
        }
        frames.reverse();
        frames
    }

    /// The visits of plays that get to all of `ends`, earliest first, each with the edge into it.
    pub(super) fn ways_to(
        &self,
        ends: impl IntoIterator<Item = usize>,
    ) -> Vec<(usize, Option<Edge>)> {
        let (mut visits, mut ways) = (IndexSet::<_, FxBuildHasher>::from_iter(ends), Vec::new());
        while let Some(&visit) = visits.get_index(ways.len()) {
            let edge = visit.checked_sub(1).map(|it| self.edges[self.causes[it]]);
            visits.extend(edge.into_iter().flat_map(Edge::premises));
            ways.push((visit, edge));
        }
        ways.sort_unstable_by_key(|&(visit, _)| visit);
        ways
    }

    /// The edges of a cycle that refuter wins.
    pub(super) fn lost_cycle(&self, meter: &mut Meter) -> Result<Option<Vec<Edge>>, Exhausted> {
        let priorities =
            IndexSet::<_, FxBuildHasher>::from_iter(self.edges.iter().map(|it| it.priority));
        for highest in priorities.into_iter().filter(|&it| winner_by(it) == Player::Refuter) {
            meter.spend(STEPS_PER_EDGE * self.edges.len())?;
            let mut graph = DiGraph::<(), Edge>::with_capacity(self.visits.len(), self.edges.len());
            self.visits.iter().for_each(|_| _ = graph.add_node(()));
            for edge in self.edges.iter().filter(|it| it.priority <= highest) {
                graph.add_edge(NodeIndex::new(edge.from), NodeIndex::new(edge.to), *edge);
            }
            let mut component = vec![0; self.visits.len()];
            for (number, nodes) in kosaraju_scc(&graph).iter().enumerate() {
                nodes.iter().for_each(|node| component[node.index()] = number);
            }
            let closes =
                |it: &&Edge| it.priority == highest && component[it.from] == component[it.to];
            if let Some(&edge) = self.edges.iter().find(closes) {
                return Ok(Some(shortest_cycle(&graph, edge)));
            }
        }
        Ok(None)
    }
}

impl Edge {
    /// The visits that must be possible for a play to take it.
    pub(super) fn premises(self) -> impl Iterator<Item = usize> {
        [self.from].into_iter().chain(if let Way::Past(exit) = self.way {
            Some(exit)
        } else {
            None
        })
    }
}

fn shortest_cycle(graph: &DiGraph<(), Edge>, through: Edge) -> Vec<Edge> {
    let (mut arrivals, mut queue) =
        (FxHashMap::from_iter([(through.to, through)]), VecDeque::from([through.to]));
    while !arrivals.contains_key(&through.from) {
        for edge in graph.edges(NodeIndex::new(queue.pop_front().expect("the edge is on a cycle")))
        {
            let edge = *edge.weight();
            arrivals.entry(edge.to).or_insert_with(|| {
                queue.push_back(edge.to);
                edge
            });
        }
    }
    let earlier = |edge: &Edge| (edge.to != through.to).then(|| arrivals[&edge.from]);
    std::iter::successors(Some(arrivals[&through.from]), earlier).collect()
}
