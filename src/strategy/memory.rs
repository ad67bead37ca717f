//! What a strategy carries from one position to the next.

use super::finite_memory::FiniteMemory;
use super::{Plan, StrategyKind};
use crate::algebra::NamedBox;
use crate::board::Turn;
use crate::game::Player;
use crate::solve::{Claim, Proof, pushdown};

#[derive(Clone, Debug)]
pub(super) enum Held {
    /// This player wins by looking at the position alone.
    Nothing(Player),
    Promise(FiniteMemory),
    /// Refuter's pushdown strategy on rules, or the proof that the positional prover falls back on.
    Plan(Plan),
    /// Either player's pushdown strategy in an arena.
    Strategy(pushdown::Strategy),
}

/// The winner's memory at one turn. It is cheap to clone, so a history keeps one for each.
#[derive(Clone, Debug)]
pub(crate) struct Memory {
    pub(super) kind: StrategyKind,
    pub(super) turn: Turn,
    pub(super) held: Held,
}

impl Memory {
    pub(crate) fn winner(&self) -> Player {
        match &self.held {
            Held::Nothing(winner) => *winner,
            Held::Promise(_) => Player::Refuter,
            Held::Plan(plan) => plan.winner(),
            Held::Strategy(strategy) => strategy.winner(),
        }
    }

    fn refuters_plan(&self) -> Option<&Plan> {
        match &self.held {
            Held::Plan(plan) if plan.winner() == Player::Refuter => Some(plan),
            _ => None,
        }
    }

    /// The strategy in an arena, as it stands at the memory's turn.
    pub(crate) fn strategy(&self) -> Option<&pushdown::Strategy> {
        if let Held::Strategy(strategy) = &self.held { Some(strategy) } else { None }
    }

    pub(crate) fn is_positional(&self) -> bool {
        match &self.held {
            Held::Nothing(_) => true,
            Held::Plan(plan) => plan.winner() == Player::Prover,
            Held::Promise(_) | Held::Strategy(_) => false,
        }
    }

    /// The strategy that was asked for, if it was out of reach and the pushdown strategy plays. An
    /// arena has no approximants, so there the finite-memory strategy is never missed.
    pub(crate) fn out_of_reach(&self) -> Option<StrategyKind> {
        let is_missed = match self.kind {
            StrategyKind::FiniteMemory => self.refuters_plan().is_some(),
            StrategyKind::Shortest => !self.is_positional() && self.winner() == Player::Refuter,
            StrategyKind::Pushdown => false,
        };
        is_missed.then_some(self.kind)
    }

    /// A deadline for each symbol after the prefix, if the strategy keeps them. That of a letter is 0.
    pub(crate) fn deadlines(&self) -> Option<Vec<u32>> {
        match &self.held {
            Held::Promise(memory) => Some(memory.deadlines().iter().copied().collect()),
            _ => Some(self.refuters_plan()?.deadlines(self.turn.form()?.1)),
        }
    }

    /// The boxes that the finite-memory refuter has committed to.
    pub(crate) fn promise(&self) -> Option<&[NamedBox]> {
        if let Held::Promise(memory) = &self.held { Some(memory.promise()) } else { None }
    }

    /// If refuter follows a proof about rules, the claim that she is making good now.
    pub(crate) fn target(&self) -> Option<(&Proof, &Claim)> {
        let plan = self.refuters_plan()?;
        Some((plan.proof(), plan.proof().claim(plan.top(self.turn.form()?.1)?)))
    }
}
