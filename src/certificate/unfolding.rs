//! Every play that a controller allows, as a finite graph.
//!
//! A node is a vertex and a step of the controller, in a *context* that stands for the stack. The
//! calls of one group share a context, and a return from it leads to all their callers. Any other
//! call has a context for its entry. A return from that has no edge: instead each caller gets a
//! *summary* edge past the call, with the highest priority inside. So every play is a path, and an
//! endless play has the priorities of its path.

use std::fmt;

use indexmap::IndexSet;
use num_bigint::BigUint;
use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, EdgeReference, NodeIndex};
use petgraph::visit::{EdgeFiltered, EdgeRef};
use rustc_hash::FxBuildHasher;

use super::controller::{Action, Controller, Group, Memory, Step, Table};
use crate::arena::key::{push_index, take_index};
use crate::arena::{Arena, Configuration, Offer, Priority, Stepper, Target, winner_by};
use crate::budget::{Exhausted, Meter};
use crate::game::{Interner, Player};

type Set<T> = IndexSet<T, FxBuildHasher>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    Step,
    /// Into a call that is passed by summaries.
    Descend,
    Summary,
    /// Into a call that is left by returns.
    Call,
    Return,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) way: Way,
    /// At its source.
    pub(crate) option: u32,
    pub(crate) priority: Priority,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Node {
    /// Whose turn it is, if a play waits here.
    pub(crate) player: Option<Player>,
    /// Some play goes on from here in a way that has no edges: for ever, or with its winner certain.
    pub(crate) is_cut: bool,
}

/// Why a controller does not win.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// The game does something else than this step expects.
    Mismatch {
        step: Step,
        found: &'static str,
    },
    LostPlay(Step),
    LostLoop(Step),
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Flaw::Mismatch { step, found } => {
                write!(f, "step {} does not fit the game, which has {found} there", step.index())
            }
            Flaw::LostPlay(step) => {
                write!(f, "the other player wins a play that passes step {}", step.index())
            }
            Flaw::LostLoop(step) => write!(
                f,
                "the other player wins an endless play that keeps passing step {}",
                step.index()
            ),
        }
    }
}

#[derive(Debug)]
pub(crate) enum Stop {
    Flaw(Flaw),
    Exhausted(Exhausted),
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Stop::Exhausted(exhausted)
    }
}

/// Node 0 is the first configuration.
#[derive(Default)]
pub(crate) struct Unfolding {
    pub(crate) graph: DiGraph<Node, Edge>,
    /// Each is a [`Place`] and then a vertex.
    keys: Interner<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    context: usize,
    step: Step,
    /// Since the entry of a context that has summaries; else 0.
    highest: Priority,
}

impl Unfolding {
    pub(crate) fn new(
        arena: &Arena,
        controller: &Controller,
        memory: &Memory,
        from: &Configuration,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut builder = Builder {
            controller,
            meter,
            unfolding: Unfolding::default(),
            contexts: Set::default(),
            meetings: Vec::new(),
            parts: Interner::default(),
            key: Vec::new(),
        };
        match from.outcome() {
            Some(winner) => builder.require(winner, memory.step)?,
            None => builder.explore(&mut arena.stepper(), memory, from)?,
        }
        Ok(builder.unfolding)
    }

    fn read(&self, node: NodeIndex) -> (Place, &[u8]) {
        let mut key = self.keys.get(node.index());
        let [context, step, highest] = [(); 3].map(|()| take_index(&mut key));
        (Place { context, step: Step::new(step), highest: highest as Priority }, key)
    }

    pub(crate) fn vertex(&self, node: NodeIndex) -> &[u8] {
        self.read(node).1
    }

    /// All that the controller remembers at a node, but for its stack.
    pub(crate) fn step(&self, node: NodeIndex) -> Step {
        self.read(node).0.step
    }

    /// A node on a cycle whose highest priority is good for `player`. A cycle that returns and never
    /// calls is no play, since the stack would run out.
    pub(crate) fn cycle_won_by(
        &self,
        player: Player,
        meter: &mut Meter,
    ) -> Result<Option<NodeIndex>, Exhausted> {
        let has_returns = self.graph.edge_weights().any(|edge| edge.way == Way::Return);
        let priorities = Set::from_iter(self.graph.edge_weights().map(|edge| edge.priority));
        for highest in priorities.into_iter().filter(|&it| winner_by(it) == player) {
            for may_return in [false, true].into_iter().filter(|&it| !it || has_returns) {
                let is_kept = |edge: &Edge| {
                    edge.priority <= highest && (may_return || edge.way != Way::Return)
                };
                let on_cycles = self.edges_on_cycles(is_kept, meter)?;
                let calls = on_cycles
                    .iter()
                    .filter(|(_, edge)| matches!(edge.weight().way, Way::Call | Way::Descend));
                let with_calls = Set::from_iter(calls.map(|&(component, _)| component));
                let closes = |(component, edge): &&(usize, EdgeReference<Edge>)| {
                    edge.weight().priority == highest
                        && (!may_return || with_calls.contains(component))
                };
                if let Some((_, edge)) = on_cycles.iter().find(closes) {
                    return Ok(Some(edge.source()));
                }
            }
        }
        Ok(None)
    }

    /// The kept edges within strongly connected components, each with its component.
    fn edges_on_cycles(
        &self,
        is_kept: impl Fn(&Edge) -> bool,
        meter: &mut Meter,
    ) -> Result<Vec<(usize, EdgeReference<'_, Edge>)>, Exhausted> {
        meter.spend(8 * (self.graph.node_count() + self.graph.edge_count()))?;
        meter.budget().reserve(64 * self.graph.node_count())?;
        let kept = EdgeFiltered::from_fn(&self.graph, |edge| is_kept(edge.weight()));
        let mut component = vec![0; self.graph.node_count()];
        for (number, nodes) in kosaraju_scc(&kept).iter().enumerate() {
            nodes.iter().for_each(|node| component[node.index()] = number);
        }
        let edges = self.graph.edge_references().filter(|edge| is_kept(edge.weight()));
        let edges = edges.map(|edge| (component[edge.source().index()], edge));
        Ok(edges.filter(|&(own, edge)| own == component[edge.target().index()]).collect())
    }

    /// A bound on the turns of every play, or `None` if some may not end.
    pub(crate) fn longest_play(&self, meter: &mut Meter) -> Result<Option<BigUint>, Exhausted> {
        let Ok(order) = toposort(&self.graph, None) else { return Ok(None) };
        let mut turns = vec![BigUint::ZERO; order.len()];
        for &node in order.iter().rev() {
            if self.graph[node].is_cut {
                return Ok(None);
            }
            // For each option: the turns inside a call that is passed by summaries, and the rest.
            let mut by_option = Vec::<[&BigUint; 2]>::new();
            let zero = BigUint::ZERO;
            for edge in self.graph.edges(node) {
                meter.spend(16)?;
                let Edge { way, option, .. } = *edge.weight();
                by_option.resize(by_option.len().max(option as usize + 1), [&zero; 2]);
                let most = &mut by_option[option as usize][usize::from(way == Way::Descend)];
                *most = (*most).max(&turns[edge.target().index()]);
            }
            let rest = by_option.iter().map(|&[after, inside]| after + inside).max();
            turns[node.index()] =
                rest.unwrap_or_default() + u32::from(self.graph[node].player.is_some());
        }
        Ok(Some(turns.into_iter().next().unwrap_or_default()))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Context {
    /// This many frames of the first configuration.
    First(usize),
    Group(Group),
    /// By the entry's number in [`Builder::parts`].
    Entry(usize, Step),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Caller {
    frame: usize,
    table: Option<Table>,
    context: usize,
    highest: Priority,
    /// The call's edge, if summaries go beside it.
    origin: Option<Origin>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Exit {
    exit: usize,
    step: Step,
    highest: Priority,
    /// The return's edge, unless summaries stand for it.
    origin: Option<Origin>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Origin {
    node: NodeIndex,
    option: u32,
    priority: Priority,
}

struct Builder<'a> {
    controller: &'a Controller,
    meter: &'a mut Meter,
    unfolding: Unfolding,
    contexts: Set<Context>,
    /// For each context. Every caller is joined with every exit.
    meetings: Vec<(Set<Caller>, Set<Exit>)>,
    /// Frames, exits and entries.
    parts: Interner<u8>,
    key: Vec<u8>,
}

impl Builder<'_> {
    fn explore(
        &mut self,
        stepper: &mut Stepper,
        memory: &Memory,
        from: &Configuration,
    ) -> Result<(), Stop> {
        let mut context = self.context(Context::First(0));
        let tables = memory.tables.iter().copied().map(Some).chain(std::iter::repeat(None));
        for (frame, table) in Vec::from_iter(from.frames().zip(tables)).into_iter().rev() {
            let frame = self.parts.intern(frame, self.meter)?;
            let caller = Caller { frame, table, context, highest: 0, origin: None };
            context = self.context(Context::First(context + 1));
            self.meetings[context].0.insert(caller);
        }
        self.node(Place { context, step: memory.step, highest: 0 }, from.vertex())?;
        let mut next = 0;
        while next < self.unfolding.graph.node_count() {
            self.expand(stepper, NodeIndex::new(next))?;
            next += 1;
        }
        Ok(())
    }

    fn expand(&mut self, stepper: &mut Stepper, node: NodeIndex) -> Result<(), Stop> {
        let (place, vertex) = self.unfolding.read(node);
        let offer = stepper.load(vertex, self.meter)?;
        self.unfolding.graph[node] =
            Node { player: offer.player, is_cut: offer.certain_winner.is_some() };
        if let Some(winner) = offer.certain_winner {
            return self.require(winner, place.step);
        }
        for (option, step) in self.options(offer, place.step)? {
            let taken = stepper.take(option, self.meter)?;
            let origin = Origin { node, option: option as u32, priority: taken.priority };
            let highest = if self.has_summaries(place.context) {
                place.highest.max(taken.priority)
            } else {
                0
            };
            let place = Place { step, highest, ..place };
            match taken.target {
                Target::Vertex(vertex) => self.edge(origin, Way::Step, place, vertex)?,
                Target::Call { entry, frame, .. } => self.call(origin, place, entry, frame)?,
                Target::Return(exit) => self.leave(origin, place, exit)?,
                Target::Won(winner) => self.require(winner, step)?,
                Target::Endless(winner) => {
                    self.unfolding.graph[node].is_cut = true;
                    self.require(winner, step)?;
                }
            }
        }
        Ok(())
    }

    /// The options that can be taken, each with the step after it.
    fn options(&self, offer: Offer, step: Step) -> Result<Vec<(usize, Step)>, Stop> {
        let is_winners = offer.player == Some(self.controller.winner);
        Ok(match self.controller.action(step) {
            _ if offer.chooser().is_none() => vec![(0, step)],
            Action::Free => {
                (0..if is_winners { 1 } else { offer.options }).map(|it| (it, step)).collect()
            }
            &Action::Choose { option, next } if is_winners && (option as usize) < offer.options => {
                vec![(option as usize, next)]
            }
            Action::Await(next) if next.len() == offer.options => {
                next.iter().copied().enumerate().collect()
            }
            _ => return Err(Stop::Flaw(Flaw::Mismatch { step, found: "another choice" })),
        })
    }

    fn call(
        &mut self,
        origin: Origin,
        place: Place,
        entry: &[u8],
        frame: &[u8],
    ) -> Result<(), Stop> {
        let (step, table, group) = match *self.controller.action(place.step) {
            Action::Free => (Step::FREE, None, None),
            Action::Call { enter, table, group } => (enter, Some(table), group),
            _ => return Err(Stop::Flaw(Flaw::Mismatch { step: place.step, found: "a call" })),
        };
        let group = group.filter(|_| !self.has_summaries(place.context));
        let (context, way) = match group {
            Some(group) => (Context::Group(group), Way::Call),
            None => (Context::Entry(self.parts.intern(entry, self.meter)?, step), Way::Descend),
        };
        let context = self.context(context);
        self.edge(origin, way, Place { context, step, highest: 0 }, entry)?;
        let (frame, origin) =
            (self.parts.intern(frame, self.meter)?, group.is_none().then_some(origin));
        let caller =
            Caller { frame, table, context: place.context, highest: place.highest, origin };
        if self.meetings[context].0.insert(caller) {
            for index in 0..self.meetings[context].1.len() {
                self.join(caller, self.meetings[context].1[index])?;
            }
        }
        Ok(())
    }

    fn leave(
        &mut self,
        origin: Origin,
        Place { context, step, highest }: Place,
        exit: &[u8],
    ) -> Result<(), Stop> {
        if !matches!(self.controller.action(step), Action::Free | Action::Return(_)) {
            return Err(Stop::Flaw(Flaw::Mismatch { step, found: "a return" }));
        }
        let origin = (!self.has_summaries(context)).then_some(origin);
        let exit = Exit { exit: self.parts.intern(exit, self.meter)?, step, highest, origin };
        if self.meetings[context].1.insert(exit) {
            for index in 0..self.meetings[context].0.len() {
                self.join(self.meetings[context].0[index], exit)?;
            }
        }
        Ok(())
    }

    fn join(&mut self, caller: Caller, exit: Exit) -> Result<(), Stop> {
        let step = match *self.controller.action(exit.step) {
            Action::Return(label) => self.controller.look_up(caller.table, label),
            _ => Step::FREE,
        };
        let highest =
            if self.has_summaries(caller.context) { caller.highest.max(exit.highest) } else { 0 };
        let (origin, way) = match (caller.origin, exit.origin) {
            (Some(call), _) => {
                (Origin { priority: call.priority.max(exit.highest), ..call }, Way::Summary)
            }
            (_, origin) => {
                (origin.expect("a context without summaries keeps its returns"), Way::Return)
            }
        };
        let vertex = [self.parts.get(caller.frame), self.parts.get(exit.exit)].concat();
        self.edge(origin, way, Place { context: caller.context, step, highest }, &vertex)
    }

    fn require(&self, winner: Player, step: Step) -> Result<(), Stop> {
        if winner == self.controller.winner {
            Ok(())
        } else {
            Err(Stop::Flaw(Flaw::LostPlay(step)))
        }
    }

    fn has_summaries(&self, context: usize) -> bool {
        matches!(self.contexts[context], Context::Entry(..))
    }

    fn context(&mut self, context: Context) -> usize {
        let (number, is_new) = self.contexts.insert_full(context);
        if is_new {
            self.meetings.push(Default::default());
        }
        number
    }

    fn node(&mut self, place: Place, vertex: &[u8]) -> Result<NodeIndex, Exhausted> {
        self.key.clear();
        for number in [place.context, place.step.index(), place.highest as usize] {
            push_index(&mut self.key, number);
        }
        self.key.extend_from_slice(vertex);
        let number = self.unfolding.keys.intern(&self.key, self.meter)?;
        if number == self.unfolding.graph.node_count() {
            self.unfolding.graph.add_node(Node::default());
        }
        Ok(NodeIndex::new(number))
    }

    fn edge(&mut self, origin: Origin, way: Way, place: Place, vertex: &[u8]) -> Result<(), Stop> {
        let (Origin { node, option, priority }, target) = (origin, self.node(place, vertex)?);
        self.unfolding.graph.add_edge(node, target, Edge { way, option, priority });
        Ok(())
    }
}
