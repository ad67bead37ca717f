//! Compiled regexes against the definition of matching.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::game::{Automaton, Game, Letter};

const LETTERS: [&str; 3] = ["a", "b", "c"];
const LONGEST: usize = 4;

/// A language, as far as its words of at most `LONGEST` letters.
type Words = BTreeSet<Vec<usize>>;

fn concatenation(left: &Words, right: &Words) -> Words {
    let pairs = left.iter().flat_map(|u| right.iter().map(move |v| (u, v)));
    pairs.filter(|(u, v)| u.len() + v.len() <= LONGEST).map(|(u, v)| [&u[..], v].concat()).collect()
}

fn powers(words: &Words, least: usize, most: usize) -> Words {
    let all = std::iter::successors(Some(Words::from([vec![]])), |w| Some(concatenation(w, words)));
    all.take(most + 1).skip(least).flatten().collect()
}

fn class(letters: &[usize]) -> Words {
    letters.iter().map(|&letter| vec![letter]).collect()
}

fn random_regex(rng: &mut Rng, depth: usize) -> (String, Words) {
    if depth == 0 {
        let atoms: [(_, &[_]); 6] = [
            ("a", &[0]),
            ("b", &[1]),
            (".", &[0, 1, 2]),
            ("[a c]", &[0, 2]),
            ("[^a]", &[1, 2]),
            ("[]", &[]),
        ];
        return match atoms.get(rng.usize(..=atoms.len())) {
            Some((text, letters)) => (text.to_string(), class(letters)),
            None => ("ε".into(), Words::from([vec![]])),
        };
    }
    let [(left, u), (right, v)] = [depth - 1, rng.usize(..depth)].map(|d| random_regex(rng, d));
    let repeats = [
        ("*", 0, LONGEST),
        ("+", 1, LONGEST),
        ("?", 0, 1),
        ("{2}", 2, 2),
        ("{1,3}", 1, 3),
        ("{2,}", 2, LONGEST),
        ("{,2}", 0, 2),
        ("{0}", 0, 0),
    ];
    match (rng.u8(..3), repeats[rng.usize(..repeats.len())]) {
        (0, _) => (format!("({left}|{right})"), &u | &v),
        (1, _) => (format!("{left} {right}"), concatenation(&u, &v)),
        (_, (sign, least, most)) => (format!("({left}){sign}"), powers(&u, least, most)),
    }
}

fn compiled(regex: &str, avoid: bool) -> Automaton {
    let builder = LETTERS.into_iter().fold(Game::builder().start(""), |game, a| game.terminal(a));
    if avoid { builder.avoid(regex) } else { builder.regex(regex) }.build().unwrap().automaton
}

fn accepts(automaton: &Automaton, word: &[usize]) -> bool {
    let step = |states, &letter: &usize| automaton.after(&states, Letter::new(letter));
    automaton.accepts(&word.iter().fold(automaton.start().clone(), step))
}

#[test]
fn regex_accepts_the_matches_and_avoid_the_rest() {
    let all = powers(&class(&[0, 1, 2]), 0, LONGEST);
    for seed in 0..600 {
        let (regex, matches) = random_regex(&mut Rng::with_seed(seed), 4);
        let (matching, avoiding) = (compiled(&regex, false), compiled(&regex, true));
        for word in &all {
            assert_eq!(accepts(&matching, word), matches.contains(word), "{regex} on {word:?}");
            assert_eq!(
                accepts(&avoiding, word),
                !matches.contains(word),
                "not {regex} on {word:?}"
            );
        }
    }
}

#[test]
fn automata_are_small() {
    for (regex, matching, avoiding) in [
        ("(a b)*", 2, 3),
        ("(a | b | c)*", 1, 1),
        ("(a* b*)*", 1, 2),
        ("a b | a c", 3, 4),
        ("a []", 1, 1),
        (".* a b .*", 3, 2),
        ("(a a)* | a (a a)*", 1, 2),
        // The deterministic automaton has 2^6 states, so only the complement is one.
        (".* a .{5}", 7, 64),
        ("a{5000}", 5001, 5002),
    ] {
        let sizes = [false, true].map(|avoid| compiled(regex, avoid).state_count());
        assert_eq!(sizes, [matching, avoiding], "{regex}");
    }
}

#[test]
fn the_deepest_regex_that_is_allowed_compiles() {
    let regex = format!("{}a{}", "(".repeat(200), ")+".repeat(200));
    assert_eq!(compiled(&regex, false).state_count(), 2);
}
