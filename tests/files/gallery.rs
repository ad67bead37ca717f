//! The bundled games: each winner, and each claim that a description makes.

use cfgame::Game;

use super::{Desk, solved, winner};

const WINNERS: [(&str, &str); 26] = [
    ("running", "prover"),
    ("pennies", "prover"),
    ("forecast", "prover"),
    ("filibuster", "prover"),
    ("procrastinator", "refuter"),
    ("nim", "refuter"),
    ("qbf", "prover"),
    ("json", "refuter"),
    ("locks", "prover"),
    ("locks-bug", "refuter"),
    ("files", "prover"),
    ("promises", "prover"),
    ("rewriting", "refuter"),
    ("doubling", "refuter"),
    ("counter", "refuter"),
    ("json.gbnf", "refuter"),
    ("escaping", "prover"),
    ("heaps", "refuter"),
    ("hexapawn", "prover"),
    ("cache", "refuter"),
    ("cleanup", "prover"),
    ("eggs", "prover"),
    ("interrupts", "prover"),
    ("search", "refuter"),
    ("scheduler", "prover"),
    ("crawler", "prover"),
];

fn text(name: &str) -> String {
    Game::bundled(name).unwrap().to_ron()
}

#[track_caller]
fn edited(name: &str, old: &str, new: &str) -> String {
    assert_eq!(text(name).matches(old).count(), 1, "{old}");
    text(name).replace(old, new)
}

#[test]
fn every_listed_game_is_clean_described_and_won_as_stated() {
    let desk = Desk::new();
    let list = desk.run(&["list"]).output();
    let names: Vec<_> = list.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(names, WINNERS.map(|(name, _)| name));
    for (name, expected) in WINNERS {
        desk.run(&["check", "--strict", name]).output();
        desk.run(&["solve", name, "--expect", expected]).output();
        assert!(text(name).contains("title:") && text(name).contains("description:"), "{name}");
    }
}

#[test]
fn the_starts_worth_trying_are_won_as_described() {
    for (name, from, expected) in [
        ("running", "Y", "refuter"),
        ("pennies", "Guess Hide", "refuter"),
        ("filibuster", "pause Recess vote", "refuter"),
        ("qbf", "Y X Z W", "refuter"),
        ("locks", "Update Main", "refuter"),
        ("files", "open read-fails Load", "refuter"),
        ("files", "open read-fails close Load", "prover"),
        ("rewriting", "title sunny get-events", "prover"),
        ("rewriting", "title rainy EventsReply", "prover"),
        ("doubling", "A3", "refuter"),
        ("doubling", "A3 A2", "prover"),
    ] {
        assert_eq!(winner(&text(name), &["--from", from]), expected, "{name} from {from}");
    }
}

#[test]
fn the_edits_worth_trying_change_the_winner() {
    assert_eq!(
        winner(&edited("forecast", r#""umbrella", "dawn"]"#, r#""umbrella"]"#), &[]),
        "refuter"
    );
    assert_eq!(winner(&edited("json", r#""Object", "Array""#, r#""Object""#), &[]), "prover");
    for repair in [r#""retry Update""#, r#""retry Update", "log Leave""#] {
        assert_eq!(winner(&edited("locks-bug", r#""retry Update", "log""#, repair), &[]), "prover");
    }
    let rules = |text: String| text.split_once("start:").unwrap().1.to_owned();
    assert_eq!(rules(edited("locks", "log Leave", "log")), rules(text("locks-bug")));
}

#[test]
fn the_filibuster_is_won_only_by_never_ending() {
    assert_eq!(winner(&text("filibuster"), &["--goal", "terminate"]), "prover");
}

/// Bouton's theorem: who moves wins exactly if the exclusive or of the heaps is not zero.
#[test]
fn nim_is_won_by_the_exclusive_or() {
    let winners = solved(&text("nim"), &["--all"]);
    let winners = winners["nonterminals"].as_object().unwrap();
    assert_eq!(winners.len(), 32);
    for (name, winner) in winners {
        let sum = name.chars().filter_map(|heap| heap.to_digit(10)).fold(0, |sum, heap| sum ^ heap);
        assert_eq!(winner == "refuter", name.starts_with('R') == (sum != 0), "{name}");
    }
}

#[test]
fn only_the_next_number_survives_every_challenge() {
    let bits = |number: u8| format!("{} {} {}", number >> 2, number >> 1 & 1, number & 1);
    let game = text("counter");
    for (old, new) in (0..8).flat_map(|old| (0..8).map(move |new| (old, new))) {
        let from = format!("{} ; {} Check", bits(old), bits(new));
        assert_eq!(winner(&game, &["--from", &from]) == "refuter", new == (old + 1) % 8, "{from}");
    }
}

#[test]
fn the_grammar_needs_its_holes_and_a_copy_is_told_its_options() {
    let desk = Desk::new();
    desk.run(&["solve", "escaping", "--prover", "block", "--never", "img", "--expect", "prover"])
        .output();
    desk.run(&["solve", "escaping", "--never", "img", "--expect", "refuter"]).output();
    let told = desk.run(&["new", "page.gbnf", "--like", "escaping"]).err;
    let arguments = shell_words::split(told.split_once("cfgame ").unwrap().1).unwrap();
    let solve =
        ["solve", "--expect", "prover"].into_iter().chain(arguments.iter().map(String::as_str));
    desk.run(&Vec::from_iter(solve)).output();
}

#[test]
fn a_play_of_the_grammar_shows_its_own_rules_and_ends_in_a_text() {
    let play = Desk::new()
        .pipe(&"2\n".repeat(20), &["play", "escaping", "--as", "prover", "--never", "<p>"])
        .output();
    assert!(play.starts_with("escaping.gbnf, read as GBNF."), "{play}");
    assert!(play.contains("2. hole → no-quotes, at escaping.gbnf:12"), "{play}");
    assert!(play.contains("\"<p></p>\" is a text that contains"), "{play}");
}
