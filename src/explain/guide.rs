//! The winner's moves, for a tree of plays that unfolds without a search.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position, Symbol};
use crate::strategy::{Plan, Strategist};

/// Where the winner's moves come from.
#[derive(Clone, Debug)]
pub(super) enum Guide {
    Plan(Plan),
    /// The shortest strategy's rule for each form in its plays.
    Shortest(Arc<FxHashMap<Vec<Symbol>, usize>>),
    /// Where the loser has no choice: the rules of the one play, and how many have been played.
    Script(Arc<[usize]>, usize),
}

impl Guide {
    /// For a position that refuter wins; `None` if her shortest win is out of the search's reach.
    pub(super) fn shortest(
        strategist: &mut Strategist,
        start: &Position,
        budget: &Budget,
    ) -> Result<Option<Guide>, Exhausted> {
        let (game, meter) = (strategist.game().clone(), &mut budget.meter());
        let (mut rules, mut open) = (FxHashMap::default(), vec![start.clone()]);
        while let Some(position) = open.pop() {
            meter.spend(1024 + 16 * position.len())?;
            if position.turn(&game) == Some(Player::Refuter) {
                let Some((rule, _)) = strategist.shortest_rule(&position, budget)? else {
                    return Ok(None);
                };
                if rules.insert(position.form(), rule).is_none() {
                    open.push(position.after(&game, rule));
                }
            } else {
                open.extend(
                    (0..position.moves(&game).len()).map(|rule| position.after(&game, rule)),
                );
            }
        }
        Ok(Some(Guide::Shortest(Arc::new(rules))))
    }

    pub(super) fn choose(&self, game: &Game, position: &Position) -> Option<usize> {
        match self {
            Guide::Plan(plan) => plan.choose(game, position),
            Guide::Shortest(rules) => rules.get(&position.form()).copied(),
            Guide::Script(rules, made) => rules.get(*made).copied(),
        }
    }

    pub(super) fn after(&self, game: &Game, position: &Position, rule: usize) -> Guide {
        match self {
            Guide::Plan(plan) => Guide::Plan(
                plan.after(game, position, rule).expect("the move is the plan's or the loser's"),
            ),
            Guide::Shortest(_) => self.clone(),
            Guide::Script(rules, made) => Guide::Script(rules.clone(), made + 1),
        }
    }
}
