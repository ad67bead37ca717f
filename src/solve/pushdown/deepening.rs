//! Iterative deepening: looks for a win within one move, then within two, and so on.
//!
//! It leaves a position of the loser's at her first option that holds out. So a near win in a wide
//! game costs about the square root of what the search in breadth would see.

use rustc_hash::FxHashMap;

use super::graph::{Graph, Kind, Node};
use crate::budget::{Exhausted, Meter};
use crate::game::Player;

/// What a choice adds to the depth. Any other node adds 1.
const DEPTH_OF_A_TURN: u16 = 8;
/// It bounds the recursion below.
const DEEPEST: u16 = 32 * DEPTH_OF_A_TURN;

/// Gives a node its edges, or tells that there is no more room for that in this round.
pub(super) type Expand<'a> =
    dyn FnMut(&mut Graph, Node, &mut Meter) -> Result<bool, Exhausted> + 'a;

#[derive(Default)]
pub(super) struct Deepening {
    depth: u16,
    /// The greatest depth within which a player is known not to win.
    failures: FxHashMap<(Node, Player), u16>,
}

impl Deepening {
    /// Goes on until `root` is decided, `expand` refuses, or it has looked at `visits` nodes.
    pub(super) fn run(
        &mut self,
        graph: &mut Graph,
        root: Node,
        expand: &mut Expand,
        visits: usize,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let mut search = Bounded { graph, expand, meter, failures: &mut self.failures, visits };
        while self.depth <= DEEPEST {
            for player in [Player::Refuter, Player::Prover] {
                if search.wins(player, root, self.depth)? != Some(false) {
                    return Ok(());
                }
            }
            self.depth += DEPTH_OF_A_TURN;
        }
        self.failures = FxHashMap::default();
        Ok(())
    }
}

struct Bounded<'a, 'e> {
    graph: &'a mut Graph,
    expand: &'a mut Expand<'e>,
    meter: &'a mut Meter,
    failures: &'a mut FxHashMap<(Node, Player), u16>,
    visits: usize,
}

impl Bounded<'_, '_> {
    /// `None` if the search had to stop.
    fn wins(&mut self, player: Player, node: Node, depth: u16) -> Result<Option<bool>, Exhausted> {
        if let Some(winner) = self.graph.winner(node) {
            return Ok(Some(winner == player));
        }
        if depth == 0 || self.failures.get(&(node, player)).is_some_and(|&tried| tried >= depth) {
            return Ok(Some(false));
        }
        let is_new = self.graph.kind(node) == Kind::Unexpanded;
        if self.visits == 0 || is_new && !(self.expand)(self.graph, node, self.meter)? {
            return Ok(None);
        }
        let (kind, count) = (self.graph.kind(node), self.graph.edges(node).len());
        self.visits = self.visits.saturating_sub(1 + count);
        self.meter.spend(8 + 4 * count)?;
        let rest = depth.saturating_sub(if let Kind::Turn(_) = kind { DEPTH_OF_A_TURN } else { 1 });
        if let Some(owner) = kind.owner(player).filter(|_| self.graph.evaluate(node).is_none()) {
            for index in 0..count {
                let Some(wins) = self.wins(player, self.graph.edges(node)[index].to, rest)? else {
                    return Ok(None);
                };
                if wins == (owner == player) {
                    break;
                }
            }
        }
        if let Some(winner) = self.graph.winner(node).or_else(|| self.graph.evaluate(node)) {
            return Ok(Some(winner == player));
        }
        self.meter.make_room(self.failures)?;
        self.failures.insert((node, player), depth);
        Ok(Some(false))
    }
}
