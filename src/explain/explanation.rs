//! Why a position is won: an overview, and a tree that unfolds on demand.

use std::sync::Arc;

use super::claims::{Pointwise, Symbolic};
use super::guide::Guide;
use super::node::{Below, Node};
use super::overview::{Block, Overview};
use super::plays::line;
use super::reasons::{Wording, provers_win};
use super::win::Win;
use super::words::ending;
use crate::analysis::Scope;
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Letter, Player, Position, counted};
use crate::solve::{ClaimId, Proof};
use crate::strategy::{Distance, Situations, Strategist};

/// The effort for each part of an explanation that it can do without.
const STEPS: u64 = 1 << 24;

#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    pub(crate) winner: Player,
    /// `None` if prover wins.
    pub(crate) distance: Option<Distance>,
    /// The counterexample, unless prover wins or it is very long.
    pub(crate) word: Option<Vec<Letter>>,
    game: Arc<Game>,
    overview: Overview,
    plays: Node,
    proof: Arc<Proof>,
    /// `None` if there are too many; the proof's own claims are told instead.
    situations: Option<Arc<Situations>>,
}

impl Explanation {
    pub(super) fn new(
        strategist: &mut Strategist,
        position: &Position,
        rows: Scope,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let (game, plan) = (strategist.game().clone(), strategist.plan(position, budget)?);
        let (winner, proof) = (plan.winner(), plan.proof().clone());
        let situations = budget.attempt(STEPS, |part| {
            let meter = &mut part.meter();
            let mut situations = Situations::new(&game, &proof, position, meter)?;
            situations.merge(meter).map(|()| Arc::new(situations))
        })?;
        let wording = Wording::new(&game, position, rows == Scope::All);
        let (mut overview, win) = match winner {
            Player::Prover => {
                (provers_win(&wording, strategist, &plan, situations.as_deref(), budget)?, None)
            }
            Player::Refuter => {
                let (overview, win) =
                    Win::with_overview(&wording, strategist, position, &plan, budget)?;
                (overview, Some(win))
            }
        };
        if position.rest().is_empty() {
            let over = format!("The play is over, and {winner} has won.");
            let told = [over].into_iter().chain(ending(&game, position));
            overview = Overview { sections: vec![told.map(Block::prose).collect()] };
        }
        overview.sections.push(wording.legend(&overview));
        let text = match (winner, wording.prover_chooses) {
            (Player::Refuter, false) => "The play, move by move",
            (Player::Prover, false) => "All plays, move by move",
            (Player::Refuter, true) => "The plays: refuter's move, and every reply of prover's",
            (Player::Prover, true) => "The plays: every move of refuter's, and prover's answer",
        };
        let (distance, word, guide) =
            win.map_or((None, None, None), |it| (Some(it.distance), it.word, it.guide));
        let plays = Node {
            position: Some(position.clone()),
            ..Node::new(text.to_owned(), Below::Plays(guide.unwrap_or(Guide::Plan(plan)), 0))
        };
        Ok(Explanation { winner, distance, word, game, overview, plays, proof, situations })
    }

    pub(crate) fn overview(&self) -> &Overview {
        &self.overview
    }

    /// The tree of plays; infinite, if prover wins by never ending one.
    pub(crate) fn plays(&self) -> Node {
        self.plays.clone()
    }

    /// The finite table in which repeated sub-plays are told once.
    pub(crate) fn table(&self) -> Node {
        let count = self.row_count() - 1;
        let text = match self.winner {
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
        Some(Pointwise { game: &self.game, winner: self.winner, situations })
    }

    fn symbolic(&self) -> Symbolic<'_> {
        Symbolic { game: &self.game, proof: &self.proof }
    }

    /// The more useful first.
    pub(crate) fn roots(&self) -> Vec<Node> {
        match self.winner {
            _ if self.proof.start.is_empty() => vec![self.plays()],
            Player::Refuter => vec![self.plays(), self.table()],
            Player::Prover => vec![self.table(), self.plays()],
        }
    }

    /// Takes no search, so it needs no budget.
    pub(crate) fn children(&self, node: &Node) -> Vec<Node> {
        match (&node.below, &node.position, self.pointwise()) {
            (Below::Plays(guide, made), Some(position), _) => {
                line(&self.game, self.winner, position, guide, *made)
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
