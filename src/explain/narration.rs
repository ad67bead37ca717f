//! A play in sentences: its last move, a loop that it has closed, and its end.

use super::goal::requirement;
use crate::board::{Board, Loop, Status, Turn};
use crate::game::spelling::elided;
use crate::game::{Game, Goal, Pattern, Player, Position, capitalised, listed};

/// Words are spelt up to this many letters.
const LONGEST_SPELT: usize = 24;

/// Who has picked a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Chooser {
    Reader,
    Chance,
    Player,
}

/// What refuter needs, and so what prover needs, in one sentence.
pub(crate) fn aim(board: &dyn Board) -> String {
    if let Some(ensure) = board.ensure() {
        let owed = listed(ensure.requirements.iter().map(requirement), 2, "and", "more");
        return format!("Every play, endless or not, must meet {owed}, or refuter wins.");
    }
    let Some(game) = board.rules() else {
        let has_language = board.program().is_some_and(|program| program.language().is_some());
        let or_emit = if has_language { ", or to emit what it must not" } else { "" };
        return format!("Refuter wins if she gets the program to fail{or_emit}.");
    };
    let word = match (game.aim.as_deref(), game.goal) {
        (Some(aim), _) => return format!("Refuter wins with {aim}; else prover wins."),
        (_, Goal::Terminate) => {
            return "Refuter wins by ending the play; prover wins if it goes on for ever.".into();
        }
        (_, Goal::Reject) if matches!(game.pattern, Some(Pattern::Avoid(_))) => {
            "matches the pattern"
        }
        (_, Goal::Reject) => "the automaton rejects",
        (_, Goal::Accept) => "the automaton accepts",
    };
    format!("Refuter wins by ending in a word that {word}; else prover wins.")
}

/// For a program with blind holes, whose `winner` may differ from those of its turns.
pub(crate) fn blindness(winner: Player) -> String {
    format!(
        "With its blind holes, {winner} wins the program. The winner of each position is the one \
         if they saw everything."
    )
}

/// The move that has led to `turn`, and `with_states` what the automaton has made of it.
pub(crate) fn last_move(turn: &Turn, chooser: Chooser, with_states: bool) -> Option<String> {
    let (from, option) = turn.earlier().next()?;
    let (player, played) = (capitalised(from.player()?), placed_move(&from, option)?);
    let who = match chooser {
        Chooser::Reader => format!("You play {played}"),
        Chooser::Chance => format!("{player} plays {played} at random"),
        Chooser::Player => format!("{player} plays {played}"),
    };
    let read = from.form().zip(turn.form()).filter(|_| with_states);
    let read = read.and_then(|((game, before), (_, after))| reading(game, before, after));
    Some(format!("{who}{}.", read.unwrap_or_default()))
}

/// `X → a Y (json.gbnf:12)`, or `k = 2 on line 7`.
fn placed_move(turn: &Turn, option: usize) -> Option<String> {
    let Some((game, position)) = turn.form() else {
        return Some(format!("{} on line {}", turn.label(option), turn.line(option)?));
    };
    let x = position.leftmost()?;
    let spelt = match game.is_helper(x) {
        true => {
            let host = game.spell_non_terminal(game.host(x, option).0);
            let part = game.spell_right_side(x, option);
            format!("{} within {host}", elided(&part, LONGEST_SPELT * 2))
        }
        false => game.spell_rule_briefly(x, option),
    };
    Some(game.placed(spelt, x, option))
}

fn reading(game: &Game, before: &Position, after: &Position) -> Option<String> {
    let read = after.prefix().len() - before.prefix().len();
    let is_idle = read == 0 || before.states().is_empty() || after.rest().is_empty();
    if is_idle || game.goal == Goal::Terminate || game.is_text() || game.ensure.is_some() {
        return None;
    }
    // Many states of a pattern say nothing that the pattern does not say better.
    if game.pattern.is_some() && after.states().len() > 2 {
        return None;
    }
    let states = match after.states().is_empty() {
        true => "has no state left".to_owned(),
        false => format!("is in {}", game.spell_states_briefly(after.states())),
    };
    Some(format!("; the automaton reads {} and {states}", last_letters(game, after, read)))
}

pub(crate) fn blunder(winner: Player) -> String {
    format!("That throws the win away: now {winner} wins.")
}

/// `turn` is the one that has closed it.
pub(crate) fn closed_loop(turn: &Turn, Loop { moves, growth, winner }: Loop) -> String {
    let repeat = match moves {
        1 => "move repeats".to_owned(),
        _ => format!("{moves} moves repeat"),
    };
    let stack = if turn.form().is_some() { "form" } else { "stack" };
    let growing = if growth > 0 { format!(", while the {stack} grows") } else { String::new() };
    format!("A loop: {winner} wins if the last {repeat} for ever{growing}.")
}

/// Why there is no move at `turn`, and who wins.
pub(crate) fn end(turn: &Turn) -> String {
    let (Status::Over(winner) | Status::Endless(winner)) = turn.status() else {
        return "The next choice, or the end, is too far off to run to.".to_owned();
    };
    let (told, finite_winner) = match (turn.form(), turn.machine().and_then(|it| it.end())) {
        (Some((game, position)), _) => (word(game, position), game.winner_at(position.states())),
        (_, Some(end)) => (format!("Line {}: {end}", end.line), end.winner()),
        _ => (String::new(), winner),
    };
    match finite_winner == winner {
        true => format!("{told} {} wins.", capitalised(winner)),
        false => format!("{told} That breaks `ensure`: {winner} wins."),
    }
}

fn word(game: &Game, position: &Position) -> String {
    let word = last_letters(game, position, position.prefix().len());
    let noun = if game.is_text() { "text" } else { "word" };
    let is_refuters = game.winner_at(position.states()) == Player::Refuter;
    match (game.aim.as_deref(), game.automaton.accepts(position.states())) {
        (Some(aim), _) => format!("{word} is {}{aim}.", if is_refuters { "" } else { "not " }),
        _ if game.goal == Goal::Terminate || game.ensure.is_some() && !is_refuters => {
            format!("The play ends in the {noun} {word}.")
        }
        (_, true) => format!("The {noun} is {word}, and the automaton accepts it."),
        (_, false) => format!("The {noun} is {word}, and the automaton rejects it."),
    }
}

fn last_letters(game: &Game, position: &Position, count: usize) -> String {
    let mut letters =
        Vec::from_iter(position.prefix().iter().take(count.min(LONGEST_SPELT)).copied());
    letters.reverse();
    let spelt = game.spell_word(&letters);
    if count > LONGEST_SPELT { format!("… {spelt} ({count} letters)") } else { spelt }
}
