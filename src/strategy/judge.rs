//! The rules of the game taken literally, sharing nothing with the solver, to judge tests by.

use std::collections::BTreeSet;

use crate::game::{Game, Goal, Label, Player, State, Symbol};

/// Whose turn it is in `form`, and the forms she can move to; `None` for a word.
pub(crate) fn moves(game: &Game, form: &[Symbol]) -> Option<(Player, Vec<Vec<Symbol>>)> {
    let (at, x) =
        form.iter().enumerate().find_map(|(at, symbol)| Some((at, symbol.non_terminal()?)))?;
    let next =
        game.grammar.rules(x).iter().map(|rule| [&form[..at], rule, &form[at + 1..]].concat());
    Some((game.grammar.owner(x), next.collect()))
}

/// Whether refuter wins a play that ends in `word`, by the transitions as they are written.
pub(crate) fn meets_goal(game: &Game, word: &[Symbol]) -> bool {
    let automaton = &game.automaton;
    let step = |states: &BTreeSet<State>, label: Option<Symbol>| -> BTreeSet<State> {
        let label = label.and_then(Symbol::letter).map_or(Label::Empty, Label::Letter);
        let all = || automaton.transitions().iter().filter(|it| states.contains(&it.source));
        let is_other =
            |q| label != Label::Empty && !all().any(|it| (it.source, it.label) == (q, label));
        let taken = all()
            .filter(|it| it.label == label || it.label == Label::Others && is_other(it.source));
        taken.map(|it| it.target).collect()
    };
    let closed =
        |states| automaton.states().fold(states, |states, _| &step(&states, None) | &states);
    let start = closed(automaton.initial().iter().collect());
    let end = word.iter().fold(start, |states, &letter| closed(step(&states, Some(letter))));
    let is_accepted = end.iter().any(|&state| automaton.accepting().contains(state));
    match game.goal {
        Goal::Reject => !is_accepted,
        Goal::Accept => is_accepted,
        Goal::Terminate => true,
    }
}

/// The length of refuter's shortest forced win, if it is at most `most`.
pub(crate) fn moves_to_win(game: &Game, form: &[Symbol], most: usize) -> Option<usize> {
    (0..=most).find(|&allowed| wins_within(game, form, allowed))
}

fn wins_within(game: &Game, form: &[Symbol], allowed: usize) -> bool {
    if form.iter().filter(|symbol| symbol.non_terminal().is_some()).count() > allowed {
        return false;
    }
    match moves(game, form) {
        None => meets_goal(game, form),
        Some((Player::Refuter, next)) => {
            next.iter().any(|form| wins_within(game, form, allowed - 1))
        }
        Some((Player::Prover, next)) => {
            next.iter().all(|form| wins_within(game, form, allowed - 1))
        }
    }
}
