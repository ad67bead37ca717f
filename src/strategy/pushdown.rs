//! The pushdown strategy: a proof, followed move by move.
//!
//! The stack holds a claim for each non-terminal of the form. A claim carries the symbol's level
//! and, as the condition to end in, the value of its suffix. So a move reads only the top.

use std::sync::Arc;

use crate::game::{Game, Player, Position, Stack, StateSet, Symbol, non_terminals_in};
use crate::solve::{CitedRule, Claim, ClaimId, Proof};

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    proof: Arc<Proof>,
    claims: Stack<ClaimId>,
}

impl Plan {
    /// The plan for the position that `proof` is about.
    pub(crate) fn new(proof: Proof) -> Self {
        let mut claims = Stack::default();
        proof.start.iter().rev().for_each(|&claim| claims.push(claim));
        Plan { proof: Arc::new(proof), claims }
    }

    pub(crate) fn winner(&self) -> Player {
        self.proof.winner
    }

    pub(crate) fn proof(&self) -> &Arc<Proof> {
        &self.proof
    }

    /// The claim about the leftmost non-terminal, lowered as far as it goes.
    pub(crate) fn top(&self, position: &Position) -> Option<ClaimId> {
        self.claims.top().map(|&claim| self.proof.lowest(claim, position.states()))
    }

    /// A claim for each non-terminal of the form, from [`Self::top`] on.
    pub(super) fn claims(&self, position: &Position) -> impl Iterator<Item = ClaimId> {
        self.top(position).into_iter().chain(self.claims.iter().skip(1).copied())
    }

    pub(super) fn claim_count(&self) -> usize {
        self.claims.len()
    }

    /// The rules that [`Self::top`] lists. The loser's others lose at once, in a sink.
    pub(crate) fn listed_rules(&self, position: &Position) -> impl Iterator<Item = usize> {
        let claim = self.top(position).map(|top| self.proof.claim(top));
        claim.into_iter().flat_map(|claim| &claim.rules).map(|&(rule, _)| rule)
    }

    /// A deadline for each symbol of [`Position::rest`]. That of a letter is 0.
    pub(crate) fn deadlines(&self, position: &Position) -> Vec<u32> {
        let mut claims = self.claims(position);
        let level = |symbol: &Symbol| symbol.non_terminal().and_then(|_| claims.next());
        let claims = position.rest().iter().map(level);
        claims.map(|claim| claim.map_or(0, |claim| self.proof.claim(claim).level)).collect()
    }

    /// The plan after a move; `None` if it leaves the proof, which no move of the loser's does.
    pub(crate) fn after(&self, game: &Game, position: &Position, rule: usize) -> Option<Plan> {
        let claim = self.proof.claim(self.top(position)?);
        let listed = claim.rules.binary_search_by_key(&rule, |it| it.0).map(|at| &claim.rules[at]);
        let mut claims = self.claims.below();
        match listed {
            Ok(listed) if covers(game, &self.proof, claim, listed, position.states()) => {
                listed.1.iter().rev().for_each(|&claim| claims.push(claim));
            }
            // Refuter must not stray in a sink, where she could go on for ever.
            _ if position.turn(game) == Some(Player::Refuter)
                && self.winner() == Player::Refuter =>
            {
                return None;
            }
            _ => {
                let form = &position.moves(game)[rule];
                let (reached, _) = game.read_letters(position.states(), form);
                let sinks = self.proof.sinks.as_ref()?;
                self.proof.holds(sinks.condition, &reached).then_some(())?;
                for x in non_terminals_in(form).rev() {
                    claims.push(*sinks.claims.get(&x)?);
                }
            }
        }
        Some(Plan { proof: self.proof.clone(), claims })
    }

    /// The winner's move, on her turn.
    pub(crate) fn choose(&self, game: &Game, position: &Position) -> Option<usize> {
        simplest(game, &self.proof, self.top(position)?, position.states()).map(|&(rule, _)| rule)
    }
}

impl Proof {
    /// What is played under `claim` from `states`: the winner's one rule or the loser's, each with
    /// the claims for its non-terminals.
    pub(crate) fn moves(
        &self,
        game: &Game,
        claim: ClaimId,
        states: &StateSet,
    ) -> Vec<(usize, &[ClaimId])> {
        let claim = self.lowest(claim, states);
        let rules = match game.grammar.owner(self.claim(claim).symbol) == self.winner {
            true => Vec::from_iter(simplest(game, self, claim, states)),
            false => Vec::from_iter(covering(game, self, claim, states)),
        };
        rules.into_iter().map(|(rule, cited)| (*rule, &cited[..])).collect()
    }
}

/// The rules of `claim` that make it true from `states`.
fn covering<'p>(
    game: &Game,
    proof: &'p Proof,
    claim: ClaimId,
    states: &StateSet,
) -> impl Iterator<Item = &'p CitedRule> {
    let claim = proof.claim(claim);
    claim.rules.iter().filter(move |rule| covers(game, proof, claim, rule, states))
}

fn covers(
    game: &Game,
    proof: &Proof,
    claim: &Claim,
    (rule, cited): &CitedRule,
    states: &StateSet,
) -> bool {
    let (reached, _) = game.read_letters(states, &game.grammar.rules(claim.symbol)[*rule]);
    proof.holds(cited.first().map_or(claim.to, |&first| proof.claim(first).from), &reached)
}

/// Of the rules [`covering`] `states`, the one with the lowest level, and then the fewest claims.
fn simplest<'p>(
    game: &Game,
    proof: &'p Proof,
    claim: ClaimId,
    states: &StateSet,
) -> Option<&'p CitedRule> {
    let level = |cited: &[ClaimId]| cited.iter().map(|&claim| proof.claim(claim).level).max();
    covering(game, proof, claim, states).min_by_key(|(_, cited)| (level(cited), cited.len()))
}
