//! The answer to "why not this move?".

use super::words::{ending, unit};
use crate::analysis::{Analysis, LineEnd};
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
    let (before, verdict) =
        (analysis.winner(turn, budget)?, analysis.option_verdict(turn, option, budget)?);
    let (next, winner, played) = (turn.after(option, budget)?, verdict.winner, spell(turn, option));
    let distance = verdict.distance.filter(|_| next.player().is_some());
    let how = distance
        .map(|it| format!(" in {it} {}s, this one included", unit(turn)))
        .unwrap_or_default();
    let mut sentences = vec![match (before == mover, winner == mover) {
        (_, true) => format!("Nothing is wrong with {played}: {winner} still wins{how}."),
        (true, false) => format!("{played} throws the win away: {winner} wins{how}."),
        (false, false) => format!("{played} does not help: {winner} still wins{how}."),
    }];
    let line = analysis.best_line(&next, MOST_MOVES, budget)?;
    let leaves = |turn: &Turn| format!("That leaves {}, which {winner} wins.", standing(turn));
    for (turn, option) in &line.moves {
        let (player, played) = (turn.player().unwrap_or(winner), spell(turn, *option));
        sentences.push(match (turn.option_count(), player == mover) {
            (1, _) => format!("Then {played} is forced."),
            _ if player != winner => return Ok([sentences, vec![leaves(turn)]].concat()),
            (_, true) => format!("Then {player} goes on with {played}."),
            (_, false) => format!("Then {player} answers {played}."),
        });
    }
    match (line.end, line.last.form(), line.last.machine().and_then(|it| it.end())) {
        (LineEnd::Over, Some((game, position)), _) if game.ensure.is_none() => {
            sentences.extend(ending(game, position))
        }
        (LineEnd::Over, _, Some(end)) => sentences.push(format!("Line {}: {end}", end.line)),
        (LineEnd::Loop(_), ..) => {
            sentences.push(format!("That can go on for ever, and {winner} wins that play."))
        }
        _ => sentences.push(leaves(&line.last)),
    }
    Ok(sentences)
}

fn spell(turn: &Turn, option: usize) -> String {
    let line = turn.machine().and(turn.line(option));
    turn.label(option) + &line.map(|line| format!(" on line {line}")).unwrap_or_default()
}

fn standing(turn: &Turn) -> String {
    match turn.machine() {
        Some(machine) => format!("the choice on line {}", machine.line()),
        None => turn.summary(),
    }
}
