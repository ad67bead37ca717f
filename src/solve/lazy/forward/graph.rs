//! What the forward search has found: nodes, who waits for them, and the frames that they are in.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::places::Place;
use crate::budget::{Exhausted, Meter};
use crate::game::{SetId, id_type};

id_type!(NodeId);
id_type!(FrameId);
id_type!(
    /// A call with some exits forbidden: either a plain call, or another of these and one exit more.
    Contract
);

impl FrameId {
    /// The frame of the questions. Its forbidden exits are those that meet refuter's goal.
    pub(super) const ROOT: FrameId = FrameId(0);
}

/// A place in a frame, reached in one state set.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Spot {
    pub(super) frame: FrameId,
    pub(super) place: Place,
    pub(super) states: SetId,
}

impl Spot {
    pub(super) fn ends_a_question(self) -> bool {
        (self.frame, self.place) == (FrameId::ROOT, Place::END)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    /// On the schedule.
    Open,
    /// Safe for as long as this node is, which has the same place and fewer states.
    Covered(NodeId),
    Expanded,
    /// Refuter forces the play from here into a forbidden exit of the frame. This is final.
    Won,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) spot: Spot,
    pub(super) status: Status,
    /// The moves from the frame's entry by which it was found.
    pub(super) depth: u32,
    /// At a choice, the opening that prover plays or that refuter won by. At a call, the callee.
    pub(super) chosen: u32,
    first_waiter: u32,
}

/// A node that has to hear when another is won.
#[derive(Clone, Copy)]
pub(super) struct Waiter {
    pub(super) node: NodeId,
    /// How it got to the other: at a choice by an opening, and at a call by an exit's state set.
    pub(super) via: u32,
}

/// One non-terminal, entered in one state set, that prover must keep from some exits.
#[derive(Default)]
pub(super) struct Frame {
    /// `None` for the root.
    pub(super) entry: Option<(NodeId, Contract)>,
    /// Its nodes at the end of a rule, once they are expanded or forbidden.
    pub(super) exits: SmallVec<[NodeId; 4]>,
    /// Every node that has ever called it.
    pub(super) callers: SmallVec<[NodeId; 4]>,
    /// How many of them still do, and are not won.
    pub(super) open_callers: u32,
}

const NO_WAITER: u32 = u32::MAX;

pub(super) struct Graph {
    nodes: Vec<Node>,
    /// For each frame, its nodes. One index for all would miss the cache at every move.
    index: Vec<FxHashMap<(Place, SetId), NodeId>>,
    /// Linked lists in one array: a waiter, and the next link.
    waiters: Vec<(Waiter, u32)>,
    frames: Vec<Frame>,
}

impl Default for Graph {
    fn default() -> Self {
        let (nodes, waiters) = Default::default();
        Graph { nodes, index: vec![FxHashMap::default()], waiters, frames: vec![Frame::default()] }
    }
}

impl Graph {
    pub(super) fn find(&self, spot: Spot) -> Option<NodeId> {
        self.index[spot.frame.index()].get(&(spot.place, spot.states)).copied()
    }

    /// The node at `spot`, and whether it is new.
    #[inline]
    pub(super) fn add(&mut self, spot: Spot, depth: u32) -> (NodeId, bool) {
        let fresh = NodeId::new(self.nodes.len());
        let id = *self.index[spot.frame.index()].entry((spot.place, spot.states)).or_insert(fresh);
        if id == fresh {
            let status = Status::Open;
            self.nodes.push(Node { spot, status, depth, chosen: 0, first_waiter: NO_WAITER });
        }
        (id, id == fresh)
    }

    pub(super) fn add_frame(&mut self) -> FrameId {
        self.frames.push(Frame::default());
        self.index.push(FxHashMap::with_capacity_and_hasher(14, Default::default()));
        FrameId::new(self.frames.len() - 1)
    }

    pub(super) fn frame_count(&self) -> usize {
        self.frames.len()
    }

    pub(super) fn is_won(&self, id: NodeId) -> bool {
        self[id].status == Status::Won
    }

    pub(super) fn is_needed(&self, frame: FrameId) -> bool {
        frame == FrameId::ROOT || self[frame].open_callers > 0
    }

    pub(super) fn wait_for(&mut self, id: NodeId, waiter: Waiter) {
        let link = self.waiters.len() as u32;
        let next = std::mem::replace(&mut self[id].first_waiter, link);
        self.waiters.push((waiter, next));
    }

    pub(super) fn pop_waiter(&mut self, id: NodeId) -> Option<Waiter> {
        let &(waiter, next) = self.waiters.get(self[id].first_waiter as usize)?;
        self[id].first_waiter = next;
        Some(waiter)
    }

    /// Fails if the frame's index is about to double, and that would pass the memory limit.
    pub(super) fn make_room(&self, frame: FrameId, meter: &Meter) -> Result<(), Exhausted> {
        let index = &self.index[frame.index()];
        let is_nearly_full = index.capacity() - index.len() < 64;
        if is_nearly_full { meter.budget().reserve(32 * index.len()) } else { Ok(()) }
    }
}

macro_rules! indexed_by {
    ($id:ty, $item:ty, $field:ident) => {
        impl std::ops::Index<$id> for Graph {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }

        impl std::ops::IndexMut<$id> for Graph {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.index()]
            }
        }
    };
}
indexed_by!(NodeId, Node, nodes);
indexed_by!(FrameId, Frame, frames);
