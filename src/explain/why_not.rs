//! The answer to "why not this move?".

use super::words::{ending, moves};
use crate::budget::{Budget, Exhausted};
use crate::game::{Player, Position};
use crate::strategy::{Strategist, StrategyKind};

/// How far the line after the move is followed.
const MOST_MOVES: usize = 12;

/// The verdict on `rule`, and the line that follows it up to the loser's next choice.
pub(super) fn answer(
    strategist: &mut Strategist,
    position: &Position,
    rule: usize,
    budget: &Budget,
) -> Result<Vec<String>, Exhausted> {
    let game = strategist.game().clone();
    let Some(x) = position.leftmost() else { return Ok(Vec::new()) };
    let (mover, played) = (game.grammar.owner(x), game.spell_rule(x, rule));
    let before = strategist.oracle.winner(position, budget)?;
    let mut position = position.after(&game, rule);
    let distance = strategist.distance(&position, budget)?;
    let winner = if distance.is_some() { Player::Refuter } else { Player::Prover };
    let how = distance
        .filter(|_| !position.rest().is_empty())
        .map(|it| format!(" in {}", moves(&it)))
        .unwrap_or_default();
    let mut sentences = vec![match (before == mover, winner == mover) {
        (_, true) => format!("Nothing is wrong with {played}: {winner} still wins{how}."),
        (true, false) => format!("{played} throws the win away: after it {winner} wins{how}."),
        (false, false) => format!("{played} does not help: {winner} still wins{how}."),
    }];
    let mut memory = None;
    while let Some(x) = position.leftmost() {
        let (player, is_forced) = (game.grammar.owner(x), game.grammar.rules(x).len() == 1);
        if sentences.len() > MOST_MOVES || (player != winner && !is_forced) {
            sentences.push(format!(
                "That leaves {}, which {winner} wins.",
                game.spell_position(&position)
            ));
            return Ok(sentences);
        }
        let advice =
            strategist.advise(StrategyKind::Shortest, &position, memory.as_ref(), budget)?;
        let rule = advice.rule.expect("the play has not ended");
        let played = game.spell_rule(x, rule);
        sentences.push(match (is_forced, player == mover) {
            (true, _) => format!("Then {played} is forced."),
            (false, true) => format!("Then {player} goes on with {played}."),
            (false, false) => format!("Then {player} answers {played}."),
        });
        (position, memory) = (position.after(&game, rule), Some(advice.memory.after(rule)));
    }
    sentences.extend(ending(&game, &position));
    Ok(sentences)
}
