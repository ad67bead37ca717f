//! A finite game that stands for part of a pushdown game, and that grows while it is solved.
//!
//! Where it is less exact than the game, the doubt goes against the player whose win is being
//! proved. So a winner that it records is the real one, and some nodes never get one.

use crate::arena::{Effect, Offer, Priority};
use crate::budget::{Exhausted, Meter};
use crate::game::{Interner, Player, id_type};

id_type!(Node);

impl Node {
    pub(super) fn won(winner: Player) -> Node {
        Node::new(usize::from(winner == Player::Prover))
    }

    /// Stands for a win of a play that need not end.
    pub(super) fn endless(winner: Player) -> Node {
        Node::new(2 + usize::from(winner == Player::Prover))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Its edges have not been asked for.
    Unexpanded,
    /// The play is decided here.
    Final,
    /// It has one edge.
    Forced,
    Turn(Player),
    /// It proves nothing, and only leads the search to its successors.
    Signpost,
    /// To win it, a player must win every successor.
    All,
    /// To win it, a player must win some successor.
    Any,
    /// Only this player can win it, and must win every successor.
    Claim(Player),
}

impl Kind {
    /// Who picks the edge while `player`'s win is being proved, or `None` if it cannot be here.
    pub(super) fn owner(self, player: Player) -> Option<Player> {
        match self {
            Kind::Unexpanded | Kind::Final | Kind::Signpost => None,
            Kind::Turn(owner) => Some(owner),
            Kind::Any | Kind::Forced => Some(player),
            Kind::All => Some(player.opponent()),
            Kind::Claim(claimant) => (claimant == player).then_some(player.opponent()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Edge {
    pub(super) to: Node,
    /// The priority, above two bits for the effect.
    label: u32,
}

const SHORTCUT: u32 = 3;

impl Edge {
    pub(super) fn new(to: Node, priority: Priority, effect: Effect) -> Self {
        Edge { to, label: priority << 2 | effect as u32 }
    }

    pub(super) fn plain(to: Node) -> Self {
        Edge::new(to, 0, Effect::None)
    }

    /// It passes a choice that has no node, because `to`, one move further, had decided that.
    pub(super) fn shortcut(to: Node) -> Self {
        Edge { to, label: SHORTCUT }
    }

    pub(super) fn is_shortcut(self) -> bool {
        self.label == SHORTCUT
    }

    pub(super) fn priority(self) -> Priority {
        self.label >> 2
    }

    pub(super) fn effect(self) -> Effect {
        [Effect::None, Effect::Push, Effect::Pop, Effect::None][(self.label & 3) as usize]
    }
}

#[derive(Clone, Copy)]
struct Record {
    first_edge: u32,
    edge_count: u32,
    /// The winner's edge, if she picks it.
    choice: u32,
    /// Its place in the latest [`NodeSet`], if it is in that.
    slot: u32,
    kind: Kind,
    winner: Option<Player>,
}

const UNEXPANDED: Record = Record {
    first_edge: 0,
    edge_count: 0,
    choice: 0,
    slot: 0,
    kind: Kind::Unexpanded,
    winner: None,
};

pub(super) struct Graph {
    /// The final nodes come first, and have no key.
    keys: Interner<u8>,
    records: Vec<Record>,
    edges: Vec<Edge>,
}

const FINALS: usize = 4;

impl Default for Graph {
    fn default() -> Self {
        let winners = [Player::Refuter, Player::Prover, Player::Refuter, Player::Prover];
        let records =
            winners.map(|it| Record { kind: Kind::Final, winner: Some(it), ..UNEXPANDED });
        Graph { keys: Interner::default(), records: records.to_vec(), edges: Vec::new() }
    }
}

impl Graph {
    /// A measure of the work that it took to build.
    pub(super) fn size(&self) -> usize {
        self.records.len() + self.edges.len()
    }

    #[inline]
    pub(super) fn node(&mut self, key: &[u8], meter: &mut Meter) -> Result<Node, Exhausted> {
        let index = FINALS + self.keys.intern(key, meter)?;
        if index == self.records.len() {
            self.records.push(UNEXPANDED);
        }
        Ok(Node::new(index))
    }

    #[inline]
    pub(super) fn find(&self, key: &[u8]) -> Option<Node> {
        self.keys.find(key).map(|index| Node::new(FINALS + index))
    }

    pub(super) fn key(&self, node: Node) -> &[u8] {
        self.keys.get(node.index() - FINALS)
    }

    pub(super) fn kind(&self, node: Node) -> Kind {
        self.records[node.index()].kind
    }

    pub(super) fn winner(&self, node: Node) -> Option<Player> {
        self.records[node.index()].winner
    }

    pub(super) fn choice(&self, node: Node) -> usize {
        self.records[node.index()].choice as usize
    }

    pub(super) fn edges(&self, node: Node) -> &[Edge] {
        let Record { first_edge, edge_count, .. } = self.records[node.index()];
        &self.edges[first_edge as usize..][..edge_count as usize]
    }

    /// Replaces the edges of a node that has no winner yet.
    pub(super) fn set_edges(&mut self, node: Node, kind: Kind, edges: &[Edge]) {
        let record = &mut self.records[node.index()];
        record.first_edge = self.edges.len().try_into().expect("memory runs out first");
        (record.edge_count, record.kind) = (edges.len() as u32, kind);
        self.edges.extend_from_slice(edges);
    }

    /// Gives the node of a vertex its edges, which are none if `offer` has a certain winner.
    pub(super) fn set_moves(&mut self, node: Node, offer: Offer, edges: &[Edge]) {
        match offer.certain_winner {
            Some(winner) => {
                self.set_edges(node, Kind::Forced, &[Edge::plain(Node::endless(winner))])
            }
            None => self.set_edges(node, offer.chooser().map_or(Kind::Forced, Kind::Turn), edges),
        }
    }

    pub(super) fn set_kind(&mut self, node: Node, kind: Kind) {
        self.records[node.index()].kind = kind;
    }

    pub(super) fn decide(&mut self, node: Node, winner: Player, choice: usize) {
        let record = &mut self.records[node.index()];
        (record.winner, record.choice) = (Some(winner), choice as u32);
    }

    /// Records the winner of a node if that follows from the winners of its successors.
    pub(super) fn evaluate(&mut self, node: Node) -> Option<Player> {
        for player in [Player::Refuter, Player::Prover] {
            let Some(owner) = self.kind(node).owner(player) else { continue };
            let mut wins = self.edges(node).iter().map(|edge| self.winner(edge.to) == Some(player));
            let choice = match owner == player {
                true => wins.position(|is_won| is_won),
                false => wins.all(|is_won| is_won).then_some(0),
            };
            if let Some(choice) = choice {
                self.decide(node, player, choice);
                return Some(player);
            }
        }
        None
    }
}

/// Nodes in order of insertion. Making one costs nothing, however large the graph, because the
/// graph holds each node's place; so only the latest set of a graph can be asked.
#[derive(Default)]
pub(super) struct NodeSet(Vec<Node>);

impl NodeSet {
    pub(super) fn nodes(&self) -> &[Node] {
        &self.0
    }

    pub(super) fn place(&self, graph: &Graph, node: Node) -> Option<usize> {
        let slot = graph.records[node.index()].slot as usize;
        (self.0.get(slot) == Some(&node)).then_some(slot)
    }

    /// Tells whether it is new.
    pub(super) fn insert(&mut self, graph: &mut Graph, node: Node) -> bool {
        let is_new = self.place(graph, node).is_none();
        if is_new {
            graph.records[node.index()].slot = self.0.len() as u32;
            self.0.push(node);
        }
        is_new
    }
}
