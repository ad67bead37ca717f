//! The paper's strategies, for rules without `ensure`: which one plays, and when it hands over.

use super::effort::effort;
use super::measure::defence_rank;
use super::memory::Held;
use super::{Distance, Memory, Reason, Strategies, Strategist, StrategyKind, Stubbornness};
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::game::{Player, Position, non_terminals_in};

impl Strategies for Strategist {
    fn start_winner(&mut self, budget: &Budget) -> Result<Player, Exhausted> {
        self.oracle.winner(&Position::start(self.game()), budget)
    }

    fn winner_after(
        &mut self,
        turn: &Turn,
        rule: Option<usize>,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        self.oracle.winner(&reached(turn, rule), budget)
    }

    /// Prover need not end a play, so hers is not measured.
    fn distance_after(
        &mut self,
        turn: &Turn,
        rule: Option<usize>,
        budget: &Budget,
    ) -> Result<Option<Distance>, Exhausted> {
        self.distance(&reached(turn, rule), budget)
    }

    /// Refuter keeps the play going, and makes for prover's choices.
    fn stubbornness(
        &mut self,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<Vec<Stubbornness>, Exhausted> {
        let (game, position) = (self.game().clone(), reached(turn, None));
        let (grammar, rules) = (&game.grammar, position.moves(&game));
        if turn.player() == Some(Player::Prover) {
            let ranks = (0..rules.len()).map(|rule| defence_rank(&game, &position, rule));
            let ranks = ranks.map(|(has_hope, length)| (has_hope, length.into(), 0));
            return Ok(ranks.map(|rank| Stubbornness { sets_trap: false, rank }).collect());
        }
        let lengths = self.lengths(&[Player::Prover], budget)?;
        let is_choice = |y| grammar.owner(y) == Player::Prover && grammar.rules(y).len() > 1;
        let judged = rules.iter().map(|rule| {
            let (length, ends) = (lengths.of_form(rule), self.oracle.attractor().ends(rule));
            let rank = (length.is_none(), length.unwrap_or_default(), ends.into());
            Stubbornness { sets_trap: non_terminals_in(rule).any(is_choice), rank }
        });
        Ok(judged.collect())
    }

    fn begin(
        &mut self,
        kind: StrategyKind,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<Memory, Exhausted> {
        let position = &reached(turn, None);
        let plan = self.plan(position, budget)?;
        let preferred = match kind {
            _ if plan.winner() == Player::Prover => None,
            StrategyKind::Pushdown => None,
            StrategyKind::Shortest => {
                self.shortest(position, budget)?.map(|_| Held::Nothing(Player::Refuter))
            }
            StrategyKind::FiniteMemory => {
                self.promise(position, plan.proof().level(), budget)?.map(Held::Promise)
            }
        };
        Ok(Memory { kind, turn: turn.clone(), held: preferred.unwrap_or(Held::Plan(plan)) })
    }

    fn carry(
        &mut self,
        memory: &Memory,
        rule: usize,
        next: &Turn,
        budget: &Budget,
    ) -> Result<Option<Memory>, Exhausted> {
        let (before, after) = (reached(&memory.turn, None), reached(next, None));
        let held = match &memory.held {
            Held::Plan(plan) => plan.after(self.game(), &before, rule).map(Held::Plan),
            Held::Promise(promise) => {
                match budget.attempt(effort(&after), |part| promise.after(rule, part))? {
                    Some(kept) => kept.map(Held::Promise),
                    None => Some(Held::Plan(self.plan(&after, budget)?)),
                }
            }
            Held::Nothing(_) | Held::Strategy(_) => None,
        };
        Ok(held.map(|held| Memory { kind: memory.kind, turn: next.clone(), held }))
    }

    fn choose(
        &mut self,
        memory: &mut Memory,
        budget: &Budget,
    ) -> Result<(usize, Reason), Exhausted> {
        let position = &reached(&memory.turn, None);
        let choice = match &memory.held {
            Held::Plan(plan) if plan.winner() == Player::Prover => {
                Some(self.safe_rule(position, plan, budget)?)
            }
            Held::Plan(plan) => {
                let chosen = plan.choose(self.game(), position).zip(plan.top(position));
                let (rule, claim) = chosen.expect("a proof covers its position");
                Some((rule, Reason::KeepsClaim { deadline: plan.proof().claim(claim).level - 1 }))
            }
            Held::Promise(promise) => {
                budget.attempt(effort(position), |part| promise.choose(part))?.flatten()
            }
            Held::Nothing(_) | Held::Strategy(_) => {
                let shortest = self.shortest_rule(position, budget)?;
                shortest.map(|(rule, moves)| (rule, Reason::Shortest(moves)))
            }
        };
        if let Some(choice) = choice {
            return Ok(choice);
        }
        memory.held = Held::Plan(self.plan(position, budget)?);
        self.choose(memory, budget)
    }
}

fn reached(turn: &Turn, rule: Option<usize>) -> Position {
    let (game, position) = turn.form().expect("the turn is of a board of rules");
    rule.map_or_else(|| position.clone(), |rule| position.after(game, rule))
}
