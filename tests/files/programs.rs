//! Programs: reading them, playing them, and what the bundled ones claim.

use serde_json::Value;

use super::{Desk, as_saved, winner};

fn bundled(name: &str) -> String {
    Desk::new().run(&["new", "-", "--like", name]).output()
}

#[track_caller]
fn winner_with(name: &str, settings: &[&str]) -> String {
    winner(&bundled(name), &Vec::from_iter(settings.iter().flat_map(|it| ["--set", it])))
}

/// What `check` says of each program, on standard error.
fn checked(programs: &[&str]) -> String {
    let check = |text: &&str| Desk::new().with("p.cfp", text).run(&["check", "p.cfp"]).err;
    Vec::from_iter(programs.iter().map(check)).join("----\n")
}

#[test]
fn the_habits_of_other_languages_are_named_several_at_once() {
    insta::assert_snapshot!(checked(&[
        "var x: 0..3 = 0\nfn f(n: int) -> bool { return n > 0; }\nfn main() {\n    if f(x) { emit a }\n}",
        "fn main() {\n    let mut i = 0;\n    i += 1;\n    i++;\n    for j in 0..3 { emit a; }\n    \
         if i = 1 { break; }\n    if i > 0 and i < 2 { } elif i == 0 { }\n    int k = 0;\n    emit \"a\";\n}",
        "# comment\ndef f() { }\nconst N: usize = 3;\nlet g: bool = true;\nvar a: [bool; 2] = [true; 2];\n\
         fn main() {\n    prover { } else { }\n    refuter x in 0..=1;\n    whlie true { }\n    assert 0.5 < 1;",
        "",
    ]));
}

#[test]
fn slips_in_names_and_types_are_named() {
    insta::assert_snapshot!(checked(&[
        "var level: 0..=SIZE = 0;\nconst SIZE = 3;\nvar row: [0..=1; 2] = [0];\nvar high: 0..=1 = 2;\n\
         fn fill(n: 0..=3) { return n; }\nfn main() {\n    let high: bool = 1;\n    levl = row;\n    \
         SIZE = fill(1, 2);\n    fil(0);\n    assert 0 < high < 1;\n    refuter k: 0..=high;\n}",
        "language \"(ab)*\";\navoid \"a\";\nfn mian() { emit a; emit b; }",
        "language \"(a | b\";\nfn main() { refuter x: 0..=99999999999; }",
    ]));
}

#[test]
fn what_is_suspect_in_a_program_gets_a_warning() {
    insta::assert_snapshot!(checked(&[
        "var x: 0..=3 = 0;\nfn unused() { }\nfn main() {\n    if x > 0 { x = 1; x = 2; }\n    \
         if x > 1 { assert false; }\n    assert!(x > 0);\n    x = 4;\n}",
        "language \"(open clsoe)*\";\nfn main() { while true { emit open; emit close; } }",
    ]));
}

#[test]
fn settings_are_checked_and_the_last_counts() {
    let desk = Desk::new();
    let refusal = |args: &[&str]| desk.run(&[&["solve"], args].concat()).refusal();
    assert!(refusal(&["eggs", "--set", "FLOOR=3"]).contains("did you mean `FLOORS`?"));
    assert!(refusal(&["eggs", "--set", "FLOORS"]).contains("expected NAME=VALUE"));
    assert!(refusal(&["heaps", "--set", "MISERE=1"]).contains("is a boolean, but is set to 1"));
    assert!(refusal(&["running", "--set", "N=1"]).contains("--set is for programs"));
    assert!(refusal(&["eggs", "--goal", "accept"]).contains("eggs is a program"));
    assert_eq!(winner_with("eggs", &["FLOORS=11", "FLOORS=9"]), "prover");
}

#[test]
fn a_program_reads_the_same_however_it_was_saved() {
    let text = "// Café\nvar größe: 0..=1 = 0;\nfn main() {\n    refuter { größe = 2 - größe; } or { }\n}\n";
    for (how, bytes) in as_saved(text) {
        let why = Desk::new().with("p.cfp", bytes).run(&["why", "p.cfp"]).output();
        assert!(why.contains("stores 2 in `größe`"), "{how}: {why}");
    }
}

#[test]
fn a_spent_budget_names_the_large_variables_and_still_prints_json() {
    let text = "var small: bool = true; var bits: [bool; 60] = false;
        fn main() { while true { refuter at: 0..=59; bits[at] = !bits[at]; } }";
    let run = Desk::new().pipe(text, &["solve", "-", "--json", "--timeout", "0.3"]);
    assert_eq!(
        (run.status, &serde_json::from_str::<Value>(&run.out).unwrap()["winner"]),
        (3, &Value::Null)
    );
    assert!(run.err.contains("`bits` (") && !run.err.contains("small"), "{}", run.err);
    let counts = "fn main() { let i: 0..=999999999999 = 0; while true { i = i + 1; } }";
    let run = Desk::new().pipe(counts, &["solve", "-", "--timeout", "0.3"]);
    assert!(run.status == 3 && run.err.contains("made large by `i` ("), "{}", run.err);
}

#[test]
fn a_certificate_holds_for_its_settings_only_and_for_the_exported_game() {
    let desk = Desk::new();
    desk.run(&["certify", "eggs", "-o", "proof.ron"]).output();
    desk.run(&["verify", "eggs", "proof.ron"]).output();
    assert_ne!(desk.run(&["verify", "eggs", "proof.ron", "--set", "FLOORS=11"]).status, 0);
    desk.run(&["export", "game", "eggs", "-o", "eggs.ron"]).output();
    desk.run(&["verify", "eggs.ron", "proof.ron"]).output();
}

#[test]
fn play_prints_a_line_for_each_real_choice() {
    let text = "fn main() {\nprover only: 0..=5 where only == 2;\nwhile true {\nrefuter n: 0..=3 where n != only;
        prover { assert n == 1; } or { assume n != 0; while n == 3 { } }\n} }";
    let lines = |input: &str, options: &[&str]| {
        let args = [&["play", "p.cfp", "--as", "refuter", "--json"], options].concat();
        let out = Desk::new().with("p.cfp", text).pipe(input, &args).output();
        Vec::from_iter(out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()))
    };
    let ended = lines("1\n", &[]);
    let options = ended[0]["moves"].as_array().unwrap().iter().map(|it| &it["option"]);
    assert_eq!(Vec::from_iter(options), ["n = 0", "n = 1", "n = 3"]);
    assert_eq!((&ended[1]["turn"], &ended[1]["line"]), (&"prover".into(), &5.into()));
    assert_eq!(
        [&ended[1]["moves"][0]["winner"], &ended[2]["end"], &ended[2]["winner"]],
        ["refuter", "word", "prover"]
    );
    for (played, count) in [(lines("3\n", &[]), 3), (lines("2\n2\n", &["--max-moves", "3"]), 4)] {
        assert_eq!((played.len(), &played[count - 1]["end"]), (count, &"limit".into()));
        assert!(played[count - 1]["winner"].is_null());
    }
}

#[test]
fn a_play_as_text_shows_the_source_and_flags_the_slip() {
    let args = ["play", "eggs", "--as", "prover", "--set", "FLOORS=3", "--set", "DROPS=2"];
    insta::assert_snapshot!(Desk::new().pipe("3\n1\n", &args).output());
}

#[test]
fn why_speaks_of_the_source() {
    let why = |args: &[&str]| Desk::new().run(&[&["why"], args].concat()).output();
    let all =
        [&["cache"][..], &["eggs", "--set", "FLOORS=11"], &["cleanup"], &["interrupts"]].map(why);
    assert!(all.iter().all(|text| text.lines().count() <= 50));
    insta::assert_snapshot!(all.join("----\n"));
}

#[test]
fn new_writes_a_starter_that_suits_the_name() {
    let desk = Desk::new();
    desk.run(&["new", "mine.cfp"]).output();
    desk.run(&["check", "--strict", "mine.cfp"]).output();
    assert_eq!(desk.run(&["solve", "mine.cfp"]).output(), "prover wins mine.cfp\n");
    desk.run(&["solve", "mine.cfp", "--set", "WARMEST=19", "--expect", "refuter"]).output();
    assert!(desk.run(&["new", "other.cfp", "--like", "nim"]).refusal().contains("nim is a game"));
}

/// Bouton's theorem. In misère play it is the other way round when no heap has two stones.
#[test]
fn heaps_is_won_by_the_exclusive_or() {
    for (a, b, c) in [(0, 0, 1), (0, 1, 1), (1, 1, 1), (1, 2, 3), (0, 2, 2), (2, 2, 3)] {
        for is_misere in [false, true] {
            let settings = format!("A={a} B={b} C={c} D=0 MISERE={is_misere}");
            let first_wins = (a ^ b ^ c != 0) != (is_misere && c < 2);
            let winner = winner_with("heaps", &Vec::from_iter(settings.split(' ')));
            assert_eq!(winner == "refuter", first_wins, "{settings}");
        }
    }
}

#[test]
fn the_changes_that_the_programs_suggest_change_the_winner() {
    for (name, setting, expected) in [
        ("heaps", "A=0", "prover"),
        ("heaps", "B=1", "prover"),
        ("heaps", "D=4", "prover"),
        ("hexapawn", "WIDTH=4", "refuter"),
        ("eggs", "FLOORS=11", "refuter"),
    ] {
        assert_eq!(winner_with(name, &[setting]), expected, "{name} with {setting}");
    }
    let mended =
        bundled("cache").replace("write_fails { return; }", "write_fails { emit lock; return; }");
    assert_eq!(winner(&mended, &[]), "prover");
}

#[test]
fn each_hole_of_cleanup_has_one_right_filling_and_that_of_interrupts_has_none() {
    let losing_fillings = |name| {
        let why = Desk::new().run(&["why", name, "--full"]).output();
        why.matches("always take").count()
    };
    assert_eq!([losing_fillings("cleanup"), losing_fillings("interrupts")], [4 * 2, 2]);
}

#[test]
fn every_command_says_that_a_program_was_too_slow_to_compile() {
    let slow = "var a: 0..=99999 = 0; var b: 0..=99999 = 0;
        fn main() { while true { refuter { a = (a + 1) % 99999; } or { b = (b + a) % 99999; } } }";
    let desk = Desk::new().with("slow.cfp", slow).with("quick.cfp", "fn main() {}");
    let desk = desk.with("earlier", EARLIER_CERTIFICATES[0].2);
    let commands: [&[&str]; 3] = [
        &["why", "slow.cfp"],
        &["certify", "slow.cfp", "-o", "proof"],
        &["verify", "slow.cfp", "earlier"],
    ];
    for command in commands {
        let run = desk.run(&[command, &["--json", "--timeout", "0.05"]].concat());
        let report: serde_json::Value = serde_json::from_str(&run.out).unwrap();
        assert_eq!((run.status, report.get("winner")), (3, Some(&serde_json::Value::Null)));
    }
    // Each file has a budget of its own.
    let run = desk.run(&["check", "slow.cfp", "quick.cfp", "--timeout", "1"]);
    assert!(run.out.starts_with("slow.cfp: not known\nquick.cfp: ok"), "{}", run.out);
    assert_eq!(run.status, 3);
}

/// Of the texts that the bundled programs had before enums, `for` and choices of several variables.
const EARLIER_CERTIFICATES: [(&str, &[&str], &str); 4] = [
    ("cache", &[], include_str!("../fixtures/certificates/bundled-cache.ron")),
    ("cleanup", &[], include_str!("../fixtures/certificates/bundled-cleanup.ron")),
    (
        "heaps",
        &["--set=A=1", "--set=B=2", "--set=C=0", "--set=D=0"],
        include_str!("../fixtures/certificates/bundled-heaps.ron"),
    ),
    ("hexapawn", &["--set=WIDTH=2"], include_str!("../fixtures/certificates/bundled-hexapawn.ron")),
];

#[test]
fn certificates_of_the_earlier_bundled_programs_still_verify() {
    for (name, settings, certificate) in EARLIER_CERTIFICATES {
        let desk = Desk::new().with("proof.ron", certificate);
        let verdict = desk.run(&[&["verify", name, "proof.ron"], settings].concat()).output();
        let winner = desk.run(&[&["solve", name], settings].concat()).output();
        assert!(
            verdict.starts_with(&format!("verified: {} wins", winner.split(' ').next().unwrap()))
        );
        assert_eq!(verdict.contains("earlier text"), !settings.is_empty(), "{verdict}");
    }
    let desk = Desk::new().with("proof.ron", EARLIER_CERTIFICATES[2].2);
    assert_eq!(desk.run(&["verify", "heaps", "proof.ron", "--set=A=0"]).status, 1);
}

#[test]
fn a_play_of_an_earlier_bundled_program_still_opens() {
    let desk =
        Desk::new().with("old.play.ron", include_str!("../fixtures/plays/bundled-heaps.play.ron"));
    assert!(desk.run(&["export", "play", "old.play.ron"]).output().contains("count = 2"));
}

#[test]
fn a_certificate_survives_a_comment_but_no_change_of_the_winner() {
    let (text, certificate) = (bundled("cleanup"), EARLIER_CERTIFICATES[1].2);
    let status = |text: &str| {
        let desk = Desk::new().with("p.cfp", text).with("proof.ron", certificate);
        desk.run(&["verify", "p.cfp", "proof.ron"]).status
    };
    let moved = text.replace("\nfn ", "\n// A comment.\nfn ");
    assert_eq!(status(&moved), 0);
    assert_eq!(status(&moved.replace("    emit alloc;", "    emit alloc; emit alloc;")), 1);
}
