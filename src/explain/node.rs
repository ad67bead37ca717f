//! One line of an explanation's tree, and what it unfolds into.

use super::guide::Guide;
use crate::game::{Player, Position};
use crate::solve::ClaimId;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) text: String,
    /// The position that the node is about, if it is about one.
    pub(crate) position: Option<Position>,
    /// Whose move it tells.
    pub(crate) player: Option<Player>,
    pub(super) below: Below,
}

/// What a node unfolds into.
#[derive(Clone, Debug)]
pub(super) enum Below {
    Nothing,
    /// The plays from the node's position, in which this many moves have been made.
    Plays(Guide, usize),
    Table,
    Situation(usize),
    Situations(Vec<usize>),
    Claim(ClaimId),
    Claims(Vec<ClaimId>),
}

impl Node {
    pub(super) fn new(text: String, below: Below) -> Self {
        Node { text, position: None, player: None, below }
    }

    pub(crate) fn has_children(&self) -> bool {
        !matches!(self.below, Below::Nothing)
    }
}
