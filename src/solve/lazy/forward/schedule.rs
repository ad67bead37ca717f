//! The order in which the forward search expands its nodes.
//!
//! No one order suits every game. A win may be a long play within one frame, while the frames that
//! it calls have quadratically many nodes; or it may go through thousands of nested calls, and need
//! only a few nodes of each. So the frames are served by turns in two orders, *oldest first* and
//! *least served first*, and a win of either kind costs only twice its due.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{FrameId, NodeId};

/// A frame expands this many nodes at a time. It gets its first slice before all others, so that
/// a short call returns at once.
const SLICE: u32 = 8;

/// Within a frame, the nodes whose states are best for refuter come first, then the shallowest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Task {
    pub(super) handicap: u32,
    pub(super) depth: u32,
    pub(super) node: NodeId,
}

#[derive(Default)]
struct Queue {
    tasks: BinaryHeap<Reverse<Task>>,
    slices: u32,
    is_in_oldest: bool,
    is_in_least_served: bool,
}

#[derive(Default)]
pub(super) struct Schedule {
    queues: Vec<Queue>,
    oldest: BinaryHeap<Reverse<FrameId>>,
    /// By the logarithm of the slices had, and among equals the newest frame first.
    least_served: BinaryHeap<(Reverse<u32>, FrameId)>,
    is_oldests_turn: bool,
    /// The frame being served, and what is left of its slice.
    serving: Option<(FrameId, u32)>,
}

impl Schedule {
    pub(super) fn push(&mut self, frame: FrameId, task: Task) {
        self.queue(frame).tasks.push(Reverse(task));
        self.wake(frame);
    }

    /// Gives the frame its next slice before all others, so that a win runs up a chain of calls at
    /// once, and not only after all that each step of it sets off.
    pub(super) fn hurry(&mut self, frame: FrameId) {
        self.least_served.push((Reverse(0), frame));
    }

    /// Lets a new frame count as served as much as the one that it replaces.
    pub(super) fn succeed(&mut self, former: FrameId, frame: FrameId) {
        self.queue(frame).slices = self.queue(former).slices;
    }

    fn queue(&mut self, frame: FrameId) -> &mut Queue {
        if self.queues.len() <= frame.index() {
            self.queues.resize_with(frame.index() + 1, Queue::default);
        }
        &mut self.queues[frame.index()]
    }

    pub(super) fn is_empty(&self) -> bool {
        self.serving.is_none() && self.least_served.is_empty()
    }

    /// Sees that the frame's tasks, if it has any, get their turn.
    pub(super) fn wake(&mut self, frame: FrameId) {
        let Some(queue) = self.queues.get_mut(frame.index()).filter(|it| !it.tasks.is_empty())
        else {
            return;
        };
        if !std::mem::replace(&mut queue.is_in_oldest, true) {
            self.oldest.push(Reverse(frame));
        }
        if !std::mem::replace(&mut queue.is_in_least_served, true) {
            self.least_served.push((Reverse(u32::BITS - queue.slices.leading_zeros()), frame));
        }
    }

    /// The next node to expand. A frame that is not needed sleeps until it is woken.
    pub(super) fn pop(&mut self, is_needed: impl Fn(FrameId) -> bool) -> Option<NodeId> {
        loop {
            if let Some((frame, left)) = self.serving.take().filter(|&(frame, _)| is_needed(frame))
            {
                if left == 0 {
                    self.wake(frame);
                } else if let Some(Reverse(task)) = self.queues[frame.index()].tasks.pop() {
                    self.serving = Some((frame, left - 1));
                    return Some(task.node);
                }
            }
            let frame = self.next_frame()?;
            if is_needed(frame) && !self.queues[frame.index()].tasks.is_empty() {
                self.queues[frame.index()].slices += 1;
                self.serving = Some((frame, SLICE));
                self.is_oldests_turn ^= true;
            }
        }
    }

    fn next_frame(&mut self) -> Option<FrameId> {
        let &(Reverse(served), least_served) = self.least_served.peek()?;
        if self.is_oldests_turn
            && served > 0
            && let Some(Reverse(frame)) = self.oldest.pop()
        {
            self.queues[frame.index()].is_in_oldest = false;
            return Some(frame);
        }
        self.least_served.pop();
        self.queues[least_served.index()].is_in_least_served = false;
        Some(least_served)
    }
}
