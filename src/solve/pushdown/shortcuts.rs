//! Choices that get no node, because their winner follows at once from nodes that are decided.
//!
//! Where each of many options meets a short answer, as in a search, such choices are most of the
//! game, and each is met once.

use super::contexts::ContextId;
use super::draft::Draft;
use super::graph::{Graph, Node};
use super::stack_keys::write;
use crate::arena::{Stepper, Target};
use crate::budget::{Exhausted, Meter};
use crate::certificate::Action;

/// A choice with more options always gets a node.
const NARROW: usize = 4;

pub(super) struct Lookahead {
    stepper: Stepper,
    key: Vec<u8>,
    /// The option that decided the last choice. It is tried first.
    last_option: usize,
    /// If the last choice was not decided, the next may well have a node already.
    has_succeeded: bool,
}

impl Lookahead {
    pub(super) fn new(stepper: Stepper) -> Self {
        Lookahead { stepper, key: Vec::new(), last_option: 0, has_succeeded: false }
    }

    /// If the winner of `vertex` follows from decided nodes: one of those that is hers.
    #[inline]
    pub(super) fn deciding_node(
        &mut self,
        graph: &Graph,
        context: ContextId,
        vertex: &[u8],
        meter: &mut Meter,
    ) -> Result<Option<Node>, Exhausted> {
        if !std::mem::take(&mut self.has_succeeded)
            && graph.find(write(&mut self.key, context, false, &[vertex])).is_some()
        {
            return Ok(None);
        }
        let offer = self.stepper.load(vertex, meter)?;
        let Some(owner) = offer.chooser().filter(|_| (1..=NARROW).contains(&offer.open_options()))
        else {
            return Ok(None);
        };
        let (mut last, mut are_all_lost, first) = (None, true, self.last_option.min(offer.options));
        for option in (first..offer.options).chain(0..first) {
            last = self.known_node(graph, context, option, meter)?;
            match last.and_then(|node| graph.winner(node)) {
                Some(winner) if winner == owner => {
                    (self.last_option, self.has_succeeded) = (option, true);
                    return Ok(last);
                }
                winner => are_all_lost &= winner.is_some(),
            }
        }
        self.has_succeeded = are_all_lost;
        Ok(last.filter(|_| are_all_lost))
    }

    /// What a controller does at `vertex`, for which [`Self::deciding_node`] gave `deciding`.
    pub(super) fn action(
        &mut self,
        graph: &Graph,
        context: ContextId,
        vertex: &[u8],
        deciding: Node,
        draft: &mut Draft,
        meter: &mut Meter,
    ) -> Result<Action, Exhausted> {
        let offer = self.stepper.load(vertex, meter)?;
        let next = (0..offer.options).map(|option| self.known_node(graph, context, option, meter));
        let next = next.collect::<Result<Vec<_>, _>>()?;
        Ok(match next.iter().position(|&node| node == Some(deciding)) {
            Some(option) if offer.player == Some(draft.winner) => {
                Action::Choose { option: option as u32, next: draft.step(deciding, 0) }
            }
            _ => {
                Action::Await(next.into_iter().flatten().map(|node| draft.step(node, 0)).collect())
            }
        })
    }

    /// The node that an option leads to in the same context, if there is one yet.
    #[inline]
    fn known_node(
        &mut self,
        graph: &Graph,
        context: ContextId,
        option: usize,
        meter: &mut Meter,
    ) -> Result<Option<Node>, Exhausted> {
        meter.spend(8)?;
        Ok(match self.stepper.take(option, meter)?.target {
            Target::Vertex(vertex) => graph.find(write(&mut self.key, context, false, &[vertex])),
            Target::Won(winner) => Some(Node::won(winner)),
            Target::Endless(winner) => Some(Node::endless(winner)),
            Target::Call { .. } | Target::Return(_) => None,
        })
    }
}
