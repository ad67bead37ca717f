//! Saving, reloading, and never losing what the user made.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::*;

const GAME: &str = r#"Game(
    start: "X",
    refuter: { "X": [
        "a Y",
        "",
    ] },
    prover: { "Y": ["b X"] },
    language: Regex("(a b)*"),
)"#;

fn opened() -> (TempDir, PathBuf, User) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("game.ron");
    fs::write(&path, GAME).unwrap();
    let user = User::new(game(&path), LARGE);
    (folder, path, user)
}

impl User {
    pub(super) fn saves(&mut self, path: &Path, text: &str) -> &mut User {
        fs::write(path, text).unwrap();
        self.app.reload();
        self.settle();
        self
    }
}

#[test]
fn a_reload_keeps_the_legal_part_of_the_play_and_names_the_winners_that_changed() {
    let (_folder, path, mut user) = opened();
    user.press("1 Space c").enter("worth keeping");
    user.saves(&path, &GAME.replace("b X", "b b X")).sees("The play keeps 1 of its 2 moves");
    user.sees("Now ○ refuter wins the start, X").misses("worth keeping");
    user.saves(&path, GAME).sees("worth keeping");
}

#[test]
fn a_broken_save_shows_its_error_and_keeps_the_last_good_game() {
    let (_folder, path, mut user) = opened();
    user.saves(&path, &GAME.replace("b X", "bX")).sees("The saved file is broken").sees("`b X`");
    assert_eq!(user.send(key("e")), Some(Effect::Edit { file: path.clone(), line: 7 }));
    user.press("1 Space").sees("a b │ ▸X◂").saves(&path, GAME).misses("broken").sees("a b │ ▸X◂");
}

#[test]
fn the_editor_opens_at_the_selected_rule() {
    let (_folder, path, mut user) = opened();
    assert_eq!(user.press("i ↓").send(key("e")), Some(Effect::Edit { file: path, line: 5 }));
    User::new(game("running"), SMALL).press("e").sees("This game has no file");
}

#[test]
fn edits_survive_a_reload_and_are_only_ever_saved_to_a_new_file() {
    let (folder, path, mut user) = opened();
    let reordered = GAME.replace(r#""a Y","#, r#""a b", "a Y","#);
    user.press("i x").saves(&path, &reordered).sees("[x] Switch off X → a Y");
    user.press("E").enter(path.to_str().unwrap()).sees("exists already");
    let edited = folder.path().join("edited.ron");
    user.enter(edited.to_str().unwrap()).sees("Saved as").press("q");
    assert!(user.app.has_quit());
    assert_eq!(fs::read_to_string(path).unwrap(), reordered);
    assert!(fs::read_to_string(edited).unwrap().contains(r#""X": ["a b", ""]"#));
}

#[test]
fn no_way_out_drops_comments_or_edits_unasked() {
    for way_out in ["q", "Ctrl-c", "T", "O ↓ Enter"] {
        let mut user = User::new(game("running"), SMALL);
        user.press("c")
            .enter("mine")
            .press(way_out)
            .sees("Your comments are not saved")
            .press("Esc");
        assert!(!user.app.has_quit());
        User::new(game("running"), SMALL)
            .press("i o")
            .press(way_out)
            .sees("Your edits are not saved");
    }
    assert!(User::new(game("running"), SMALL).press("i o q d").app.has_quit());
}

#[test]
fn unsaved_comments_come_back_once_their_process_is_gone_and_until_they_are_discarded() {
    let folder = tempfile::tempdir().unwrap();
    let sheltered = || Options { recovery: Some(folder.path().into()), ..options() };
    let open = |start| User::with(start, LARGE, sheltered());
    let mut first = open(game("running"));
    first.press("1 c").enter("draft").press("c").enter("precious");
    open(game("running")).misses("precious");
    drop(first);
    open(GALLERY).sees("Unsaved comments and edits come back when you open running.");
    open(game("pennies")).misses("precious");
    open(game("running")).sees("from last time are back").sees("precious").press("q d");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_play_saved_on_the_way_out_opens_as_it_was() {
    let (folder, _, mut user) = opened();
    let play = folder.path().join("lecture.play.ron");
    user.press("1 Space 0 2 c").enter("a \"quoted\" remark").press("q s");
    user.enter(folder.path().join("missing/x.ron").to_str().unwrap()).sees("cannot write");
    assert!(!user.app.has_quit());
    assert!(user.enter(play.to_str().unwrap()).app.has_quit());
    User::new(game(&play), LARGE)
        .sees("a \"quoted\" remark")
        .sees("2.  □ Y → b X")
        .sees("The word is ε");
}
