//! Properties of the readers and the writer, on seeded random input.

mod fuzz;
mod goals;
mod regex;
mod round_trip;

use crate::game::{Game, Symbol};

/// All that a game means, by names. Non-terminals are sorted, since a file groups them by owner.
fn meaning(game: &Game) -> impl PartialEq + std::fmt::Debug + use<> {
    let Game { grammar, automaton, .. } = game;
    let names = |form: &Vec<Symbol>| -> Vec<_> {
        form.iter().map(|&s| (grammar.name(s).to_owned(), s.non_terminal().is_some())).collect()
    };
    let definition = |x| {
        let rules: Vec<_> = grammar.rules(x).iter().map(names).collect();
        (grammar.owner(x).to_string(), grammar.name(Symbol::NonTerminal(x)).to_owned(), rules)
    };
    let mut definitions: Vec<_> = grammar.non_terminals().map(definition).collect();
    definitions.sort_by(|a, b| a.0.cmp(&b.0));
    let letters = names(&grammar.letters().map(Symbol::Letter).collect());
    let states: Vec<_> = automaton.states().map(|q| automaton.name(q).to_owned()).collect();
    let ends = (automaton.initial().clone(), automaton.accepting().clone());
    let texts =
        (game.title.clone(), game.description.clone(), game.pattern.clone(), game.ensure.clone());
    let transitions = automaton.transitions().to_vec();
    (texts, game.goal, names(&game.start), definitions, letters, states, ends, transitions)
}

#[track_caller]
fn assert_reads_back(game: &Game) {
    let text = game.to_ron();
    let again = Game::from_ron(&text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    assert_eq!(meaning(&again), meaning(game), "{text}");
    assert_is_printable(&text);
}

#[track_caller]
fn assert_is_printable(text: &str) {
    assert!(!text.contains(|c| crate::game::spelling::is_hidden(c) && c != '\n'), "{text:?}");
}
