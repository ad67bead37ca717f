//! The commands that solve, play, explain and certify.

use serde_json::{Value, json};

use crate::Desk;

fn parsed(line: &str) -> Value {
    serde_json::from_str(line).unwrap()
}

#[test]
fn every_engine_solves_the_running_example() {
    for engine in ["auto", "naive", "worklist", "antichain", "lazy", "saturation"] {
        let args = ["solve", "running", "--all", "--json", "--engine", engine];
        let report = parsed(&Desk::new().run(&args).output());
        assert_eq!(report["winner"], "prover");
        assert_eq!(report["nonterminals"], json!({"X": "prover", "Y": "refuter"}));
    }
}

#[test]
fn the_exit_status_tells_a_wrong_expectation_from_a_spent_budget() {
    let desk = Desk::new();
    assert_eq!(
        desk.run(&["solve", "running", "--expect", "prover"]).output(),
        "prover wins from X\n"
    );
    assert_eq!(desk.run(&["solve", "running", "--from", "Y", "--expect", "prover"]).status, 1);
    let long = "X ".repeat(10_000);
    for command in ["solve", "why"] {
        let spent = desk.run(&[command, "running", "--from", &long, "--timeout", "0", "--json"]);
        assert_eq!((spent.status, &parsed(&spent.out)["winner"]), (3, &Value::Null));
        assert!(spent.err.contains("time limit"));
    }
}

#[test]
fn a_misspelt_command_is_not_taken_for_a_game() {
    let desk = Desk::new();
    assert!(desk.run(&["solv", "running"]).refusal().contains("did you mean `solve`?"));
    assert!(desk.run(&["solve", "running", "--al"]).refusal().contains("'--all'"));
}

#[test]
fn play_prints_every_position_and_asks_again_after_a_slip() {
    let run = Desk::new().pipe("7\n1\n2\n", &["play", "running", "--as", "refuter", "--json"]);
    assert!(run.err.contains("\"7\" is no move here"));
    let lines: Vec<_> = run.output().lines().map(parsed).collect();
    let moves = json!([{"rhs": ["a", "Y"], "winner": "prover"}, {"rhs": [], "winner": "prover"}]);
    assert_eq!(
        lines[0],
        json!({"form": ["X"], "turn": "refuter", "winner": "prover", "moves": moves})
    );
    assert_eq!(
        lines[3],
        json!({"form": ["a", "b"], "turn": null, "winner": "prover", "moves": []})
    );
    assert_eq!(lines[4..], [json!({"end": "word", "winner": "prover"})]);
}

#[test]
fn a_play_also_ends_at_the_limit_or_with_its_input() {
    let last = |args: &[&str]| parsed(Desk::new().run(args).output().lines().last().unwrap());
    let limited = last(&["play", "doubling", "--as", "prover", "--max-moves", "3", "--json"]);
    assert_eq!(limited, json!({"end": "limit", "winner": null}));
    assert_eq!(last(&["play", "running", "--as", "refuter", "--json"])["end"], "quit");
}

#[test]
fn a_certificate_verifies_only_for_what_it_proves() {
    let desk = Desk::new();
    desk.run(&["certify", "locks", "-o", "proof.ron"]).output();
    assert!(
        desk.run(&["verify", "locks", "proof.ron"]).output().starts_with("verified: prover wins")
    );
    desk.pipe(&desk.run(&["certify", "locks"]).output(), &["verify", "locks", "-"]).output();
    let refused = desk.run(&["verify", "locks-bug", "proof.ron"]);
    assert_eq!(refused.status, 1);
    assert!(refused.out.contains("about \"Recover\""), "{}", refused.out);
    assert_eq!(
        desk.with("proof.ron", "Certificate(").run(&["verify", "locks", "proof.ron"]).status,
        2
    );
}

#[test]
fn a_closed_pipe_does_not_change_the_exit_status() {
    let desk = Desk::new();
    desk.run(&["certify", "locks", "-o", "proof.ron"]).output();
    for (status, line) in [
        (0, "solve running"),
        (1, "solve running --expect refuter"),
        (1, "solve running --expect refuter --json"),
        (1, "verify locks-bug proof.ron"),
        (1, "verify locks-bug proof.ron --json"),
        (2, "check running missing"),
        (3, "why running --timeout 0"),
        (3, "trace running --timeout 0"),
        (3, "certify running --timeout 0 --json -o other.ron"),
        (3, "export boxes running --timeout 0"),
    ] {
        assert_eq!(desk.status_unread(&Vec::from_iter(line.split(' '))), Some(status), "{line}");
    }
}

#[test]
fn no_control_character_is_printed_even_as_json() {
    let name = r"X\u{1b}\u{7f}\u{9b}\u{202e}";
    let game = format!(r#"Game(start: "{name}", prover: {{"{name}": [""]}}, language: Regex(""))"#);
    let desk = Desk::new().with("game.ron", game);
    for line in ["solve --all", "trace", "why", "play --as refuter"] {
        let args = Vec::from_iter(line.split(' ').chain(["game.ron", "--json"]));
        let json = desk.run(&args).output();
        assert!(json.contains(r"X\u001b\u007f\u009b\u202e"), "{json}");
        assert!(!json.contains(['\u{1b}', '\u{7f}', '\u{9b}', '\u{202e}']), "{json}");
    }
    let said = desk.run(&["certify", "game.ron", "-o", "proof\u{9b}.ron"]).output();
    assert!(said.ends_with("proof\\u{9b}.ron\n"), "{said}");
}

#[test]
fn a_box_with_very_many_pairs_is_given_by_their_count() {
    let game =
        r#"Game(start: "X", refuter: {"X": [""]}, terminals: "a", language: Regex("a{600}"))"#;
    for args in [&["trace", "-"][..], &["export", "boxes", "-"]] {
        assert!(Desk::new().pipe(game, args).output().contains("601 pairs, too many to print"));
    }
}

#[test]
fn certify_never_overwrites_the_game() {
    let game = cfgame::Game::bundled("running").unwrap().to_ron();
    let desk = Desk::new().with("game.ron", &game);
    assert_eq!(desk.run(&["certify", "game.ron", "-o", "./game.ron"]).status, 2);
    assert_eq!(desk.read("game.ron"), game);
}

#[test]
fn a_seed_always_generates_the_same_game() {
    let desk = Desk::new();
    let args = ["generate", "--states", "3", "--letters", "2", "--per-player", "1", "--seed", "7"];
    let game = desk.run(&args).output();
    desk.pipe(&game, &["solve", "-"]).output();
    insta::assert_snapshot!(game);
    assert!(desk.run(&["generate", "--per-player", "100000"]).err.contains("the limit is"));
}
