//! One complete play of refuter's, against prover's best defence.

use num_bigint::BigUint;

use super::measure::defence_rank;
use super::{Plan, Strategist, first_greatest};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position};

/// Prover's defence is judged by the claims for this many non-terminals after those of her rule.
/// Further down, the form is the same whichever rule she plays.
const LOOKAHEAD: usize = 1;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BestPlay {
    /// For each move, its index into [`Position::moves`].
    pub(crate) rules: Vec<usize>,
    /// The play has ended in a word, and was not cut short.
    pub(crate) is_complete: bool,
    /// Refuter cannot win sooner, and prover cannot hold out longer. Otherwise refuter follows her
    /// proof, and prover plays the rule after which that proof allows the longest play.
    pub(crate) is_shortest: bool,
}

impl Strategist {
    /// The first `most_moves` moves of the play; `None` if prover wins.
    pub(crate) fn best_play(
        &mut self,
        position: &Position,
        most_moves: usize,
        budget: &Budget,
    ) -> Result<Option<BestPlay>, Exhausted> {
        if self.oracle.winner(position, budget)? == Player::Prover {
            return Ok(None);
        }
        if let Some(play) = self.shortest_play(position, most_moves, budget)? {
            return Ok(Some(play));
        }
        if let Some(mut rules) = self.shortest_derivation(position, budget)? {
            let is_complete = rules.len() <= most_moves;
            rules.truncate(most_moves);
            return Ok(Some(BestPlay { rules, is_complete, is_shortest: true }));
        }
        let (game, mut plan) = (self.game().clone(), self.plan(position, budget)?);
        let meter = &mut budget.meter();
        let longest = plan.proof().longest_plays(|_| true, meter)?;
        let (mut position, mut rules) = (position.clone(), Vec::new());
        while let Some(turn) = position.turn(&game).filter(|_| rules.len() < most_moves) {
            let rule = match turn {
                Player::Refuter => plan.choose(&game, &position).expect("a proof covers its plays"),
                Player::Prover => longest_defence(&game, &plan, &position, &longest),
            };
            meter.spend(64 * plan.listed_rules(&position).count())?;
            plan =
                plan.after(&game, &position, rule).expect("the move is the plan's or the loser's");
            position = position.after(&game, rule);
            rules.push(rule);
        }
        Ok(Some(BestPlay { rules, is_complete: position.rest().is_empty(), is_shortest: false }))
    }

    /// The play in which both sides keep to the exact distances, if the search finds them all.
    fn shortest_play(
        &mut self,
        position: &Position,
        most_moves: usize,
        budget: &Budget,
    ) -> Result<Option<BestPlay>, Exhausted> {
        let game = self.game().clone();
        let (mut position, mut rules) = (position.clone(), Vec::new());
        while let Some(turn) = position.turn(&game).filter(|_| rules.len() < most_moves) {
            let rule = match turn {
                Player::Refuter => self.shortest_rule(&position, budget)?.map(|(rule, _)| rule),
                Player::Prover => self.slowest_rule(&position, budget)?,
            };
            let Some(rule) = rule else { return Ok(None) };
            position = position.after(&game, rule);
            rules.push(rule);
        }
        Ok(Some(BestPlay { rules, is_complete: position.rest().is_empty(), is_shortest: true }))
    }
}

/// Prover's rule after which `plan` has the highest bound on the play; `longest` has each claim's.
pub(super) fn longest_defence(
    game: &Game,
    plan: &Plan,
    position: &Position,
    longest: &[BigUint],
) -> usize {
    let rules = Vec::from_iter(plan.listed_rules(position));
    let bounds = rules.iter().map(|&rule| {
        let (next, after) = (plan.after(game, position, rule)?, position.after(game, rule));
        let added = next.claim_count() + 1 - plan.claim_count();
        let claims = next.claims(&after).take(added + LOOKAHEAD);
        let bound: BigUint = claims.map(|claim| &longest[claim.index()]).sum();
        Some((bound, defence_rank(game, position, rule)))
    });
    // A claim leaves out only rules that lose at once.
    rules.get(first_greatest(bounds)).copied().unwrap_or(0)
}
