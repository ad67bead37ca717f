//! A finite reachability game that may grow, with refuter's attractor kept up to date.

use std::collections::VecDeque;
use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::budget::{Exhausted, Meter};
use crate::game::{Player, id_type};

id_type!(VertexId);

/// A player who cannot move loses.
struct Node {
    owner: Player,
    successors: Vec<VertexId>,
    predecessors: Vec<VertexId>,
    /// How many more successors must be won before this vertex is; `None` until it has moves.
    missing: Option<usize>,
}

pub(crate) struct Arena<V> {
    nodes: IndexMap<V, Node, FxBuildHasher>,
}

impl<V: Copy + Eq + Hash> Arena<V> {
    pub(super) fn new() -> Self {
        Arena { nodes: IndexMap::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The vertex's id. A new vertex has no moves yet.
    pub(super) fn add(
        &mut self,
        vertex: V,
        owner: Player,
        meter: &mut Meter,
    ) -> Result<VertexId, Exhausted> {
        meter.spend(16)?;
        if self.nodes.len() == self.nodes.capacity() {
            meter.budget().reserve(self.nodes.len() * (size_of::<(V, Node)>() + 32))?;
        }
        let entry = self.nodes.entry(vertex);
        let id = VertexId::new(entry.index());
        entry.or_insert(Node { owner, successors: vec![], predecessors: vec![], missing: None });
        Ok(id)
    }

    pub(crate) fn vertex(&self, id: VertexId) -> V {
        *self.nodes.get_index(id.index()).expect("ids come from `add`").0
    }

    pub(crate) fn owner(&self, id: VertexId) -> Player {
        self.nodes[id.index()].owner
    }

    pub(crate) fn successors(&self, id: VertexId) -> &[VertexId] {
        &self.nodes[id.index()].successors
    }

    pub(super) fn has_moves(&self, id: VertexId) -> bool {
        self.nodes[id.index()].missing.is_some()
    }

    /// Whether the vertex is in the attractor of the game so far.
    pub(super) fn is_won(&self, id: VertexId) -> bool {
        self.nodes[id.index()].missing == Some(0)
    }

    /// Prover's vertices get all their moves at once. Refuter's may gain more, which only helps her.
    pub(super) fn add_moves(&mut self, from: VertexId, targets: &[VertexId]) {
        debug_assert!(self.owner(from) == Player::Refuter || !self.has_moves(from));
        let (was_won, won) =
            (self.is_won(from), targets.iter().filter(|&&to| self.is_won(to)).count());
        targets.iter().for_each(|to| self.nodes[to.index()].predecessors.push(from));
        let node = &mut self.nodes[from.index()];
        node.successors.extend(targets);
        node.missing = Some(match node.owner {
            Player::Refuter => usize::from(!was_won && won == 0),
            Player::Prover => targets.len() - won,
        });
        let mut news = Vec::from_iter((!was_won && self.is_won(from)).then_some(from));
        while let Some(id) = news.pop() {
            for at in 0..self.nodes[id.index()].predecessors.len() {
                let earlier = self.nodes[id.index()].predecessors[at];
                if let Some(missing @ 1..) = &mut self.nodes[earlier.index()].missing {
                    *missing -= 1;
                    news.extend((*missing == 0).then_some(earlier));
                }
            }
        }
    }

    /// For each vertex of the attractor, in how many moves refuter wins from it.
    pub(crate) fn moves_to_win(&self) -> Vec<Option<usize>> {
        let needed = |node: &Node| match node.owner {
            Player::Refuter => 1,
            Player::Prover => node.successors.len(),
        };
        let mut missing: Vec<_> = self.nodes.values().map(needed).collect();
        let mut moves = vec![None; self.len()];
        let ends = (0..self.len()).filter(|&at| missing[at] == 0 && self.is_won(VertexId::new(at)));
        let mut queue: VecDeque<_> = ends.map(|at| (at, 0)).collect();
        while let Some((at, count)) = queue.pop_front() {
            moves[at] = Some(count);
            for earlier in self.nodes[at].predecessors.iter().map(|id| id.index()) {
                if missing[earlier] == 1 {
                    queue.push_back((earlier, count + 1));
                }
                missing[earlier] = missing[earlier].saturating_sub(1);
            }
        }
        moves
    }
}
