//! What a strategy carries from one position to the next.

use super::finite_memory::FiniteMemory;
use super::{Plan, StrategyKind};
use crate::game::{Game, Player, Position};
use crate::solve::{Claim, Proof};

#[derive(Clone, Debug)]
pub(super) enum Held {
    /// Refuter wins, and the shortest strategy needs no memory for that.
    Nothing,
    Promise(FiniteMemory),
    /// Refuter's pushdown strategy, or the proof that the positional prover falls back on.
    Plan(Plan),
}

/// The winner's memory in one position. It is cheap to clone, so a history keeps one for each.
#[derive(Clone, Debug)]
pub(crate) struct Memory {
    pub(super) kind: StrategyKind,
    pub(super) position: Position,
    pub(super) held: Held,
    /// Moves played since `position`, which the strategist has yet to take in.
    pub(super) moves: Vec<usize>,
}

impl Memory {
    /// What to hand to the strategist in the position after `rule`.
    pub(crate) fn after(&self, rule: usize) -> Memory {
        let mut memory = self.clone();
        memory.moves.push(rule);
        memory
    }

    pub(crate) fn winner(&self) -> Player {
        match &self.held {
            Held::Plan(plan) => plan.winner(),
            Held::Nothing | Held::Promise(_) => Player::Refuter,
        }
    }

    fn refuters_plan(&self) -> Option<&Plan> {
        match &self.held {
            Held::Plan(plan) if plan.winner() == Player::Refuter => Some(plan),
            _ => None,
        }
    }

    /// A deadline for each symbol of [`Position::rest`], if the strategy keeps them. That of a
    /// letter is 0.
    pub(crate) fn deadlines(&self) -> Option<Vec<u32>> {
        match &self.held {
            Held::Promise(memory) => Some(memory.deadlines().iter().copied().collect()),
            _ => self.refuters_plan().map(|plan| plan.deadlines(&self.position)),
        }
    }

    /// Says so if the strategy that was asked for has handed over to another.
    pub(crate) fn handover(&self) -> Option<String> {
        self.refuters_plan()?;
        let cause = match self.kind {
            StrategyKind::FiniteMemory => "its exact approximants",
            StrategyKind::Shortest => "the shortest win",
            StrategyKind::Pushdown => return None,
        };
        Some(format!(
            "The game is too large to find {cause}, so refuter follows her proof: the pushdown strategy."
        ))
    }

    /// If refuter follows a proof, the claim that she is making good now.
    pub(crate) fn target(&self) -> Option<(&Proof, &Claim)> {
        let plan = self.refuters_plan()?;
        Some((plan.proof(), plan.proof().claim(plan.top(&self.position)?)))
    }

    /// What is remembered beside the deadlines, one short line an item.
    pub(crate) fn describe(&self, game: &Game) -> Vec<String> {
        const MOST_BOXES: usize = 12;
        if let Held::Promise(memory) = &self.held {
            let boxes =
                memory.promise().iter().take(MOST_BOXES).map(|it| format!("{it}{}", it.tag()));
            let more = (memory.promise().len() > MOST_BOXES).then(|| "…".to_owned());
            return vec![format!("promise {}", Vec::from_iter(boxes.chain(more)).join(" "))];
        }
        if self.refuters_plan().is_none() {
            return vec!["no memory: the strategy is positional".to_owned()];
        }
        Vec::from_iter(self.target().map(|(proof, top)| {
            let target = proof.spell_condition(game, top.to);
            format!("target: {} ends in {target}", game.spell_non_terminal(top.symbol))
        }))
    }
}
