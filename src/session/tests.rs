//! The tree of moves and its file.

use super::history::History;
use super::{Controller, saved_play};
use crate::game::{Game, Position, random};

const VERSION_1: &str = include_str!("../../tests/fixtures/plays/version-1.play.ron");

/// Plays, takes back and jumps at random, and comments on some positions.
fn wander(game: &Game, seed: u64) -> History {
    let (mut rng, mut history) = (fastrand::Rng::with_seed(seed), History::new(game));
    for step in 0..60 {
        let position = history[history.current()].position.clone();
        match (rng.u8(..8), position.moves(game).len()) {
            (0, _) => history.set_comment(format!("\"{step}\"\n\\ \u{a0}é")),
            (1, _) => history.start_from(game, Position::new(game, &position.form().repeat(2))),
            (2, _) | (_, 0) => history.go_to(rng.choice(history.outline()).unwrap().0),
            (_, count) => history.play(game, rng.usize(..count), Controller::User),
        }
    }
    history
}

fn written(game: &Game, history: &History) -> String {
    saved_play::write(game, &history.script(), &history.legal()).unwrap()
}

fn told(game: &Game, history: &History) -> Vec<(String, usize, String, bool)> {
    let tell = |(id, depth)| {
        let form = game.spell_form(&history[id].position.form());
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
        let (read_game, read) = saved_play::read("play", &text).unwrap();
        assert_eq!(history.outline().len(), history.len());
        assert_eq!(told(&read_game, &read), told(&game, &history), "{text}");
    }
}

#[test]
fn a_very_long_play_is_saved_and_read() {
    let game = Game::bundled("doubling").unwrap();
    let mut history = History::new(&game);
    (0..5000).for_each(|_| history.play(&game, 0, Controller::Strategy));
    let (_, read) = saved_play::read("play", &written(&game, &history)).unwrap();
    assert_eq!(read[read.current()].ply, 5000);
}

#[test]
fn version_1_stays_readable_and_keeps_its_shelved_moves() {
    let (game, history) = saved_play::read("play", VERSION_1).unwrap();
    let forms: Vec<_> =
        told(&game, &history).into_iter().map(|(form, depth, ..)| (form, depth)).collect();
    let expected = [("X", 0), ("a Y", 0), ("ε", 1), ("a b X", 0), ("b X", 0)];
    assert_eq!(forms, expected.map(|(form, depth)| (form.to_owned(), depth)));
    assert_eq!(history.comment(history.current()), "Back where we were.");
    assert!(written(&game, &history).contains("This rule is gone."));
}

#[test]
fn a_damaged_play_is_refused_with_the_cause() {
    let damages = [
        ("version: 1,\n    game", "version: 2, novelty: 0,\n    game", "is a play of version 2"),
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
        let error = format!("{:#}", saved_play::read("lecture", &text).err().expect(bad));
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_circle_leaves_the_suffix_untouched() {
    let text = r#"Game(start: "X X", refuter: {"X": ["", "X a"]}, language: Regex("a*"))"#;
    let game = Game::from_ron(text).unwrap();
    let circle_after = |rule| {
        let mut history = History::new(&game);
        history.play(&game, rule, Controller::User);
        history[history.current()].circle
    };
    assert_eq!([circle_after(0), circle_after(1)], [None, Some(1)]);
}
