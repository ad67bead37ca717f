//! The proof about rules without `ensure`, as a tree that unfolds on demand.

use std::sync::Arc;

use super::claims::{Pointwise, Symbolic};
use super::guide::Guide;
use super::node::{Below, Node};
use super::plays::line;
use crate::game::{Game, Player, Position, counted};
use crate::solve::{ClaimId, Proof};
use crate::strategy::Situations;

#[derive(Clone, Debug)]
pub(crate) struct ProofTree {
    pub(super) game: Arc<Game>,
    pub(super) position: Position,
    pub(super) guide: Guide,
    pub(super) prover_chooses: bool,
    pub(super) proof: Arc<Proof>,
    /// `None` if there are too many; the proof's own claims are told instead.
    pub(super) situations: Option<Arc<Situations>>,
}

impl ProofTree {
    pub(crate) fn winner(&self) -> Player {
        self.proof.winner
    }

    /// The tree of plays; infinite, if prover wins by never ending one.
    pub(crate) fn plays(&self) -> Node {
        let text = match (self.winner(), self.prover_chooses) {
            (Player::Refuter, false) => "The play, move by move",
            (Player::Prover, false) => "All plays, move by move",
            (Player::Refuter, true) => "The plays: refuter's move, and every reply of prover's",
            (Player::Prover, true) => "The plays: every move of refuter's, and prover's answer",
        };
        let below = Below::Plays(self.guide.clone(), 0);
        Node { position: Some(self.position.clone()), ..Node::new(text.to_owned(), below) }
    }

    /// The finite table in which repeated sub-plays are told once.
    pub(crate) fn table(&self) -> Node {
        let count = self.row_count() - 1;
        let text = match self.winner() {
            Player::Refuter => {
                format!("The proof in {}, each resting on simpler ones", counted(count, "claim"))
            }
            Player::Prover => {
                format!("The proof in {}, which rest on each other", counted(count, "claim"))
            }
        };
        Node::new(text, Below::Table)
    }

    /// The table has a row for the position, and then one for each claim or situation.
    pub(crate) fn row_count(&self) -> usize {
        1 + self.situations.as_ref().map_or(self.proof.claims.len(), |it| it.all.len())
    }

    pub(crate) fn row(&self, at: usize) -> Node {
        match (self.pointwise(), at.checked_sub(1)) {
            (Some(situations), None) => situations.start(),
            (Some(situations), Some(situation)) => situations.node(situation),
            (None, None) => self.symbolic().start(),
            (None, Some(claim)) => self.symbolic().node(ClaimId::new(claim)),
        }
    }

    fn pointwise(&self) -> Option<Pointwise<'_>> {
        let situations = self.situations.as_deref()?;
        Some(Pointwise { game: &self.game, winner: self.proof.winner, situations })
    }

    fn symbolic(&self) -> Symbolic<'_> {
        Symbolic { game: &self.game, proof: &self.proof }
    }

    /// The more useful first.
    pub(crate) fn roots(&self) -> Vec<Node> {
        match self.winner() {
            _ if self.proof.start.is_empty() => vec![self.plays()],
            Player::Refuter => vec![self.plays(), self.table()],
            Player::Prover => vec![self.table(), self.plays()],
        }
    }

    /// Takes no search, so it needs no budget.
    pub(crate) fn children(&self, node: &Node) -> Vec<Node> {
        match (&node.below, &node.position, self.pointwise()) {
            (Below::Plays(guide, made), Some(position), _) => {
                line(&self.game, self.winner(), position, guide, *made)
            }
            (Below::Table, ..) => (0..self.row_count()).map(|at| self.row(at)).collect(),
            (Below::Situation(at), _, Some(situations)) => situations.rules(*at),
            (Below::Situations(all), _, Some(situations)) => {
                all.iter().map(|&at| situations.node(at)).collect()
            }
            (Below::Claim(id), ..) => self.symbolic().rules(*id),
            (Below::Claims(all), ..) => all.iter().map(|&id| self.symbolic().node(id)).collect(),
            _ => Vec::new(),
        }
    }
}
