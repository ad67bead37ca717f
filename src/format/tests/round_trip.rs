//! Writing a game and reading it back gives the same game, whatever its names hold.

use fastrand::Rng;

use super::assert_reads_back;
use crate::format::parse_form;
use crate::format::regex::spell_letter;
use crate::game::spelling::spell;
use crate::game::{Automaton, Definition, Game, Grammar, Names};
use crate::generate::random::tiny;
use crate::open::bundled;

const PIECES: &[&str] = &[
    "a", "b", "X", " ", "\u{a0}", "\t", "\n", "\r", "\0", "\u{1b}", "\u{1a}", "\u{85}", "\u{feff}",
    "\u{202e}", "\u{2028}", "'", "\"", "\\", "\\n", "\\u{41}", "ε", "λ", "_", "|", "*", ".", "(",
    "]", "{", "^", ",", "//", "/*", "#", "é", "e\u{301}", "游", "🎲",
];

fn hostile_text(rng: &mut Rng, most: usize) -> String {
    (0..rng.usize(1..=most)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect()
}

fn hostile_names(rng: &mut Rng, count: usize) -> Names {
    let mut names = Names::default();
    while names.len() < count {
        names.insert(hostile_text(rng, 3));
    }
    names
}

fn hostile_game(seed: u64) -> Game {
    let rng = &mut Rng::with_seed(seed);
    let game = tiny(seed);
    let Game { grammar, automaton, .. } = &game;
    // One letter more, which nothing mentions.
    let mut names = hostile_names(rng, grammar.non_terminals().len() + grammar.letters().len() + 1);
    let letters = names.split_off(grammar.non_terminals().len());
    let definition = |x| Definition { owner: grammar.owner(x), rules: grammar.rules(x).to_vec() };
    let grammar = Grammar::new(names, letters, grammar.non_terminals().map(definition).collect());
    let states = hostile_names(rng, automaton.state_count());
    let (initial, accepting) = (automaton.initial().clone(), automaton.accepting().clone());
    let mut transitions = automaton.transitions().to_vec();
    rng.shuffle(&mut transitions);
    let automaton =
        Automaton::new(states, grammar.letters().len(), initial, accepting, transitions).unwrap();
    let (title, description) = (Some(hostile_text(rng, 9)), Some(hostile_text(rng, 200)));
    Game { title, description, grammar, automaton, ..game }
}

#[test]
fn a_game_with_an_automaton_reads_back() {
    (0..1000).map(hostile_game).for_each(|game| assert_reads_back(&game));
}

#[test]
fn a_game_with_a_regex_reads_back() {
    for seed in 0..300 {
        let names = hostile_names(&mut Rng::with_seed(seed), 3);
        let [a, b, c] = [0, 1, 2].map(|index| names[index].as_str());
        let regex = format!("({}|.)*[^{}]", spell_letter(b), spell_letter(c));
        let builder = Game::builder().start(spell(a)).terminal(spell(a)).terminal(spell(c));
        let builder = if seed % 2 == 0 { builder.regex(regex) } else { builder.avoid(regex) };
        assert_reads_back(&builder.terminal(spell(b)).build().unwrap());
    }
}

#[test]
fn a_bundled_game_reads_back() {
    bundled::ALL.iter().for_each(|(name, _)| assert_reads_back(&Game::bundled(name).unwrap()));
}

#[test]
fn a_spelt_form_parses_back() {
    for game in (0..300).map(hostile_game) {
        for form in game.grammar.non_terminals().flat_map(|x| game.grammar.rules(x)) {
            assert_eq!(parse_form(&game, &game.spell_form(form)).as_ref(), Ok(form));
        }
    }
}
