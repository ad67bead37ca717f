//! `cfgame synthesize`.

use serde_json::{Value, json};

use super::{Desk, Run, winner};

const ECHO: &str = "const TOP = 3; // the widest input\n\
    fn main() {\n    refuter x: 0..=TOP;\n    prover y: 0..=4;\n    assert y == x;\n}\n";

fn synthesize(program: &str, options: &[&str]) -> Run {
    Desk::new().with("p.cfp", program).run(&[&["synthesize", "p.cfp"], options].concat())
}

/// Each filled program, and below it what is said of it.
fn filled(programs: &[&str]) -> String {
    let fill = |program: &&str| {
        let Run { status, out, err } = synthesize(program, &[]);
        assert_eq!(status, 0, "{err}");
        assert_eq!(winner(&out, &[]), "prover");
        let said = err.lines().skip_while(|line| !line.starts_with("filled"));
        format!("{out}\n=> {}\n", Vec::from_iter(said).join("\n=> "))
    };
    Vec::from_iter(programs.iter().map(fill)).join("----\n")
}

#[test]
fn values_get_the_expressions_that_a_person_would_write() {
    insta::assert_snapshot!(filled(&[
        // Nothing after the hole reads the parameters.
        "fn add(a: 0..=4, b: 0..=4) -> 0..=8 {\n    prover sum: 0..=8;\n    return sum;\n}\n\
         fn main() {\n    refuter x: 0..=4;\n    refuter y: 0..=4;\n    let s: 0..=8 = add(x, y);\n    \
         assert s == x + y;\n}",
        "fn main() {\n    refuter n: 0..=40;\n    prover extra: 0..=3;\n    assert (n - extra) % 4 == 0;\n    \
         prover scaled: 0..=200;\n    assert scaled - 17 == 3 * n;\n}",
        "fn main() {\n    refuter a: 0..=7;\n    refuter b: 0..=7;\n    prover most: 0..=7 where most >= a;\n    \
         assert most >= b && (most == a || most == b);\n    prover is_big: bool;\n    \
         assert is_big == (a + b > 9);\n    prover middle: 0..=7;\n    \
         assert 2 * middle <= a + b && a + b <= 2 * middle + 1;\n}",
        "const RED = 0;\nconst AMBER = 1;\nconst GREEN = 2;\nvar light: 0..=2 = RED;\nfn main() {\n    \
         refuter { light = RED; } or { light = AMBER; } or { light = GREEN; }\n    prover speed: 0..=50;\n    \
         assert light == AMBER && speed == 10 || light != AMBER && speed == 45;\n}",
    ]));
}

#[test]
fn blocks_keep_their_layout_their_comments_and_their_locals() {
    insta::assert_snapshot!(filled(&[
        "var row: [0..=2; 2] = 0;\nfn main() {\n\trefuter a: 0..=2;\n\trefuter b: 0..=2;\n\trow[0] = a;\n\t\
         row[1] = b;\n\tprover { } // as it is\n\tor {\n\t\t// swapped\n\t\tlet t: 0..=2 = row[0];\n\n\t\t\
         row[0] = row[1];\n\t\trow[1] = t;\n\t} // sorted now\n\tassert row[0] <= row[1];\n}",
        "fn main() {\n    prover { assert false; } or { }\n    prover { } or { assert false; } // stays\n    \
         prover { let t: bool = true; } or { assert false; }\n    let t: 0..=1 = 0;\n    \
         prover { assert false; } or {\n        prover u: 0..=3 // the third\n            where u > 1;\n        \
         emit done; // last\n    } emit over;\n    if false { prover never: 5..=6; prover { emit a; } or { } }\n}",
        // The language would be refused as a slip if nothing emitted `ab`.
        "language \"a b | ab ab\";\nfn main() { prover { emit ab; } or { emit a; emit b; } }",
    ]));
}

#[test]
fn memory_is_added_under_names_that_are_free() {
    insta::assert_snapshot!(filled(&[
        "var caller: bool = false;\nfn main() {\n    \
         refuter { } or { main(); assert caller; } or { main(); assert !caller; }\n    caller = false;\n    \
         prover { caller = true; } or { }\n}",
        "language \"(a b c | b a)*\"; // two rounds\nfn main() {\n    let phase: bool = true;\n    \
         while phase {\n        refuter { return; } or { emit a; } or { emit b; }\n        \
         prover { emit a; } or { emit b; }\n        prover { emit c; } or { }\n    }\n}\nfn after_a() { }",
        "var on: bool = false;\nfn flip(unused: bool, // for later\n) {\n    prover { on = true; } or { }\n}\n\
         fn main() {\n    refuter n: 0..=9;\n    flip(true);\n    assert on == (n > 6 || n == 2);\n}",
    ]));
}

#[test]
fn a_filling_that_ends_is_preferred_and_one_that_cannot_is_flagged() {
    insta::assert_snapshot!(filled(&[
        "var n: 0..=5 = 0;\nfn main() {\n    while n < 5 { prover { } or { n = n + 1; } }\n}",
        "fn main() {\n    refuter at: 0..=6;\n    refuter goal: 0..=6;\n    while at != goal {\n        \
         prover { } or { at = at - 1; } or { at = at + 1; }\n    }\n}",
        "fn main() {\n    prover n: 0..=3;\n    assume n == 2;\n}",
        "fn main() {\n    prover { assert false; } or { main(); }\n}",
    ]));
}

#[test]
fn blind_holes_read_only_their_lists_whatever_they_pick() {
    insta::assert_snapshot!(filled(&[
        "var low: 0..=3 = 0;\nvar high: 0..=3 = 0;\nfn main() {\n    refuter a: 0..=3, b: 0..=1;\n    \
         prover low, high using (a % 2) where low < high;\n    assert low == a % 2 && high == low + 2;\n}",
        "enum Side { Left, Right }\nfn main() {\n    refuter own: Side;\n    prover other: Side using (own);\n    \
         assert other != own;\n    prover using () \"wait // here\" { assert false; } or \"go\" { emit go; }\n}",
    ]));
}

#[test]
fn a_fair_filling_takes_turns_and_keeps_the_events_that_its_formula_names() {
    insta::assert_snapshot!(filled(&[
        "const N = 3;\nensure \"G F 'serve[0]' & G F 'serve[1]' & G F 'serve[2]' & G !drop\";\nfn main() {\n    \
         loop {\n        prover client: 0..=N - 1;\n        emit serve[client];\n        \
         prover { emit drop; } or { }\n    }\n}",
    ]));
}

#[test]
fn a_filling_of_nim_is_short_and_wins_for_other_heaps() {
    let nim = "const A = 1;\nconst B = 4;\nconst C = 5;\nvar pile: [0..=C; 3] = [A, B, C];\nfn main() {\n    while true {\n        \
        refuter from: 0..=2 where pile[from] > 0;\n        refuter taken: 1..=C where taken <= pile[from];\n        \
        pile[from] = pile[from] - taken;\n        prover own: 0..=2 where pile[own] > 0;\n        \
        prover count: 1..=C where count <= pile[own];\n        pile[own] = pile[own] - count;\n    }\n}\n";
    let filled = synthesize(nim, &[]).output();
    assert!(filled.lines().count() <= nim.lines().count() + 4, "{filled}");
    assert_eq!(
        winner(&filled, &["--set", "A=7", "--set", "B=9", "--set", "C=14"]),
        "prover",
        "{filled}"
    );
}

#[test]
fn stored_certificates_for_blind_holes_still_verify() {
    let desk = Desk::new().with("p.cfp", include_str!("../fixtures/certificates/v4-program.cfp"));
    let desk = desk.with("prover.ron", include_str!("../fixtures/certificates/v4-prover.ron"));
    let desk = desk.with("refuter.ron", include_str!("../fixtures/certificates/v4-refuter.ron"));
    let status = |proof, setting| desk.run(&["verify", "p.cfp", proof, "--set", setting]).status;
    assert_eq!([status("prover.ron", "BLUR=1"), status("refuter.ron", "BLUR=2")], [0, 0]);
    assert_eq!([status("prover.ron", "BLUR=2"), status("refuter.ron", "BLUR=1")], [1, 1]);
}

#[test]
fn settings_are_written_in_and_refuters_win_points_to_why() {
    let expected = ECHO.replace("= 3;", "= 4;").replace("prover y: 0..=4", "let y: 0..=4 = x");
    assert_eq!(synthesize(ECHO, &["--set", "TOP=4"]).output(), expected);
    let lost = synthesize(ECHO, &["--set", "TOP=5"]);
    assert_eq!((lost.status, &*lost.out), (1, ""));
    assert!(lost.err.contains("`cfgame why p.cfp --set TOP=5`"), "{}", lost.err);
}

#[test]
fn json_has_one_shape_whatever_the_outcome() {
    let report = |options: &[&str]| {
        let run = synthesize(ECHO, &[options, &["--json"]].concat());
        (run.status, serde_json::from_str::<Value>(&run.out).unwrap())
    };
    let filled = json!({
        "winner": "prover", "kind": "conditions", "holes": 1, "ending": "returns",
        "ends": "always", "hang": null, "reads": [{"line": 4, "variables": ["x"]}],
        "changes": [{"line": 4, "removed": 1, "new_line": 4, "added": 1}],
        "program": synthesize(ECHO, &[]).output(),
    });
    let empty = |winner: Value| json!({"winner": winner, "kind": null, "holes": null, "ending": null, "ends": null, "hang": null, "reads": [], "changes": [], "program": null});
    assert_eq!(report(&[]), (0, filled));
    assert_eq!(report(&["--set", "TOP=5"]), (1, empty(json!("refuter"))));
    assert_eq!(report(&["--timeout", "0"]), (3, empty(Value::Null)));
}

#[test]
fn the_output_keeps_line_ends_and_replaces_nothing_that_matters() {
    let windows = ECHO.replace('\n', "\r\n");
    let desk = Desk::new().with("p.cfp", &windows).with("old.cfp", "old");
    assert_eq!(desk.run(&["synthesize", "p.cfp", "-o", "new.cfp"]).output(), "");
    assert_eq!(desk.read("new.cfp"), windows.replace("prover y: 0..=4", "let y: 0..=4 = x"));
    desk.run(&["synthesize", "p.cfp", "-o", "./p.cfp"]).refusal();
    assert_eq!(desk.run(&["synthesize", "p.cfp", "--set", "TOP=5", "-o", "old.cfp"]).status, 1);
    assert_eq!([desk.read("p.cfp"), desk.read("old.cfp")], [&*windows, "old"]);
}

#[test]
fn the_output_is_stored_as_the_input_was() {
    let echo = format!("// café\r\n{ECHO}");
    let stored = |text: &str| {
        let marked = format!("\u{feff}{text}");
        [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().map(|it| it as u8).collect(),
        ]
    };
    let filled = echo.replace("prover y: 0..=4", "let y: 0..=4 = x");
    for (before, after) in stored(&echo).into_iter().zip(stored(&filled)) {
        let desk = Desk::new().with("p.cfp", before);
        desk.run(&["synthesize", "p.cfp", "-o", "new.cfp"]).output();
        assert_eq!(std::fs::read(desk.path("new.cfp")).unwrap(), after);
    }
}

#[test]
fn a_game_is_refused_and_a_program_without_holes_comes_back_as_it_is() {
    assert!(Desk::new().run(&["synthesize", "running"]).refusal().contains("is not a program"));
    let whole = "fn main() {\n  refuter n: 0..=1; // any\n}";
    assert_eq!(synthesize(whole, &[]).output(), whole);
}

#[test]
fn the_bundled_programs_get_the_kinds_that_they_promise() {
    let kinds = [("cleanup", "constants"), ("eggs", "conditions"), ("interrupts", "memory")];
    for (name, kind) in kinds {
        let report = Desk::new().run(&["synthesize", name, "--json"]).output();
        assert_eq!(serde_json::from_str::<Value>(&report).unwrap()["kind"], kind, "{name}");
    }
}

/// The page shows a program, and then commands, each with the changed lines and what it says.
#[test]
fn the_walk_through_shows_what_the_commands_print() {
    let page = include_str!("../../docs/synthesis.md");
    let blocks = |language: &str| {
        let opened = page.split(&format!("```{language}\n")).skip(1).collect::<Vec<_>>();
        opened.into_iter().map(|block| block.split("```").next().unwrap()).collect::<Vec<_>>()
    };
    let [guess, hole] = blocks("text")[..] else { panic!("the page shows a program and a line") };
    let blind = guess.replace(&hole.replace(" using (low, high)", ""), hole);
    let desk = Desk::new().with("guess.cfp", guess).with("blind.cfp", blind);
    let sessions = blocks("diff");
    assert!(sessions.len() >= 3);
    for session in sessions {
        let (command, shown) = session.split_once('\n').unwrap();
        let words: Vec<_> = command.strip_prefix("$ cfgame ").unwrap().split(' ').collect();
        let run = desk.run(&words);
        let original = desk.read(words[1]);
        let diff = similar::TextDiff::from_lines(&original, &run.out);
        let changes = diff.iter_all_changes().filter(|it| it.tag() != similar::ChangeTag::Equal);
        let changes = changes.filter(|_| run.status == 0).map(|it| format!("{}{it}", it.tag()));
        assert_eq!(String::from_iter(changes) + &run.err, shown, "{command}");
    }
}
