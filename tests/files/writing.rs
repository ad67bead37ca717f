//! Commands that write files, and what they leave alone.

use super::{Desk, winner};

#[test]
fn new_writes_a_clean_game_and_never_overwrites() {
    let desk = Desk::new().with("mine.ron", "precious");
    desk.run(&["new", "fresh.ron"]).output();
    desk.run(&["check", "--strict", "fresh.ron"]).output();
    assert!(desk.run(&["new", "mine.ron"]).refusal().contains("mine.ron exists already"));
    assert_eq!(desk.read("mine.ron"), "precious");
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 2);
}

#[test]
fn each_language_that_the_starter_offers_works() {
    let starter = Desk::new().run(&["new", "-"]).output();
    let (head, rest) = starter.split_once("    language: Regex").unwrap();
    let between = |start: &str, end: &str| {
        let from = &rest[rest.find(start).unwrap()..];
        from[..from.find(end).unwrap() + end.len()].replace("//", "")
    };
    let others = [between("language: Avoid", "\"),"), between("language: Automaton", "// ),")];
    for game in others.map(|language| format!("{head}{language})")).iter().chain([&starter]) {
        assert_eq!(winner(game, &[]), "prover");
        assert_eq!(winner(game, &["--from", "ping data Client"]), "refuter");
    }
}

#[test]
fn an_output_never_replaces_an_input() {
    let desk = Desk::new().with("sums.bnf", "<s> ::= a");
    desk.run(&["new", "game.ron", "--like", "locks"]).output();
    let before = desk.read("game.ron");
    desk.run(&["export", "grammar", "game.ron", "-o", "./game.ron"]).refusal();
    desk.run(&["import", "--grammar", "sums.bnf", "--regex", "a", "-o", "sums.bnf"]).refusal();
    assert_eq!((desk.read("game.ron"), desk.read("sums.bnf")), (before, "<s> ::= a".into()));
}

#[test]
fn a_failed_export_leaves_the_old_file() {
    let desk = Desk::new().with("old.dot", "old").with("bad.ron", "(");
    desk.run(&["export", "grammar", "bad.ron", "-o", "old.dot"]).refusal();
    assert_eq!(desk.read("old.dot"), "old");
    let message = desk.run(&["export", "grammar", "nim", "-o", "nowhere/new.dot"]).refusal();
    assert!(message.contains("cannot write nowhere/new.dot"), "{message}");
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_link_and_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let desk = Desk::new().with("real.dot", "old");
    std::fs::set_permissions(desk.path("real.dot"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.dot", desk.path("link.dot")).unwrap();
    desk.run(&["export", "grammar", "running", "-o", "link.dot"]).output();
    assert!(desk.path("link.dot").is_symlink() && desk.read("real.dot").starts_with("digraph"));
    assert_eq!(desk.path("real.dot").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn completions_and_the_man_page_know_the_commands() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell", "man"] {
        let text = Desk::new().run(&["completions", shell]).output();
        assert!(
            ["certify", "grammar", "timeout"].iter().all(|word| text.contains(word)),
            "{shell}"
        );
    }
}
