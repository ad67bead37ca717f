//! A node *covers* another at the same place whose states include its own. From more states the
//! automaton accepts more, so under the goal `Reject` prover does at least as well there.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::{FrameId, Graph, NodeId, Spot};
use super::places::Place;
use super::reached::{Profile, Reached};

/// A place is crowded at every this many nodes that it gets.
const CROWD: usize = 64;

pub(super) enum Covering {
    By(NodeId),
    None,
    /// None, and the place has so many nodes that it is worth looking for covers elsewhere.
    Crowded,
}

/// A node with the size and the digest of its states, which settle most comparisons.
#[derive(Clone, Copy)]
struct Candidate {
    digest: u64,
    size: u32,
    node: NodeId,
}

/// The expanded nodes of each place, fewest states first.
#[derive(Default)]
pub(super) struct Covers(FxHashMap<(FrameId, Place), SmallVec<[Candidate; 2]>>);

impl Covers {
    /// A cover for `node` that is not won. If there is none, `node` may cover others from now on.
    pub(super) fn find_or_add(
        &mut self,
        node: NodeId,
        graph: &Graph,
        reached: &Reached,
        work: &mut usize,
    ) -> Covering {
        let Spot { frame, place, states } = graph[node].spot;
        let Profile { size, digest, .. } = reached.profile(states);
        let candidates = self.0.entry((frame, place)).or_default();
        let smaller = &candidates[..candidates.partition_point(|it| it.size < size)];
        *work += 8 + smaller.len() / 4;
        let mut likely =
            smaller.iter().filter(|it| it.digest & !digest == 0).inspect(|_| *work += 4);
        let covers = |it: &&Candidate| {
            !graph.is_won(it.node)
                && reached.get(graph[it.node].spot.states).is_subset(reached.get(states))
        };
        if let Some(cover) = likely.find(covers) {
            return Covering::By(cover.node);
        }
        candidates.insert(
            candidates.partition_point(|it| it.size <= size),
            Candidate { digest, size, node },
        );
        if candidates.len().is_multiple_of(CROWD) { Covering::Crowded } else { Covering::None }
    }
}
