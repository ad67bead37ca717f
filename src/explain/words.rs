//! The phrases that explanations are made of.

use std::collections::VecDeque;

use super::overview::{Text, Tone};
use crate::board::Turn;
use crate::game::{Game, Letter, NonTerminal, Player, Position, StateSet, capitalised};
use crate::strategy::Distance;

/// A longer run is shown by its end.
const MOST_STEPS: usize = 6;
const MOST_LETTERS_IN_STEP: usize = 4;
const MOST_SETS: usize = 4;
/// A set of up to this many states is shown whole, and a larger one by what has changed.
const SMALL_SET: usize = 3;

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

/// `after` for a reader who knows `before`: `{q1}`, or `the same states + {held} − {free}`.
pub(super) fn change(game: &Game, before: &StateSet, after: &StateSet) -> String {
    compared(game, ("the same states", before), after)
}

/// `states` whole, or if that is shorter, by how they differ from a set that has a name.
pub(super) fn compared(game: &Game, (name, known): (&str, &StateSet), states: &StateSet) -> String {
    let only = |mine: &StateSet, other: &StateSet| -> StateSet {
        mine.iter().filter(|&q| !other.contains(q)).collect()
    };
    let (gained, lost) = (only(states, known), only(known, states));
    if states.len() <= SMALL_SET.max(gained.len() + lost.len()) {
        return game.spell_states_briefly(states);
    }
    let part = |sign: &str, states: StateSet| match states.is_empty() {
        true => String::new(),
        false => format!(" {sign} {}", game.spell_states_briefly(&states)),
    };
    format!("{name}{}{}", part("+", gained), part("−", lost))
}

/// `refuter plays X → a`, `if prover plays Y → b`, or for a move without a choice, the rule alone.
pub(super) fn played(game: &Game, winner: Player, x: NonTerminal, rule: usize) -> String {
    let (owner, played) =
        (game.grammar.owner(x), game.placed(game.spell_rule_briefly(x, rule), x, rule));
    match (game.grammar.rules(x).len(), owner == winner) {
        (1, _) => format!("{played} is forced"),
        _ if game.is_question() => played,
        (_, true) => format!("{owner} plays {played}"),
        (_, false) => format!("if {owner} plays {played}"),
    }
}

/// `Refuter wins`, and on a board of rules `from X`.
pub(super) fn wins(winner: Player, turn: &Turn) -> Text {
    let from = turn.form().map(|(game, at)| format!(" from {}", game.spell_position(at)));
    Text::of(capitalised(winner), Tone::Of(winner)).plain(" wins").plain(from.unwrap_or_default())
}

/// What a move is called on the board of `turn`.
pub(super) fn unit(turn: &Turn) -> &'static str {
    if turn.form().is_some() { "move" } else { "choice" }
}

/// `3 moves`, `at most 1 move`.
pub(super) fn moves(distance: &Distance) -> String {
    format!("{distance} move{}", if distance.moves == 1_u8.into() { "" } else { "s" })
}

/// `the automaton is in {q1}, which does not accept`.
pub(super) fn final_states(game: &Game, states: &StateSet) -> String {
    let verdict = match (states.len(), game.automaton.accepts(states)) {
        (0, _) => return "the automaton has no state left".to_owned(),
        (1, false) => "which does not accept",
        (_, false) => "none of which accepts",
        (1, true) => "which accepts",
        (_, true) => "of which one accepts",
    };
    format!("the automaton is in {}, {verdict}", game.spell_states_briefly(states))
}

/// The states that `word` passes, each with the number of letters read, and that number where
/// the run ends. Letters in a row that change nothing are one step. Only the last steps are kept.
fn steps(game: &Game, word: &[Letter]) -> (VecDeque<(usize, StateSet)>, usize) {
    let mut steps = VecDeque::from([(0, game.automaton.start().clone())]);
    let (mut states, mut read) = (game.automaton.start().clone(), 0);
    while let Some(&letter) = word.get(read).filter(|_| !states.is_empty()) {
        let next = game.automaton.after(&states, letter);
        read += 1;
        let is_last_of_stay =
            word.get(read).is_none_or(|&it| game.automaton.after(&next, it) != next);
        if next != states || is_last_of_stay {
            steps.push_back((read, next.clone()));
            steps.drain(..steps.len().saturating_sub(MOST_STEPS + 1));
        }
        states = next;
    }
    (steps, read)
}

/// `The run: {free} ─acquire→ {held} ─log log→ {held}`; `None` if its sets are too large to follow.
pub(super) fn run(game: &Game, word: &[Letter]) -> Option<String> {
    const LONGEST: usize = 230;
    let (mut steps, _) = steps(game, word);
    let (first, states) = &steps[0];
    let cut = if *first > 0 { "… " } else { "" };
    let mut told = format!("The run: {cut}{}", game.spell_states_briefly(states));
    for pair in steps.make_contiguous().windows(2) {
        let [(from, before), (to, after)] = pair else { continue };
        let letters = &word[*from..*to.min(&(from + MOST_LETTERS_IN_STEP))];
        let more = if letters.len() < to - from { " …" } else { "" };
        told += &format!(" ─{}{more}→ {}", game.spell_word(letters), change(game, before, after));
    }
    (steps.len() > 1 && told.chars().count() <= LONGEST).then_some(told)
}

/// What became of a finished play, and the automaton's run on its word.
pub(super) fn ending(game: &Game, position: &Position) -> Vec<String> {
    let (word, spelled) = (position.prefix_word(), game.spell_position(position));
    if let Some(aim) = game.aim.as_deref() {
        let is = if game.winner_at(position.states()) == Player::Refuter { "" } else { "not " };
        return vec![format!("{spelled} is {is}{aim}.")];
    }
    let (states, (_, read)) = (position.states(), steps(game, &word));
    let fate = match read.checked_sub(1) {
        _ if game.automaton.accepts(states) => format!("accepted: {}", final_states(game, states)),
        _ if !states.is_empty() => format!("rejected: {}", final_states(game, states)),
        None => "rejected: the automaton has no initial state".to_owned(),
        Some(last) => format!(
            "rejected: the automaton cannot read letter {read}, {}",
            game.spell_word(&word[last..read])
        ),
    };
    [format!("The word {spelled} is {fate}.")].into_iter().chain(run(game, &word)).collect()
}
