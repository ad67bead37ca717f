//! The tree of moves and its file.

use std::sync::Arc;

use super::history::{History, Script};
use super::saved_play::Played;
use super::what_if::WhatIf;
use super::{Controller, Document, saved_play};
use crate::board::{Board, RulesBoard};
use crate::budget::Budget;
use crate::format::source::Source;
use crate::game::{Game, Position};
use crate::generate::random;

const VERSION_1: &str = include_str!("../../tests/fixtures/plays/version-1.play.ron");

const VERSION_2: &str = include_str!("../../tests/fixtures/plays/version-2.play.ron");

fn begun(game: &Game) -> History {
    History::replay(&*RulesBoard::of(game.clone()), Script::default(), &Budget::new()).unwrap()
}

fn play(history: &mut History, rule: usize) {
    let turn = history[history.current()].turn.after(rule, &Budget::new()).unwrap();
    history.play(turn, Controller::User);
}

fn read(name: &str, text: &str) -> anyhow::Result<(Arc<dyn Board>, History)> {
    let document =
        Document::read_play(&Source::new(name, text), name, &Default::default(), &Budget::new())?;
    Ok((document.board().clone(), document.history))
}

/// Plays, takes back and jumps at random, and comments on some positions.
fn wander(game: &Game, seed: u64) -> History {
    let (mut rng, mut history) = (fastrand::Rng::with_seed(seed), begun(game));
    for step in 0..60 {
        let position = history[history.current()].turn.form().unwrap().1.clone();
        match (rng.u8(..8), position.moves(game).len()) {
            (0, _) => history.set_comment(format!("\"{step}\"\n\\ \u{a0}é")),
            (1, _) => {
                let twice = Position::new(game, &position.form().repeat(2));
                history.visit(&*RulesBoard::of(game.clone()), &twice, None).unwrap();
            }
            (2, _) | (_, 0) => history.go_to(rng.choice(history.outline()).unwrap().0),
            (_, count) => play(&mut history, rng.usize(..count)),
        }
    }
    history
}

fn written(game: &Game, history: &History) -> String {
    let played = Played::Game(game.clone().into());
    saved_play::write(&played, &history.script(), &history.shelved()).unwrap()
}

fn told(history: &History) -> Vec<(String, usize, String, bool)> {
    let tell = |(id, depth)| {
        let form = history[id].turn.form().map(|(game, at)| game.spell_form(&at.form())).unwrap();
        (form, depth, history.comment(id).to_owned(), id == history.current())
    };
    history.outline().into_iter().map(tell).collect()
}

#[test]
fn a_saved_play_reads_back_as_the_same_tree() {
    for seed in 0..100 {
        let game = random::tiny(seed);
        let history = wander(&game, seed);
        let text = written(&game, &history);
        let (_, again) = read("play", &text).unwrap();
        assert_eq!(history.outline().len(), history.len());
        assert_eq!(told(&again), told(&history), "{text}");
    }
}

#[test]
fn a_very_long_play_is_saved_and_read() {
    let game = Game::bundled("doubling").unwrap();
    let mut history = begun(&game);
    (0..5000).for_each(|_| play(&mut history, 0));
    let (_, read) = read("play", &written(&game, &history)).unwrap();
    assert_eq!(read[read.current()].turn.ply(), 5000);
}

#[test]
fn version_1_stays_readable_and_keeps_its_shelved_moves() {
    let (game, history) = read("play", VERSION_1).unwrap();
    let forms: Vec<_> = told(&history).into_iter().map(|(form, depth, ..)| (form, depth)).collect();
    let expected = [("X", 0), ("a Y", 0), ("ε", 1), ("a b X", 0), ("b X", 0)];
    assert_eq!(forms, expected.map(|(form, depth)| (form.to_owned(), depth)));
    assert_eq!(history.comment(history.current()), "Back where we were.");
    assert!(written(game.rules().unwrap(), &history).contains("This rule is gone."));
}

#[test]
fn version_2_stays_readable_with_its_program_settings_and_edits() {
    let (game, history) = read("play", VERSION_2).unwrap();
    let machine = history[history.current()].turn.machine().unwrap();
    assert_eq!(machine.globals()[0].to_string(), "total = 5");
    assert_eq!(game.program().unwrap().holes().count(), 0, "the hole was given to refuter");
    assert_eq!((history.len(), history.comment(history.current())), (4, "Too much."));
    for (good, bad, cause) in [
        ("\"main\", 2)", "\"gone\", 2)", "1 of its edits name nothing"),
        ("#1: a = 3", "#1: a = 4", "`main #1: a = 4` is not a move at position 0"),
        ("question: None", "question: Some(Language(\"other\"))", "lacks its `language_text`"),
    ] {
        let error = format!("{:#}", read("play", &VERSION_2.replace(good, bad)).err().expect(bad));
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_damaged_play_is_refused_with_the_cause() {
    let damages = [
        ("version: 1,\n    game", "version: 3, novelty: 0,\n    game", "is a play of version 3"),
        ("after: 1,", "after: 2,", "position 2 comes after position 2"),
        ("Y → b X\", number", "Y → b\", number", "`Y → b` is not a move at position 1"),
        ("form: \"b X\"", "form: \"Z\"", "`Z` is not a form"),
        ("at: 2", "at: 6", "the last position is 5"),
        ("Start(comment: \"Prover wins from here.\")", "From(form: \"X\")", "must be Start()"),
        ("[\"b X\"]", "[\"bX\"]", "lecture:11:20"),
        ("number: 2", "numbr: 2", "unknown field `numbr`"),
    ];
    for (good, bad, cause) in damages {
        let text = VERSION_1.replace("\r\n", "\n").replace(good, bad);
        let error = format!("{:#}", read("lecture", &text).err().expect(bad));
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_loop_leaves_the_suffix_untouched() {
    let text = r#"Game(start: "X X", refuter: {"X": ["", "X a"]}, language: Regex("a*"))"#;
    let game = Game::from_ron(text).unwrap();
    let loop_after = |rule| {
        let mut history = begun(&game);
        play(&mut history, rule);
        history[history.current()].closed_loop.map(|it| it.moves)
    };
    assert_eq!([loop_after(0), loop_after(1)], [None, Some(1)]);
}

#[test]
fn equal_rules_that_are_both_switched_off_are_both_found_again() {
    use crate::game::edit::Edit::DropRule;
    let (source, budget) = (Source::new("g.gbnf", "root ::= \"a\" | \"b\" | \"a\""), Budget::new());
    let game = crate::open::read_board(source, &Default::default(), &budget).unwrap().game;
    let (mut what_if, x) = (WhatIf::new(game.clone()), crate::game::NonTerminal::new(0));
    [0, 2].into_iter().for_each(|rule| what_if.toggle(super::Edit::Game(DropRule(x, rule))));
    let edits = what_if.edits().to_vec();
    assert_eq!((what_if.rebase(game), what_if.edits()), (0, &edits[..]));
}
