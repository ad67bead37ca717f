//! One door to everything that can be asked about a position.

use std::sync::Arc;

use super::{Flips, Needed, Scope, what_if};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, NonTerminal, Player, Position, Symbol};
use crate::strategy::{Advice, Distance, Memory, Strategist, StrategyKind};

/// Analyses one game, and remembers what it learns: after a spent budget it goes on where it was.
/// Nothing here needs the exact approximants.
pub(crate) struct Analyst(pub(crate) Strategist);

impl Analyst {
    pub(crate) fn new(game: Arc<Game>) -> Self {
        Analyst(Strategist::new(game))
    }

    pub(crate) fn winner(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        self.0.oracle.winner(position, budget)
    }

    /// Reports the winner from each non-terminal as it becomes known.
    pub(crate) fn winners(
        &mut self,
        budget: &Budget,
        mut report: impl FnMut(NonTerminal, Player),
    ) -> Result<(), Exhausted> {
        let forms: Vec<_> =
            self.0.game().grammar.non_terminals().map(|x| vec![Symbol::NonTerminal(x)]).collect();
        self.0.oracle.decide(&forms, budget, &mut |at, winner| report(NonTerminal::new(at), winner))
    }

    /// The first round whose approximants show refuter's win; `None` if prover wins.
    pub(crate) fn winning_round(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<u32>, Exhausted> {
        Ok(self.0.oracle.earliest_proof(position, budget)?.map(|proof| proof.level()))
    }

    /// How far refuter's win is; `None` if prover wins.
    pub(crate) fn distance(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<Distance>, Exhausted> {
        self.0.distance(position, budget)
    }

    /// `memory` is an earlier position's, [`Memory::after`] the moves since.
    pub(crate) fn advise(
        &mut self,
        kind: StrategyKind,
        position: &Position,
        memory: Option<&Memory>,
        budget: &Budget,
    ) -> Result<Advice, Exhausted> {
        self.0.advise(kind, position, memory, budget)
    }

    /// Who wins after `rule`, where `memory` is from the advice on the position before it.
    pub(crate) fn move_winner(
        &mut self,
        memory: &Memory,
        rule: usize,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        self.0.move_winner(memory, rule, budget)
    }

    /// The single edits that change the position's winner.
    pub(crate) fn flipping_edits(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Flips, Exhausted> {
        self.flipping_edits_in(Scope::All, position, budget)
    }

    pub(crate) fn flipping_edits_in(
        &mut self,
        scope: Scope,
        position: &Position,
        budget: &Budget,
    ) -> Result<Flips, Exhausted> {
        what_if::flips(&mut self.0.oracle, position, scope, budget)
    }

    /// Rules of the winner's that are enough for her, none of which she can do without.
    pub(crate) fn needed_rules(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Needed, Exhausted> {
        what_if::needed(&mut self.0, position, budget)
    }
}
