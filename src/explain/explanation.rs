//! Why a turn is won, on any board.

use std::sync::Arc;

use super::arena::account;
use super::guide::Guide;
use super::node::Node;
use super::overview::{Block, Overview};
use super::proof::ProofTree;
use super::reasons::{Wording, provers_win};
use super::win::Win;
use super::words::ending;
use crate::analysis::{Analysis, Line, PlayTrace, Scope};
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::game::{Letter, Player, Position};
use crate::strategy::{Distance, Situations, Strategist};

/// The effort for each part of an explanation that it can do without.
const STEPS: u64 = 1 << 24;

#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    pub(crate) winner: Player,
    /// `None` if prover wins, or if refuter wins by a play that never ends.
    pub(crate) distance: Option<Distance>,
    /// The counterexample on a board of rules, unless it is very long.
    pub(crate) word: Option<Vec<Letter>>,
    /// On a board with an arena, the winner's play against the best defence.
    pub(crate) line: Option<Line>,
    /// Of that play, if refuter wins it and the board has `ensure`.
    pub(crate) trace: Option<PlayTrace>,
    /// Prover wins a program, but no play that she wins ends.
    pub(crate) never_ends: bool,
    /// Only rules without `ensure` have one.
    pub(crate) proof: Option<ProofTree>,
    pub(super) overview: Overview,
}

/// `scope` says how much the tables of the overview hold.
pub(crate) fn explain(
    analysis: &mut Analysis,
    turn: &Turn,
    scope: Scope,
    budget: &Budget,
) -> Result<Explanation, Exhausted> {
    if let Some((strategist, (_, position))) = analysis.strategist().zip(turn.form()) {
        return by_proof(strategist, position, scope, budget);
    }
    let told = account(analysis, turn, scope, budget)?;
    let is_refuted = told.winner == Player::Refuter;
    let last = told.line.as_ref().map(|line| &line.last).filter(|it| it.outcome().is_some());
    Ok(Explanation {
        winner: told.winner,
        distance: told.distance,
        word: last.and_then(Turn::form).filter(|_| is_refuted).map(|(_, end)| end.prefix_word()),
        line: told.line,
        trace: told.trace,
        never_ends: told.never_ends,
        proof: None,
        overview: told.overview,
    })
}

fn by_proof(
    strategist: &mut Strategist,
    position: &Position,
    scope: Scope,
    budget: &Budget,
) -> Result<Explanation, Exhausted> {
    let (game, plan) = (strategist.game().clone(), strategist.plan(position, budget)?);
    let (winner, proof) = (plan.winner(), plan.proof().clone());
    let situations = budget.attempt(STEPS, |part| {
        let meter = &mut part.meter();
        let mut situations = Situations::new(&game, &proof, position, meter)?;
        situations.merge(meter).map(|()| Arc::new(situations))
    })?;
    let wording = Wording::new(&game, position, scope == Scope::All);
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
    let (distance, word, guide) =
        win.map_or((None, None, None), |it| (Some(it.distance), it.word, it.guide));
    let (guide, prover_chooses) = (guide.unwrap_or(Guide::Plan(plan)), wording.prover_chooses);
    let position = position.clone();
    let proof = Some(ProofTree { game, position, guide, prover_chooses, proof, situations });
    let (line, trace) = (None, None);
    Ok(Explanation { winner, distance, word, line, trace, never_ends: false, proof, overview })
}

impl Explanation {
    pub(crate) fn overview(&self) -> &Overview {
        &self.overview
    }

    /// The trees below the overview, the more useful first.
    pub(crate) fn roots(&self) -> Vec<Node> {
        self.proof.as_ref().map(ProofTree::roots).unwrap_or_default()
    }

    pub(crate) fn children(&self, node: &Node) -> Vec<Node> {
        self.proof.as_ref().map(|proof| proof.children(node)).unwrap_or_default()
    }
}
