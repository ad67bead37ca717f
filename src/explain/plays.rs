//! The winner's strategy told as a tree of plays.

use super::guide::Guide;
use super::node::{Below, Node};
use super::words::{ending, played};
use crate::game::{Game, Player, Position};

/// Moves that leave the loser no choice are listed in a row, up to this many.
const MOST_IN_A_ROW: usize = 40;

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
