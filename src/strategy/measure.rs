//! How far refuter's win is: exactly if the search reaches it, and otherwise at most.

use num_bigint::BigUint;

use super::effort::{MOST_SEARCHED, STEPS, effort};
use super::forms::Forms;
use super::shortest::Search;
use super::{Chart, Distance, Situations, Strategist, first_greatest};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position};

/// A longer derivation is not written down.
const MOST_DERIVED: usize = 100_000;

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
        if let Some(rules) = self.shortest_derivation(position, budget)? {
            return Ok(Some(Distance { moves: rules.len().into(), exact: true }));
        }
        let (game, plan) = (self.game().clone(), self.plan(position, budget)?);
        let tabulate =
            |part: &Budget| Situations::new(&game, plan.proof(), position, &mut part.meter());
        let moves = match budget.attempt(effort(position), tabulate)? {
            Some(situations) => situations.longest_play(),
            None => plan.proof().longest_play(|_| true, &mut budget.meter())?,
        };
        let to_end = self.lengths(&[Player::Refuter], budget)?.of_form(&position.rest_form());
        let search = self.search(budget)?;
        let node = search.plays.node(position, &mut budget.meter())?;
        let searched = search.lower_bound(node);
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
        let distance = |part: &Budget| {
            let meter = &mut part.meter();
            let node = search.plays.node(position, meter)?;
            search.distance(node, meter)
        };
        Ok(budget.attempt(STEPS, distance)?.flatten())
    }

    /// The rules of refuter's shortest win, if prover has no choice on the way and a parser finds them.
    /// That reaches much further than the search does.
    pub(crate) fn shortest_derivation(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<Vec<usize>>, Exhausted> {
        if let Some((_, rules)) = self.derived.as_ref().filter(|(known, _)| known == position) {
            return Ok(rules.clone());
        }
        let (game, form) = (self.game(), position.rest_form());
        let is_provers_choice =
            |x| game.grammar.owner(x) == Player::Prover && game.grammar.rules(x).len() > 1;
        if game.grammar.reachable_from(&form).into_iter().any(is_provers_choice) {
            return Ok(None);
        }
        let derive = |part: &Budget| {
            let meter = &mut part.meter();
            Chart::new(game, position, &form, meter)?.shortest_win(MOST_DERIVED, meter)
        };
        // A grammar's author waits for a string, and hardly cares for the fewest moves.
        let steps = if game.syntax().is_some() { 2 * STEPS } else { 8 * STEPS };
        let rules = budget.attempt(steps, derive)?.flatten();
        self.derived = Some((position.clone(), rules.clone()));
        Ok(rules)
    }

    /// On refuter's turn, the first move of her shortest win and its length, if the search finds it.
    pub(crate) fn shortest_rule(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<(usize, u32)>, Exhausted> {
        let Some(moves) = self.shortest(position, budget)? else { return Ok(None) };
        let (search, meter) = (self.search(budget)?, &mut budget.meter());
        let node = search.plays.node(position, meter)?;
        Ok(Some((search.option(node, moves, meter)?, moves)))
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
            scores.push((left, defence_rank(&game, position, rule)));
        }
        Ok(Some(first_greatest(scores)))
    }

    fn search(&mut self, budget: &Budget) -> Result<&mut Search<Forms>, Exhausted> {
        let (game, lengths) = (self.game().clone(), self.lengths(&[Player::Refuter], budget)?);
        Ok(self
            .search
            .get_or_insert_with(|| Search::new(Forms::new(game, lengths), Player::Refuter)))
    }
}

/// Breaks ties between prover's defences: first that the word is not lost yet, then that she acts.
pub(super) fn defence_rank(game: &Game, position: &Position, rule: usize) -> (bool, usize) {
    let form = &position.moves(game)[rule];
    let (states, _) = game.read_letters(position.states(), form);
    let is_sink = |state| game.automaton.is_sink(state);
    let is_final = states.iter().all(is_sink)
        || states.iter().any(|state| is_sink(state) && game.automaton.accepting().contains(state));
    (!is_final || game.winner_at(&states) == Player::Prover, form.len())
}
