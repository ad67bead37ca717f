//! The game with its stack written into every node: a node is a vertex in a context.
//!
//! Without recursion there are finitely many exact contexts, and the graph is the game. With it,
//! all open calls of one function may share a context. A return from that can go to any of its
//! callers, and a player wins only if she wins whichever that is. This finds the strategies that
//! need not know who called, which most real ones do not.

use super::contexts::{ContextId, ContextTables, Contexts};
use super::draft::Draft;
use super::graph::{Edge, Graph, Kind, Node};
use super::search::Construction;
use super::shortcuts::Lookahead;
use super::stack_keys::{read, write};
use crate::arena::{Arena, Configuration, Effect, Stepper, Target};
use crate::budget::{Exhausted, Meter};
use crate::certificate::{Action, Controller, Group};

/// From this many options on, a choice is worth looking for shortcuts.
const WIDE: usize = 16;

pub(super) struct Stacks {
    stepper: Stepper,
    lookahead: Lookahead,
    /// A size of the graph.
    takes_shortcuts_from: usize,
    shares_contexts: bool,
    contexts: Contexts,
    key: Vec<u8>,
    edges: Vec<Edge>,
}

impl Stacks {
    pub(super) fn new(arena: &Arena, shares_contexts: bool, takes_shortcuts_from: usize) -> Self {
        let (contexts, key, edges) = Default::default();
        let (stepper, lookahead) = (arena.stepper(), Lookahead::new(arena.stepper()));
        Stacks { stepper, lookahead, takes_shortcuts_from, shares_contexts, contexts, key, edges }
    }

    fn edge(
        &mut self,
        graph: &mut Graph,
        context: ContextId,
        option: usize,
        may_cut_short: bool,
        meter: &mut Meter,
    ) -> Result<Edge, Exhausted> {
        let (taken, key) = (self.stepper.take(option, meter)?, &mut self.key);
        if may_cut_short
            && let Target::Vertex(vertex) = taken.target
            && let Some(to) = self.lookahead.deciding_node(graph, context, vertex, meter)?
        {
            return Ok(Edge::shortcut(to));
        }
        let to = match taken.target {
            Target::Vertex(vertex) => graph.node(write(key, context, false, &[vertex]), meter)?,
            Target::Call { entry, frame, recursive } => {
                let shared = recursive.filter(|_| self.shares_contexts);
                let (callee, _) = self.contexts.push(context, frame, shared, meter)?;
                graph.node(write(key, callee, false, &[entry]), meter)?
            }
            Target::Return(exit) if self.contexts.is_shared(context) => {
                graph.node(write(key, context, true, &[exit]), meter)?
            }
            Target::Return(exit) => {
                let (frame, below) = self.contexts.pop(context);
                graph.node(write(key, below, false, &[frame, exit]), meter)?
            }
            Target::Won(winner) => Node::won(winner),
            Target::Endless(winner) => Node::endless(winner),
        };
        Ok(Edge::new(to, taken.priority, taken.target.effect()))
    }

    /// A return proves nothing while its context can gain callers.
    fn kind_of_return(&self, context: ContextId) -> Kind {
        if self.contexts.is_open(context) { Kind::Signpost } else { Kind::All }
    }
}

impl Construction for Stacks {
    fn root(
        &mut self,
        graph: &mut Graph,
        at: &Configuration,
        meter: &mut Meter,
    ) -> Result<Node, Exhausted> {
        let context = self.contexts.top_of(at, meter)?;
        graph.node(write(&mut self.key, context, false, &[at.vertex()]), meter)
    }

    fn expand(
        &mut self,
        graph: &mut Graph,
        at: Node,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let (context, is_exit, rest) = read(graph.key(at));
        self.edges.clear();
        if is_exit {
            let exit = rest.to_vec();
            for (frame, below) in self.contexts.callers(context) {
                self.edges.push(Edge::plain(
                    graph.node(write(&mut self.key, below, false, &[frame, &exit]), meter)?,
                ));
            }
            graph.set_edges(at, self.kind_of_return(context), &self.edges);
            return Ok(true);
        }
        let offer = self.stepper.load(rest, meter)?;
        let is_large = graph.size() >= self.takes_shortcuts_from;
        let may_cut_short = is_large && (offer.options >= WIDE || self.takes_shortcuts_from == 0);
        for option in 0..offer.open_options() {
            let edge = self.edge(graph, context, option, may_cut_short, meter)?;
            self.edges.push(edge);
            if is_large && offer.player.is_some() && graph.winner(edge.to) == offer.player {
                break;
            }
        }
        graph.set_moves(at, offer, &self.edges);
        Ok(true)
    }

    fn revise(
        &mut self,
        graph: &mut Graph,
        at: Node,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        if graph.kind(at) != Kind::Signpost {
            return Ok(false);
        }
        let (context, ..) = read(graph.key(at));
        let lacks_callers = graph.edges(at).len() < self.contexts.callers(context).len();
        Ok((lacks_callers || self.kind_of_return(context) == Kind::All)
            && self.expand(graph, at, meter)?)
    }

    fn close(&mut self, graph: &mut Graph, nodes: &[Node]) {
        self.contexts.close();
        for &at in nodes {
            if graph.kind(at) == Kind::Signpost {
                graph.set_kind(at, Kind::All);
            }
        }
    }

    fn controller(
        &mut self,
        graph: &Graph,
        root: Node,
        at: &Configuration,
        meter: &mut Meter,
    ) -> Result<Controller, Exhausted> {
        let (mut draft, mut tables) = (Draft::new(graph, root), ContextTables::default());
        let resume = |caller: usize, to: Node| {
            if graph.kind(to) == Kind::All { graph.edges(to)[caller].to } else { to }
        };
        let stack = self.contexts.of(at, meter)?;
        let stack =
            Vec::from_iter(stack.map(|context| tables.table(context, 0, &mut draft, resume)));
        while let Some(edge) = draft.next_stack_edge(graph, |_| false, meter)? {
            let ((context, _, vertex), taken) =
                (read(graph.key(edge.from)), graph.edges(edge.from)[edge.option]);
            let action = if taken.is_shortcut() {
                self.stepper.load(vertex, meter)?;
                let Target::Vertex(passed) = self.stepper.take(edge.option, meter)?.target else {
                    unreachable!("the edge was made from this move")
                };
                self.lookahead.action(graph, context, passed, taken.to, &mut draft, meter)?
            } else if taken.effect() == Effect::Pop {
                tables.leave(context, taken.to, &mut draft, resume)
            } else {
                self.stepper.load(vertex, meter)?;
                let Target::Call { frame, recursive, .. } =
                    self.stepper.take(edge.option, meter)?.target
                else {
                    unreachable!("the edge was made from this move")
                };
                let shared = recursive.filter(|_| self.shares_contexts);
                let (callee, caller) = self.contexts.push(context, frame, shared, meter)?;
                let table = tables.table(callee, caller, &mut draft, resume);
                Action::Call { enter: draft.step(taken.to, 0), table, group: Some(callee as Group) }
            };
            draft.define(action);
        }
        draft.finish(&stack, meter)
    }
}
