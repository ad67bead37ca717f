//! Plays either side of one game, with whichever strategy the position and the budget allow.

use std::sync::Arc;

use super::effort::{STEPS, effort};
use super::finite_memory::FiniteMemory;
use super::memory::Held;
use super::shortest::Search;
use super::{Memory, Plan, StrategyKind};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, NonTerminal, Player, Position, counted};
use crate::solve::formulas::{Kleene, Reduction};
use crate::solve::{Cores, Lengths, Oracle};

/// What the strategies make of a position.
#[derive(Clone, Debug)]
pub(crate) struct Advice {
    pub(crate) winner: Player,
    /// The move of whoever's turn it is; `None` once the play has ended.
    pub(crate) rule: Option<usize>,
    pub(crate) reason: String,
    pub(crate) memory: Memory,
}

pub(crate) struct Strategist {
    pub(crate) oracle: Oracle,
    kleene: Kleene,
    /// Once the rounds have outgrown their budget, they are not tried again.
    kleene_is_stuck: bool,
    pub(super) search: Option<Search>,
    lengths: Vec<(&'static [Player], Arc<Lengths>)>,
}

impl Strategist {
    pub(crate) fn new(game: Arc<Game>) -> Self {
        Strategist {
            kleene: Kleene::new(game.clone(), Reduction::Exact),
            oracle: Oracle::new(game, Cores::Two),
            kleene_is_stuck: false,
            search: None,
            lengths: Vec::new(),
        }
    }

    pub(crate) fn game(&self) -> &Arc<Game> {
        self.oracle.game()
    }

    /// `memory` is an earlier position's, [`Memory::after`] the moves since.
    pub(crate) fn advise(
        &mut self,
        kind: StrategyKind,
        position: &Position,
        memory: Option<&Memory>,
        budget: &Budget,
    ) -> Result<Advice, Exhausted> {
        let mut memory = self.remember(kind, position, memory, budget)?;
        let winner = memory.winner();
        let Some(x) = position.leftmost() else {
            return Ok(Advice { winner, rule: None, reason: String::new(), memory });
        };
        let (rule, reason) = match (self.game().grammar.owner(x), winner) {
            (Player::Prover, Player::Refuter) => self.delaying_rule(position, x, budget)?,
            (Player::Refuter, Player::Prover) => self.lingering_rule(x, budget)?,
            _ => self.winning_rule(x, &mut memory, budget)?,
        };
        Ok(Advice { winner, rule: Some(rule), reason, memory })
    }

    /// The winner's memory in `position`: carried over if the moves kept to it, and otherwise new.
    pub(crate) fn remember(
        &mut self,
        kind: StrategyKind,
        position: &Position,
        earlier: Option<&Memory>,
        budget: &Budget,
    ) -> Result<Memory, Exhausted> {
        let carried = match earlier.filter(|earlier| earlier.kind == kind) {
            Some(earlier) => self.carry(earlier, budget)?,
            None => None,
        };
        let held = match carried {
            Some(held) => held,
            None => self.begin(kind, position, budget)?,
        };
        Ok(Memory { kind, position: position.clone(), held, moves: Vec::new() })
    }

    fn carry(&mut self, memory: &Memory, budget: &Budget) -> Result<Option<Held>, Exhausted> {
        let game = self.game().clone();
        let (mut held, mut position) = (memory.held.clone(), memory.position.clone());
        for &rule in &memory.moves {
            let next = position.after(&game, rule);
            let carried = match &held {
                Held::Nothing => None,
                Held::Plan(plan) => plan.after(&game, &position, rule).map(Held::Plan),
                Held::Promise(promise) => {
                    match budget.attempt(effort(&next), |part| promise.after(rule, part))? {
                        Some(kept) => kept.map(Held::Promise),
                        None => Some(Held::Plan(self.plan(&next, budget)?)),
                    }
                }
            };
            let Some(carried) = carried else { return Ok(None) };
            (held, position) = (carried, next);
        }
        Ok(Some(held))
    }

    fn begin(
        &mut self,
        kind: StrategyKind,
        position: &Position,
        budget: &Budget,
    ) -> Result<Held, Exhausted> {
        let plan = self.plan(position, budget)?;
        let preferred = match kind {
            _ if plan.winner() == Player::Prover => None,
            StrategyKind::Pushdown => None,
            StrategyKind::Shortest => self.shortest(position, budget)?.map(|_| Held::Nothing),
            StrategyKind::FiniteMemory => {
                self.promise(position, plan.proof().level(), budget)?.map(Held::Promise)
            }
        };
        Ok(preferred.unwrap_or(Held::Plan(plan)))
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
    fn promise(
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

    /// The winner's move; `memory` changes if the strategy has to hand over.
    fn winning_rule(
        &mut self,
        x: NonTerminal,
        memory: &mut Memory,
        budget: &Budget,
    ) -> Result<(usize, String), Exhausted> {
        let (game, position) = (self.game().clone(), &memory.position);
        let choice = match &memory.held {
            Held::Plan(plan) if plan.winner() == Player::Prover => {
                return self.safe_rule(position, x, plan, budget);
            }
            Held::Plan(plan) => {
                let rule = plan.choose(&game, position).expect("a proof covers its position");
                return Ok((rule, plan.reason(&game, position, rule)));
            }
            Held::Promise(promise) => {
                let choice = budget.attempt(effort(position), |part| promise.choose(part))?;
                choice.flatten().map(|choice| (choice.rule, choice.reason))
            }
            Held::Nothing => self.shortest_rule(position, budget)?.map(|(rule, moves)| {
                let (played, moves) = (game.spell_rule(x, rule), counted(moves as usize, "move"));
                (rule, format!("{played} wins in {moves}, and no rule wins sooner."))
            }),
        };
        if let Some(choice) = choice {
            return Ok(choice);
        }
        memory.held = Held::Plan(self.plan(position, budget)?);
        self.winning_rule(x, memory, budget)
    }

    /// Who wins after `rule`, where `memory` is that of the position before it.
    pub(crate) fn move_winner(
        &mut self,
        memory: &Memory,
        rule: usize,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        let (game, position) = (self.game().clone(), &memory.position);
        let is_planned =
            matches!(&memory.held, Held::Plan(plan) if plan.after(&game, position, rule).is_some());
        let is_losers_turn = position.turn(&game) != Some(memory.winner());
        if is_planned || is_losers_turn || position.moves(&game).len() == 1 {
            return Ok(memory.winner());
        }
        budget.check()?;
        self.oracle.winner(&position.after(&game, rule), budget)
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
