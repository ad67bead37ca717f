//! How far refuter's win is: exactly if the search reaches it, and otherwise at most.

use std::fmt;

use num_bigint::BigUint;

use super::effort::{MOST_SEARCHED, STEPS, effort};
use super::resistance::{first_greatest, spirit};
use super::shortest::Search;
use super::{Situations, Strategist};
use crate::budget::{Budget, Exhausted};
use crate::game::{Player, Position, spell_number};

/// How many moves, of both players, refuter needs to win.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Distance {
    pub(crate) moves: BigUint,
    /// If not, `moves` is an upper bound.
    pub(crate) exact: bool,
}

impl fmt::Display for Distance {
    /// `3`, `at most 12`, or `about 2.4·10^21`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.exact { "" } else { "at most " }, spell_number(&self.moves))
    }
}

impl Strategist {
    /// How far refuter's win is; `None` if prover wins.
    pub(crate) fn distance(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<Distance>, Exhausted> {
        if self.oracle.winner(position, budget)? == Player::Prover {
            return Ok(None);
        }
        if let Some(moves) = self.shortest(position, budget)? {
            return Ok(Some(Distance { moves: moves.into(), exact: true }));
        }
        let (game, plan) = (self.game().clone(), self.plan(position, budget)?);
        let tabulate =
            |part: &Budget| Situations::new(&game, plan.proof(), position, &mut part.meter());
        let moves = match budget.attempt(effort(position), tabulate)? {
            Some(situations) => situations.longest_play(),
            None => plan.proof().longest_play(|_| true, &mut budget.meter())?,
        };
        let to_end = self.lengths(&[Player::Refuter], budget)?.of_form(&position.rest_form());
        let searched = self.search(budget)?.lower_bound(position, &mut budget.meter())?;
        let exact = to_end.as_ref() == Some(&moves) || BigUint::from(searched) == moves;
        Ok(Some(Distance { moves, exact }))
    }

    /// The moves of refuter's shortest win, if the search finds it.
    pub(super) fn shortest(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<u32>, Exhausted> {
        self.search.take_if(|search| search.size() > MOST_SEARCHED);
        let search = self.search(budget)?;
        Ok(budget.attempt(STEPS, |part| search.distance(position, &mut part.meter()))?.flatten())
    }

    /// On refuter's turn, the first move of her shortest win and its length, if the search finds it.
    pub(crate) fn shortest_rule(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<(usize, u32)>, Exhausted> {
        let Some(moves) = self.shortest(position, budget)? else { return Ok(None) };
        Ok(Some((self.search(budget)?.rule(position, moves, &mut budget.meter())?, moves)))
    }

    /// On prover's turn, a move that puts refuter's shortest win furthest off, if the search finds it.
    pub(super) fn slowest_rule(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<usize>, Exhausted> {
        let game = self.game().clone();
        let mut scores = Vec::new();
        for rule in 0..position.moves(&game).len() {
            let Some(left) = self.shortest(&position.after(&game, rule), budget)? else {
                return Ok(None);
            };
            scores.push((left, spirit(&game, position, rule)));
        }
        Ok(Some(first_greatest(scores)))
    }

    fn search(&mut self, budget: &Budget) -> Result<&mut Search, Exhausted> {
        let (game, lengths) = (self.game().clone(), self.lengths(&[Player::Refuter], budget)?);
        Ok(self.search.get_or_insert_with(|| Search::new(game, lengths)))
    }
}
