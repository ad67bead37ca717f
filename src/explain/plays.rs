//! The winner's strategy told as a tree of plays.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::explanation::{Below, Node};
use super::words::{ending, played};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position, Symbol};
use crate::strategy::{Plan, Strategist};

/// Moves that leave the loser no choice are listed in a row, up to this many.
const MOST_IN_A_ROW: usize = 40;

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

    fn after(&self, game: &Game, position: &Position, rule: usize) -> Guide {
        match self {
            Guide::Plan(plan) => Guide::Plan(
                plan.after(game, position, rule).expect("the move is the plan's or the loser's"),
            ),
            Guide::Shortest(_) => self.clone(),
            Guide::Script(rules, made) => Guide::Script(rules.clone(), made + 1),
        }
    }
}

/// The moves from `start` up to the loser's next choice, and then her options or the word.
pub(super) fn line(
    game: &Game,
    winner: Player,
    start: &Position,
    guide: &Guide,
    made: usize,
) -> Vec<Node> {
    let (mut position, mut guide, mut nodes) = (start.clone(), guide.clone(), Vec::new());
    while let Some(x) = position.leftmost() {
        let (player, number) = (game.grammar.owner(x), made + nodes.len() + 1);
        if nodes.len() == MOST_IN_A_ROW {
            let more = Node::new("…".to_owned(), Below::Plays(guide, number - 1));
            nodes.push(Node { position: Some(position), ..more });
            return nodes;
        }
        let node = |rule, below| {
            let next = position.after(game, rule);
            let (played, form) = (played(game, winner, x, rule), game.spell_position(&next));
            let text = format!("{number}. {played}, giving {form}");
            Node { text, position: Some(next), player: Some(player), below }
        };
        let rule = match (game.grammar.rules(x).len(), player == winner) {
            (1, _) => 0,
            (_, true) => guide.choose(game, &position).expect("the guide covers its plays"),
            (count, false) => {
                let below = |rule| Below::Plays(guide.after(game, &position, rule), number);
                nodes.extend((0..count).map(|rule| node(rule, below(rule))));
                return nodes;
            }
        };
        nodes.push(node(rule, Below::Nothing));
        (guide, position) = (guide.after(game, &position, rule), position.after(game, rule));
    }
    let at_end =
        |text| Node { position: Some(position.clone()), ..Node::new(text, Below::Nothing) };
    nodes.extend(ending(game, &position).into_iter().map(at_end));
    nodes
}
