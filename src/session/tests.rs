//! The tree of moves and its file.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use super::history::{History, Script};
use super::saved_play::Played;
use super::what_if::WhatIf;
use super::{
    Background, Change, Controller, Document, Edit, Players, Request, Session, Settings, saved_play,
};
use crate::board::{Board, Loop, RulesBoard};
use crate::budget::Budget;
use crate::format::ensure::GivenGoal;
use crate::format::source::Source;
use crate::game::{Game, Player, Position};
use crate::generate::random;
use crate::open::{self, Choices};
use crate::strategy::StrategyKind;

const VERSION_1: &str = include_str!("../../tests/fixtures/plays/version-1.play.ron");
const VERSION_2: &str = include_str!("../../tests/fixtures/plays/version-2.play.ron");
const VERSION_3: &str = include_str!("../../tests/fixtures/plays/version-3.play.ron");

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
fn version_3_stays_readable_with_its_goal() {
    let (_, history) = read("play", VERSION_3).unwrap();
    let node = &history[history.current()];
    assert_eq!((node.turn.ply(), node.closed_loop.map(|it| it.winner)), (2, Some(Player::Refuter)));
}

#[test]
fn version_3_keeps_the_filling_of_blind_holes() {
    let text = include_str!("../../tests/fixtures/plays/version-3-holes.play.ron");
    let saved = saved_play::read("play", text).unwrap();
    assert!(matches!(&saved.played, Played::Source { edits, .. } if edits.len() == 2));
    let written = saved_play::write(&saved.played, &saved.script, &saved.shelved).unwrap();
    assert!(
        written.contains("version: 3") && written.contains("Entry((\"main\", 3), [0], 0)"),
        "{written}"
    );
    assert_eq!(read("play", text).unwrap().1.len(), 1);
}

#[test]
fn a_damaged_play_is_refused_with_the_cause() {
    let damages = [
        ("version: 1,\n    game", "version: 4, novelty: 0,\n    game", "is a play of version 4"),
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
fn a_saved_play_keeps_its_goal_and_its_loop() {
    let (folder, budget) = (tempfile::tempdir().unwrap(), Budget::new());
    let program = "fn main() { refuter { emit a; main(); emit b; } or { } }";
    for (name, text) in [
        ("p.cfp", program),
        ("g.bnf", "<X> ::= \"a\" <X> \"b\" | \"\""),
        (
            "g.ron",
            r#"Game(start: "X", refuter: {"X": ["a X b", ""]}, language: Regex("(a | b)*"))"#,
        ),
    ] {
        let choices = Choices { ensure: vec![GivenGoal::of_text("F ended")], ..Choices::default() };
        let source = open::read_board(Source::new(name, text), &choices, &budget).unwrap();
        let mut session = begin(Document::of(name, source, &budget).unwrap());
        (0..2).for_each(|_| session.request(Request::Move(0)));
        settle(&mut session);
        let path = folder.path().join(format!("{name}.play.ron"));
        session.save_play(&path).unwrap();
        let closed = Loop { moves: 1, growth: 1, winner: Player::Refuter };
        assert_eq!(opened(&path, folder.path()).node().closed_loop, Some(closed), "{name}");
    }
}

#[test]
fn equal_rules_that_are_both_switched_off_are_both_found_again() {
    use crate::game::edit::Edit::DropRule;
    let (source, budget) = (Source::new("g.gbnf", "root ::= \"a\" | \"b\" | \"a\""), Budget::new());
    let game = open::read_board(source, &Default::default(), &budget).unwrap().game;
    let (mut what_if, x) = (WhatIf::new(game.clone()), crate::game::NonTerminal::new(0));
    [0, 2].into_iter().for_each(|rule| what_if.toggle(Edit::Game(DropRule(x, rule))));
    let edits = what_if.edits().to_vec();
    assert_eq!((what_if.rebase(game), what_if.edits()), (0, &edits[..]));
}

/// A session on a game or a program, once its background has nothing left to do.
fn opened(spec: &Path, folder: &Path) -> Session {
    let document = Document::open(spec.as_os_str(), &Default::default(), &Budget::new()).unwrap();
    begin(document.with_recovery(folder, &Budget::new()).unwrap())
}

fn begin(document: Document) -> Session {
    let players = Some(Players::both(Controller::User));
    let settings = Settings { players, strategy: StrategyKind::FiniteMemory, seed: 0 };
    let mut session = Session::new(document, settings, Background::new(None, 1 << 20, || ()));
    settle(&mut session);
    session
}

fn settle(session: &mut Session) {
    loop {
        let (was_busy, started) =
            (session.background().is_busy(), session.background().jobs_started());
        session.update();
        if !was_busy && started == session.background().jobs_started() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
}

#[test]
fn saving_warns_once_of_each_outside_change() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut session) =
        (folder.path().join("a.play.ron"), opened("running".as_ref(), folder.path()));
    session.save_play(&path).unwrap();
    session.save_play(&path).unwrap();
    let (own, mut again) = (fs::read_to_string(&path).unwrap(), opened(&path, folder.path()));
    for theirs in ["one", "two"] {
        fs::write(&path, theirs).unwrap();
        assert!(again.save_play(&path).unwrap_err().to_string().contains("changed outside"));
        assert_eq!(fs::read_to_string(&path).unwrap(), theirs);
    }
    again.save_play(&path).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), own);
}

#[test]
fn edits_without_a_comment_come_back_until_they_are_undone() {
    let folder = tempfile::tempdir().unwrap();
    let swap = Edit::Game(crate::game::edit::Edit::SwapOwner(crate::game::NonTerminal::new(0)));
    let set = Edit::Program(crate::program::Edit::Set("FLOORS=2".parse().unwrap()));
    for (name, edit) in [("running", swap), ("eggs", set)] {
        let mut session = opened(name.as_ref(), folder.path());
        session.change(Change::Toggle(edit.clone()));
        settle(&mut session);
        let edited = session.board().text();
        drop(session);
        let mut session = opened(name.as_ref(), folder.path());
        assert_eq!(
            (session.what_if().edits(), session.board().text()),
            (&[edit.clone()][..], edited)
        );
        assert!(session.has_unsaved_edits() && !session.has_unsaved_comments());
        session.change(Change::Toggle(edit));
        settle(&mut session);
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}
