//! The solver of rules without `ensure`, and what the strategies on them have found so far.

use std::sync::Arc;

use super::Plan;
use super::effort::{STEPS, effort};
use super::finite_memory::FiniteMemory;
use super::forms::Forms;
use super::shortest::Search;
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position};
use crate::solve::formulas::{Kleene, Reduction};
use crate::solve::{Cores, Lengths, Oracle};

pub(crate) struct Strategist {
    pub(crate) oracle: Oracle,
    kleene: Kleene,
    /// Once the rounds have outgrown their budget, they are not tried again.
    kleene_is_stuck: bool,
    pub(super) search: Option<Search<Forms>>,
    /// The last position whose shortest derivation was looked for, and its rules.
    pub(super) derived: Option<(Position, Option<Vec<usize>>)>,
    lengths: Vec<(&'static [Player], Arc<Lengths>)>,
}

impl Strategist {
    pub(crate) fn new(game: Arc<Game>) -> Self {
        Strategist {
            kleene: Kleene::new(game.clone(), Reduction::Exact),
            oracle: Oracle::new(game, Cores::Two),
            kleene_is_stuck: false,
            search: None,
            derived: None,
            lengths: Vec::new(),
        }
    }

    pub(crate) fn game(&self) -> &Arc<Game> {
        self.oracle.game()
    }

    /// The winner's plan; for refuter with the earliest deadlines, if they are not too hard to find.
    pub(crate) fn plan(&mut self, position: &Position, budget: &Budget) -> Result<Plan, Exhausted> {
        let proof = self.oracle.proof(position, budget)?;
        if proof.winner == Player::Prover {
            return Ok(Plan::new(proof));
        }
        let earliest = budget.attempt(effort(position), |part| {
            self.oracle.proof_before(position, proof.level(), part)
        })?;
        Ok(Plan::new(earliest.flatten().unwrap_or(proof)))
    }

    /// The finite-memory refuter for a position that she wins by round `level`.
    pub(super) fn promise(
        &mut self,
        position: &Position,
        level: u32,
        budget: &Budget,
    ) -> Result<Option<FiniteMemory>, Exhausted> {
        if !self.kleene_is_stuck {
            let rounds = budget.attempt(STEPS, |part| {
                while self.kleene.approximants().last_round() < level && !self.kleene.step(part)? {}
                Ok(())
            });
            self.kleene_is_stuck = rounds?.is_none();
        }
        let start =
            |part: &Budget| FiniteMemory::start(&self.kleene.approximants(), position, part);
        Ok(budget.attempt(effort(position), start)?.flatten())
    }

    /// [`Lengths::new`], computed once for each choice of `hurrying`.
    pub(super) fn lengths(
        &mut self,
        hurrying: &'static [Player],
        budget: &Budget,
    ) -> Result<Arc<Lengths>, Exhausted> {
        if let Some((_, lengths)) = self.lengths.iter().find(|(known, _)| *known == hurrying) {
            return Ok(lengths.clone());
        }
        let lengths = Arc::new(Lengths::new(&self.game().grammar, hurrying, &mut budget.meter())?);
        self.lengths.push((hurrying, lengths.clone()));
        Ok(lengths)
    }
}
