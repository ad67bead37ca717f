//! The phrases that explanations are made of.

use crate::game::{Game, Goal, Letter, Position, StateSet, Symbol};
use crate::strategy::Distance;

/// A longer run is shown by its end.
const MOST_STEPS: usize = 8;
const MOST_SETS: usize = 4;

/// `{q0} or {q1}`, or `{q0}, {q1}, {q2} or 9 other state sets`.
pub(super) fn states_in<'s>(
    game: &Game,
    sets: impl ExactSizeIterator<Item = &'s StateSet>,
) -> String {
    listed(sets.map(|set| game.spell_states_briefly(set)), "other state sets")
}

pub(super) fn listed(items: impl ExactSizeIterator<Item = String>, others: &str) -> String {
    crate::game::listed(items, MOST_SETS, "or", others)
}

/// `3 moves`, `at most 1 move`.
pub(super) fn moves(distance: &Distance) -> String {
    format!("{distance} move{}", if distance.moves == 1_u8.into() { "" } else { "s" })
}

/// The word that refuter is after.
pub(super) fn goal_word(goal: Goal) -> &'static str {
    match goal {
        Goal::Reject => "a word that the automaton rejects",
        Goal::Accept => "a word that the automaton accepts",
        Goal::Terminate => "a word",
    }
}

/// What became of a finished play, and the automaton's run on its word.
pub(super) fn ending(game: &Game, position: &Position) -> [String; 2] {
    let word = position.prefix_word();
    let mut states = game.automaton.start().clone();
    let mut run = std::collections::VecDeque::from([(None, states.clone())]);
    let mut read = 0;
    for &letter in &word {
        if states.is_empty() {
            break;
        }
        states = game.automaton.after(&states, letter);
        run.push_back((Some(letter), states.clone()));
        run.drain(..run.len().saturating_sub(MOST_STEPS + 1));
        read += 1;
    }
    let spell = |letter: Letter| game.spell(Symbol::Letter(letter));
    let end = game.spell_states_briefly(&states);
    let fate = match (states.len(), game.automaton.accepts(&states)) {
        (0, _) if read == 0 => "rejected: the automaton has no initial state".to_owned(),
        (0, _) => {
            format!("rejected: the last state dies at letter {read}, {}", spell(word[read - 1]))
        }
        (1, false) => format!("rejected: it ends in {end}, which does not accept"),
        (_, false) => format!("rejected: it ends in {end}, none of which accepts"),
        (1, true) => format!("accepted: it ends in {end}, which accepts"),
        (_, true) => format!("accepted: it ends in {end}, of which one accepts"),
    };
    let steps = run.iter().enumerate().map(|(at, (letter, states))| {
        let states = game.spell_states_briefly(states);
        match letter {
            None => states,
            Some(_) if at == 0 => format!("… {states}"),
            Some(letter) => format!(" ─{}→ {states}", spell(*letter)),
        }
    });
    [
        format!("The word {} is {fate}.", game.spell_position(position)),
        format!("The run: {}", String::from_iter(steps)),
    ]
}
