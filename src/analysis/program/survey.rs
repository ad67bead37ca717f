//! How many choices away the end of a play is.

use super::graph::{Graph, Vertex};
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Player, Position};
use crate::program::compiled;

/// The number of edges that are looked at first. It then grows by steps of eight.
pub(super) const GLANCE: usize = 1 << 9;

/// A graph, and the distances within it.
pub(super) struct Survey {
    pub(super) graph: Graph,
    /// To an end that she wins, for refuter and for prover.
    forced: [Vec<Option<u32>>; 2],
    /// The same, if both make for it.
    agreed: [Vec<Option<u32>>; 2],
}

impl Survey {
    pub(super) fn new(game: &Game, root: &Position, meter: &mut Meter) -> Result<Self, Exhausted> {
        let graph = Graph::new(compiled(game), root);
        Survey { graph, forced: Default::default(), agreed: Default::default() }
            .widened(game, meter)
    }

    pub(super) fn widened(self, game: &Game, meter: &mut Meter) -> Result<Self, Exhausted> {
        let mut graph = self.graph;
        graph.grow(compiled(game), GLANCE.max(8 * graph.size()), meter)?;
        let won_by = |player| {
            let graph = &graph;
            graph.vertices().filter(move |&it| graph.ending(game, it) == Some(player))
        };
        let mut forced_by = |winner| graph.distances(won_by(winner), |it| it == winner, meter);
        let forced = [forced_by(Player::Refuter)?, forced_by(Player::Prover)?];
        let mut agreed_on = |winner| graph.distances(won_by(winner), |_| true, meter);
        let agreed = [agreed_on(Player::Refuter)?, agreed_on(Player::Prover)?];
        Ok(Survey { graph, forced, agreed })
    }

    /// In at most how many choices `winner` can force her win, if that is in sight.
    pub(super) fn forced(&self, winner: Player, vertex: Vertex) -> Option<u32> {
        self.forced[usize::from(winner == Player::Prover)][vertex.index()]
    }

    pub(super) fn agreed(&self, winner: Player, vertex: Vertex) -> Option<u32> {
        self.agreed[usize::from(winner == Player::Prover)][vertex.index()]
    }

    /// As [`Self::forced`] at a choice, or after one of its options and counting it; and whether a
    /// wider survey would say the same.
    pub(super) fn measure(
        &self,
        winner: Player,
        at: Vertex,
        option: Option<usize>,
    ) -> (Option<u32>, bool) {
        let distance = match option {
            Some(index) => self.forced(winner, self.graph.successors(at)[index]).map(|it| it + 1),
            None => self.forced(winner, at),
        };
        (distance, distance.map_or(self.graph.is_complete(), |it| self.graph.sees(at, it)))
    }
}
