//! Readers are judged by the words that their games derive.

mod decoders;
mod lexers;
mod lowering;
mod notations;
mod printing;
mod questions;
mod telling;

use std::collections::BTreeSet;

use super::{Choices, Imported, Question, import};
use crate::format::source::Source;
use crate::game::{Game, Letter, Player, Symbol};
use crate::{Budget, Solver};

fn try_with(grammar: &str, choices: &Choices) -> Result<Imported, String> {
    import(&Source::new("g", grammar), choices, &crate::Budget::new())
        .map_err(|error| error.to_string())
}

fn asking(question: Question) -> Choices {
    Choices { question: Some(question), ..Choices::default() }
}

#[track_caller]
fn game(grammar: &str, choices: &Choices) -> Game {
    try_with(grammar, choices).unwrap_or_else(|error| panic!("{grammar}\n{error}")).game
}

#[track_caller]
fn refusal(grammar: &str, choices: &Choices) -> String {
    try_with(grammar, choices).err().unwrap_or_else(|| panic!("not refused: {grammar}"))
}

fn winner(game: &Game) -> Player {
    Solver::new(game).solve(&Budget::new()).winner().unwrap()
}

#[track_caller]
fn derives_text(grammar: &str, text: &str) -> bool {
    let exactly = format!("^{}$", regex_syntax::escape(text));
    winner(&game(grammar, &asking(Question::Never(exactly)))) == Player::Refuter
}

#[track_caller]
fn derives_tokens(grammar: &str, regex: &str) -> bool {
    winner(&game(grammar, &asking(Question::Avoid(regex.into())))) == Player::Refuter
}

/// A grammar, words that it derives, and words that it does not.
type Case<'a> = (&'a str, &'a [&'a str], &'a [&'a str]);

#[track_caller]
fn check(syntax: &str, derives: fn(&str, &str) -> bool, cases: &[Case]) {
    for &(grammar, derived, others) in cases {
        assert_eq!(game(grammar, &Choices::default()).syntax(), Some(syntax), "{grammar}");
        derived.iter().for_each(|word| assert!(derives(grammar, word), "{word:?} in {grammar}"));
        others.iter().for_each(|word| assert!(!derives(grammar, word), "{word:?} in {grammar}"));
    }
}

fn about_text() -> Choices {
    asking(Question::Never("a".into()))
}

fn refuter_wins_with(game: &Game, word: &[Letter]) -> bool {
    let start = game.automaton.start().clone();
    let states = word.iter().fold(start, |states, &letter| game.automaton.after(&states, letter));
    game.winner_at(&states) == Player::Refuter
}

/// The words of up to `most` letters that the start derives, by a plain fixed point.
fn words(game: &Game, most: usize) -> BTreeSet<Vec<Letter>> {
    let mut derived = vec![BTreeSet::new(); game.grammar.non_terminals().len()];
    let of_form = |derived: &[BTreeSet<Vec<Letter>>], form: &[Symbol]| {
        form.iter().fold(BTreeSet::from([Vec::new()]), |starts, &symbol| match symbol {
            Symbol::Letter(letter) => joined(&starts, &BTreeSet::from([vec![letter]]), most),
            Symbol::NonTerminal(x) => joined(&starts, &derived[x.index()], most),
        })
    };
    loop {
        let before = derived.clone();
        for x in game.grammar.non_terminals().rev() {
            let rules = game.grammar.rules(x).iter();
            derived[x.index()] = rules.flat_map(|rule| of_form(&derived, rule)).collect();
        }
        if derived == before {
            return of_form(&derived, &game.start);
        }
    }
}

fn joined<T: Clone + Ord>(
    starts: &BTreeSet<Vec<T>>,
    ends: &BTreeSet<Vec<T>>,
    most: usize,
) -> BTreeSet<Vec<T>> {
    let pairs = starts.iter().flat_map(|start| ends.iter().map(move |end| (start, end)));
    pairs.filter(|(a, b)| a.len() + b.len() <= most).map(|(a, b)| [&a[..], b].concat()).collect()
}

#[test]
fn an_import_can_be_cancelled() {
    let (source, budget) = (Source::new("g", "S -> a S | b"), crate::Budget::new());
    budget.cancel();
    let error = import(&source, &Choices::default(), &budget).err().unwrap();
    assert!(error.to_string().contains("cancelled"));
}
