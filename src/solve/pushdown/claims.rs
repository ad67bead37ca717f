//! Walukiewicz's finite game, with only the claims that are needed.
//!
//! At a call, the player whose win is being proved *claims* some exits. Her opponent either enters
//! the call, where she must return by a claimed exit or not at all, or skips to one of those exits.
//!
//! She starts by claiming every exit that she is not known to lose. Where her opponent defeats a
//! claim by skipping, she may also make it without that exit. If that adds nothing, he can answer
//! any claim as he answers the last of this chain that contains it, so he wins.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::contexts::{ContextId, ContextTables, Contexts};
use super::draft::{Draft, StackEdge};
use super::exits::{Exit, Exits};
use super::graph::{Edge, Graph, Kind, Node};
use super::search::{Attempts, Construction};
use crate::arena::key::{push_index, take_index};
use crate::arena::{Configuration, Effect, Priority, Stepper, Target};
use crate::budget::{Exhausted, Meter};
use crate::certificate::{Action, Controller, Label};
use crate::game::{Interner, Player};

const PLAYERS: [Player; 2] = [Player::Prover, Player::Refuter];

/// Exits of one vertex, by their places in [`Exits::of`], as a number in [`Claims::sets`].
type SetId = usize;

/// What a return from a vertex leads to.
#[derive(Clone, Copy)]
enum Below {
    /// The vertex belongs to a call that was open when the question was asked.
    Stack(ContextId),
    /// The exits by which prover wins. Refuter wins by the others.
    Claim(SetId),
}

#[derive(Clone, Copy)]
enum Key {
    /// By its number: in [`Claims::outer`] below a stack, and else in [`Exits`].
    Vertex(Below, usize),
    /// By its number in [`Claims::calls`].
    Call(usize),
    Claim {
        call: usize,
        player: Player,
        exits: SetId,
    },
}

impl Key {
    fn node(self, graph: &mut Graph, meter: &mut Meter) -> Result<Node, Exhausted> {
        let numbers = match self {
            Key::Vertex(Below::Stack(context), vertex) => [0, context, vertex],
            Key::Vertex(Below::Claim(set), vertex) => [1, set, vertex],
            Key::Call(call) => [2, call, 0],
            Key::Claim { call, player, exits } => {
                [3 + usize::from(player == Player::Prover), call, exits]
            }
        };
        let mut bytes = Vec::with_capacity(16);
        numbers.into_iter().for_each(|number| push_index(&mut bytes, number));
        graph.node(&bytes, meter)
    }

    fn of(graph: &Graph, node: Node) -> Key {
        let mut bytes = graph.key(node);
        match [(); 3].map(|()| take_index(&mut bytes)) {
            [0, context, vertex] => Key::Vertex(Below::Stack(context), vertex),
            [1, set, vertex] => Key::Vertex(Below::Claim(set), vertex),
            [2, call, _] => Key::Call(call),
            [tag, call, exits] => Key::Claim {
                call,
                player: if tag == 4 { Player::Prover } else { Player::Refuter },
                exits,
            },
        }
    }
}

/// The entry, and for each of its exits the node where the caller goes on.
type Call = (usize, Vec<Node>);

pub(super) struct Claims {
    stepper: Stepper,
    nodes: Nodes,
}

#[derive(Default)]
struct Nodes {
    contexts: Contexts,
    exits: Exits,
    /// Vertices whose exits are never asked for, so that the outermost calls are explored on demand.
    outer: Interner<u8>,
    sets: IndexSet<FixedBitSet, FxBuildHasher>,
    calls: IndexSet<Call, FxBuildHasher>,
}

impl Nodes {
    fn set(&mut self, set: FixedBitSet) -> SetId {
        self.sets.insert_full(set).0
    }

    fn bytes(&self, below: Below, vertex: usize) -> &[u8] {
        match below {
            Below::Stack(_) => self.outer.get(vertex),
            Below::Claim(_) => self.exits.vertex(vertex),
        }
    }

    fn wins_by(&self, claim: SetId, vertex: usize, exit: Exit) -> bool {
        self.sets[claim]
            .contains(self.exits.of(vertex).get_index_of(&exit).expect("exits are complete"))
    }

    /// The node of `next`, to which `from` leads with `priority` in the same call.
    fn successor(
        &mut self,
        graph: &mut Graph,
        (below, from): (Below, usize),
        next: &[u8],
        priority: Priority,
        meter: &mut Meter,
    ) -> Result<Node, Exhausted> {
        let Below::Claim(claim) = below else {
            return Key::Vertex(below, self.outer.intern(next, meter)?).node(graph, meter);
        };
        let next = self.exits.number(next, meter)?;
        let exits = self.exits.of(next);
        meter.spend(16 + 4 * exits.len())?;
        let mut won = FixedBitSet::with_capacity(exits.len());
        for (place, &(exit, highest)) in exits.iter().enumerate() {
            won.set(place, self.wins_by(claim, from, (exit, highest.max(priority))));
        }
        Key::Vertex(Below::Claim(self.set(won)), next).node(graph, meter)
    }

    fn target(
        &mut self,
        graph: &mut Graph,
        from: (Below, usize),
        target: Target,
        priority: Priority,
        meter: &mut Meter,
    ) -> Result<Node, Exhausted> {
        match (target, from.0) {
            (Target::Vertex(next), _) => self.successor(graph, from, next, priority, meter),
            (Target::Call { entry, frame, .. }, _) => {
                let (entry, mut resumes) = (self.exits.number(entry, meter)?, Vec::new());
                for place in 0..self.exits.of(entry).len() {
                    let (exit, highest) = self.exits.of(entry)[place];
                    let resumed = [frame, self.exits.exit(exit)].concat();
                    resumes.push(self.successor(
                        graph,
                        from,
                        &resumed,
                        priority.max(highest),
                        meter,
                    )?);
                }
                Key::Call(self.calls.insert_full((entry, resumes)).0).node(graph, meter)
            }
            (Target::Return(exit), Below::Stack(context)) => {
                let (frame, below) = self.contexts.pop(context);
                Key::Vertex(Below::Stack(below), self.outer.intern(&[frame, exit].concat(), meter)?)
                    .node(graph, meter)
            }
            (Target::Return(exit), Below::Claim(claim)) => {
                let exit = (self.exits.exit_number(exit, meter)?, priority);
                Ok(Node::won(if self.wins_by(claim, from.1, exit) {
                    Player::Prover
                } else {
                    Player::Refuter
                }))
            }
            (Target::Won(winner), _) => Ok(Node::won(winner)),
            (Target::Endless(winner), _) => Ok(Node::endless(winner)),
        }
    }

    /// The edge to a claim, which gains the exits known to be won and loses those known to be lost.
    fn claim(
        &mut self,
        graph: &mut Graph,
        call: usize,
        player: Player,
        is_claimed: impl Fn(usize) -> bool,
        meter: &mut Meter,
    ) -> Result<Edge, Exhausted> {
        let resumes = &self.calls[call].1;
        meter.spend(16 + resumes.len())?;
        let mut exits = FixedBitSet::with_capacity(resumes.len());
        for (place, &resume) in resumes.iter().enumerate() {
            exits.set(
                place,
                graph.winner(resume).map_or_else(|| is_claimed(place), |winner| winner == player),
            );
        }
        Ok(Edge::plain(Key::Claim { call, player, exits: self.set(exits) }.node(graph, meter)?))
    }

    /// First the skips, in the order of their exits, and last the way in.
    fn answers(
        &mut self,
        graph: &mut Graph,
        call: usize,
        player: Player,
        exits: SetId,
        meter: &mut Meter,
    ) -> Result<Vec<Edge>, Exhausted> {
        let (&(entry, ref resumes), mut claimed) = (&self.calls[call], self.sets[exits].clone());
        let skip =
            |place: usize| Edge::new(resumes[place], self.exits.of(entry)[place].1, Effect::None);
        let mut edges = Vec::from_iter(claimed.ones().map(skip));
        if player == Player::Refuter {
            claimed.toggle_range(..);
        }
        edges.push(Edge::plain(
            Key::Vertex(Below::Claim(self.set(claimed)), entry).node(graph, meter)?,
        ));
        Ok(edges)
    }

    fn claim_at(&self, graph: &Graph, node: Node) -> (usize, Player, FixedBitSet) {
        let Key::Claim { call, player, exits } = Key::of(graph, node) else {
            unreachable!("a call leads to claims")
        };
        (call, player, self.sets[exits].clone())
    }
}

impl Claims {
    pub(super) fn new(stepper: Stepper) -> Self {
        Claims { stepper, nodes: Nodes::default() }
    }

    fn expand_vertex(
        &mut self,
        graph: &mut Graph,
        node: Node,
        from: (Below, usize),
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let Claims { stepper, nodes } = self;
        let mut offer = stepper.load(nodes.bytes(from.0, from.1), meter)?;
        if let Below::Stack(_) = from.0 {
            for option in 0..offer.open_options() {
                if let Target::Call { entry, .. } = stepper.take(option, meter)?.target {
                    nodes.exits.number(entry, meter)?;
                }
            }
            if !nodes.exits.advance(stepper, meter)? {
                return Ok(false);
            }
            offer = stepper.load(nodes.bytes(from.0, from.1), meter)?;
        }
        let mut edges = Vec::new();
        for option in 0..offer.open_options() {
            let taken = stepper.take(option, meter)?;
            let to = nodes.target(graph, from, taken.target, taken.priority, meter)?;
            edges.push(Edge::new(to, taken.priority, taken.target.effect()));
        }
        graph.set_moves(node, offer, &edges);
        Ok(true)
    }

    fn call_action(
        &self,
        graph: &Graph,
        call_node: Node,
        highest: Option<Priority>,
        draft: &mut Draft,
        labels: &mut Labels,
    ) -> Action {
        let claim = graph.edges(call_node)[graph.choice(call_node)].to;
        let ((call, _, claimed), table) = (self.nodes.claim_at(graph, claim), draft.new_table());
        let (entry, resumes) = &self.nodes.calls[call];
        for place in claimed.ones() {
            let exit = self.nodes.exits.of(*entry)[place];
            let label = *labels.entry(exit).or_insert_with(|| draft.new_label());
            draft.fill(table, label, resumes[place], highest.map_or(0, |it| it.max(exit.1)));
        }
        let way_in = graph.edges(claim).last().expect("a claim can be entered");
        Action::Call { enter: draft.step(way_in.to, 0), table, group: None }
    }
}

type Labels = FxHashMap<Exit, Label>;

/// Tells whether that changes the claims of a call.
fn set_claims(graph: &mut Graph, call: Node, claims: IndexSet<Edge, FxBuildHasher>) -> bool {
    let is_change = !claims.iter().eq(graph.edges(call));
    if is_change {
        graph.set_edges(call, Kind::Any, &Vec::from_iter(claims));
    }
    is_change
}

impl Construction for Claims {
    fn root(
        &mut self,
        graph: &mut Graph,
        at: &Configuration,
        meter: &mut Meter,
    ) -> Result<Node, Exhausted> {
        let context = self.nodes.contexts.top_of(at, meter)?;
        Key::Vertex(Below::Stack(context), self.nodes.outer.intern(at.vertex(), meter)?)
            .node(graph, meter)
    }

    fn expand(
        &mut self,
        graph: &mut Graph,
        node: Node,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        match Key::of(graph, node) {
            Key::Vertex(below, vertex) => {
                return self.expand_vertex(graph, node, (below, vertex), meter);
            }
            Key::Call(call) => {
                let claims = PLAYERS
                    .iter()
                    .map(|&player| self.nodes.claim(graph, call, player, |_| true, meter));
                let claims = claims.collect::<Result<_, _>>()?;
                set_claims(graph, node, claims);
            }
            Key::Claim { call, player, exits } => {
                let answers = self.nodes.answers(graph, call, player, exits, meter)?;
                graph.set_edges(node, Kind::Claim(player), &answers);
            }
        }
        Ok(true)
    }

    fn revise(
        &mut self,
        graph: &mut Graph,
        node: Node,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        if graph.kind(node) != Kind::Any {
            return Ok(false);
        }
        let mut claims = IndexSet::default();
        for edge in graph.edges(node).to_vec() {
            let (call, player, exits) = self.nodes.claim_at(graph, edge.to);
            claims.insert(match graph.winner(edge.to) {
                Some(_) => edge,
                None => {
                    self.nodes.claim(graph, call, player, |place| exits.contains(place), meter)?
                }
            });
        }
        Ok(set_claims(graph, node, claims))
    }

    fn refine(
        &mut self,
        graph: &mut Graph,
        attempts: &Attempts,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let mut has_grown = false;
        for &node in attempts.nodes.nodes() {
            if graph.kind(node) != Kind::Any {
                continue;
            }
            let mut claims = IndexSet::from_iter(graph.edges(node).iter().copied());
            for edge in graph.edges(node).to_vec() {
                let (call, player, exits) = self.nodes.claim_at(graph, edge.to);
                // The least claim is a short cut: it is the right one wherever a win must come soon.
                claims.insert(self.nodes.claim(graph, call, player, |_| false, meter)?);
                if let Some(skipped) =
                    attempts.objection(graph, edge.to, player).and_then(|it| exits.ones().nth(it))
                {
                    let is_kept = |place| place != skipped && exits.contains(place);
                    claims.insert(self.nodes.claim(graph, call, player, is_kept, meter)?);
                }
            }
            has_grown |= set_claims(graph, node, claims);
        }
        Ok(has_grown)
    }

    fn controller(
        &mut self,
        graph: &Graph,
        root: Node,
        at: &Configuration,
        meter: &mut Meter,
    ) -> Result<Controller, Exhausted> {
        let (mut draft, mut tables, mut labels) =
            (Draft::new(graph, root), ContextTables::default(), Labels::default());
        let stack = self.nodes.contexts.of(at, meter)?;
        let stack =
            Vec::from_iter(stack.map(|context| tables.table(context, 0, &mut draft, |_, to| to)));
        let is_inner = |node| matches!(Key::of(graph, node), Key::Vertex(Below::Claim(_), _));
        while let Some(StackEdge { from, option, highest }) =
            draft.next_stack_edge(graph, is_inner, meter)?
        {
            let (Key::Vertex(below, vertex), taken) =
                (Key::of(graph, from), graph.edges(from)[option])
            else {
                unreachable!("only the moves of vertices touch the stack")
            };
            let action = match (taken.effect(), below) {
                (Effect::Pop, Below::Stack(context)) => {
                    tables.leave(context, taken.to, &mut draft, |_, to| to)
                }
                (Effect::Pop, Below::Claim(_)) => {
                    self.stepper.load(self.nodes.bytes(below, vertex), meter)?;
                    let Target::Return(exit) = self.stepper.take(option, meter)?.target else {
                        unreachable!("the edge was made from this move")
                    };
                    let exit = (self.nodes.exits.exit_number(exit, meter)?, highest);
                    Action::Return(*labels.entry(exit).or_insert_with(|| draft.new_label()))
                }
                _ => self.call_action(
                    graph,
                    taken.to,
                    is_inner(from).then_some(highest),
                    &mut draft,
                    &mut labels,
                ),
            };
            draft.define(action);
        }
        draft.finish(&stack, meter)
    }
}
