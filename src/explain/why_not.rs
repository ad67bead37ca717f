//! The answer to "why not this move?".

use super::words::{ending, moves};
use crate::analysis::{Analysis, Verdict};
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};

/// How far the line after the move is followed.
const MOST_MOVES: usize = 12;

/// The verdict on `option`, and the line that follows it up to the loser's next choice.
pub(crate) fn why_not(
    analysis: &mut Analysis,
    turn: &Turn,
    option: usize,
    budget: &Budget,
) -> Result<Vec<String>, Exhausted> {
    let Some(mover) = turn.player() else { return Ok(Vec::new()) };
    let (played, before) = (turn.label(option), analysis.winner(turn, budget)?);
    let Verdict { winner, distance } = analysis.option_verdict(turn, option, budget)?;
    let distance = distance.filter(|distance| distance.moves > 1_u8.into());
    let how = distance.map(|it| format!(" in {}", moves(&it))).unwrap_or_default();
    let mut sentences = vec![match (before == mover, winner == mover) {
        (_, true) => format!("Nothing is wrong with {played}: {winner} still wins{how}."),
        (true, false) => format!("{played} throws the win away: {winner} wins{how}."),
        (false, false) => format!("{played} does not help: {winner} still wins{how}."),
    }];
    let line = analysis.best_line_after(turn, Some(option), MOST_MOVES + 1, budget)?;
    let mut last = &line.last;
    for (turn, option) in &line.moves[1..] {
        let (played, player) = (turn.label(*option), turn.player().unwrap_or(winner));
        sentences.push(match turn.option_count() {
            1 => format!("Then {played} is forced."),
            _ if player != winner => {
                last = turn;
                break;
            }
            _ if player == mover => format!("Then {player} goes on with {played}."),
            _ => format!("Then {player} answers {played}."),
        });
    }
    match last.form().filter(|_| last.outcome().is_some()) {
        Some((game, position)) => sentences.extend(ending(game, position)),
        None => sentences.push(format!("That leaves {}, which {winner} wins.", last.summary())),
    }
    Ok(sentences)
}
