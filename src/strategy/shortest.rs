//! The shortest strategy: a search of the tree of plays, by iterative deepening.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::effort::MOST_MOVES;
use crate::budget::{Exhausted, Meter};
use crate::game::Player;

pub(super) const NEVER: u32 = u32::MAX;

/// A tree of plays, whose equal subtrees are one node.
pub(super) trait Plays {
    type Node: Copy + Eq + Hash;

    /// Whose move it is and how many options she has, or who has won a play that has ended. A play
    /// without choices or end is won by nobody.
    fn status(&self, node: Self::Node) -> Result<(Player, usize), Option<Player>>;

    fn after(
        &mut self,
        node: Self::Node,
        option: usize,
        meter: &mut Meter,
    ) -> Result<Self::Node, Exhausted>;

    /// Moves that the winner needs in any case, from a node that has options.
    fn fewest_moves(&self, _node: Self::Node) -> u32 {
        1
    }

    /// The number of items that it keeps.
    fn size(&self) -> usize;
}

/// Remembers its bounds from one position to the next.
pub(super) struct Search<P: Plays> {
    pub(super) plays: P,
    winner: Player,
    /// She wins in no fewer moves than the first, and in no more than the second.
    bounds: FxHashMap<P::Node, (u32, u32)>,
}

impl<P: Plays> Search<P> {
    pub(super) fn new(plays: P, winner: Player) -> Self {
        Search { plays, winner, bounds: FxHashMap::default() }
    }

    pub(super) fn size(&self) -> usize {
        self.bounds.len() + self.plays.size()
    }

    /// The fewest moves in which she wins; `None` if that is more than the search can reach.
    pub(super) fn distance(
        &mut self,
        node: P::Node,
        meter: &mut Meter,
    ) -> Result<Option<u32>, Exhausted> {
        let mut moves = self.lower_bound(node);
        while moves <= MOST_MOVES {
            match self.probe(node, moves, meter)? {
                found if found <= moves => return Ok(Some(moves)),
                more => moves = more,
            }
        }
        Ok(None)
    }

    /// What the searches so far, finished or not, show her to need.
    pub(super) fn lower_bound(&self, node: P::Node) -> u32 {
        self.bounds_of(node).0
    }

    /// An option that [`Self::distance`] has found to win in `moves`.
    pub(super) fn option(
        &mut self,
        node: P::Node,
        moves: u32,
        meter: &mut Meter,
    ) -> Result<usize, Exhausted> {
        for option in 0..self.plays.status(node).map_or(0, |(_, options)| options) {
            let next = self.plays.after(node, option, meter)?;
            if self.bounds_of(next).1 < moves {
                return Ok(option);
            }
        }
        unreachable!("a position's bound comes from one of its moves")
    }

    /// At most `moves` if she wins in that many; otherwise a greater number that she needs.
    fn probe(&mut self, node: P::Node, moves: u32, meter: &mut Meter) -> Result<u32, Exhausted> {
        let (at_least, at_most) = self.bounds_of(node);
        let is_open = at_least <= moves && moves < at_most;
        let (true, Ok((player, options))) = (is_open, self.plays.status(node)) else {
            return Ok(if at_most <= moves { at_most } else { at_least });
        };
        let is_hers = player == self.winner;
        let mut best = if is_hers { NEVER } else { 0 };
        for option in 0..options {
            let next = self.plays.after(node, option, meter)?;
            let found = self.probe(next, moves - 1, meter)?.saturating_add(1);
            best = if is_hers { best.min(found) } else { best.max(found) };
            if (best <= moves) == is_hers {
                break;
            }
        }
        meter.make_room(&self.bounds)?;
        // A cycle may have led back here with fewer moves left, and found better bounds.
        let (at_least, at_most) = self.bounds_of(node);
        let bounds = if best <= moves {
            (at_least, best.min(at_most))
        } else {
            (best.max(at_least), at_most)
        };
        self.bounds.insert(node, bounds);
        Ok(best)
    }

    fn bounds_of(&self, node: P::Node) -> (u32, u32) {
        match self.plays.status(node) {
            Ok(_) => {
                let known = self.bounds.get(&node).copied();
                known.unwrap_or_else(|| (self.plays.fewest_moves(node), NEVER))
            }
            Err(winner) if winner == Some(self.winner) => (0, 0),
            Err(_) => (NEVER, NEVER),
        }
    }
}
