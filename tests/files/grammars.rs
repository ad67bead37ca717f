//! Commands that take a grammar file directly.

use serde_json::Value;

use super::{Desk, as_saved, winner};

const GUIDE: &str = include_str!("../../docs/grammars.md");

/// The guide's blocks of code in this language.
fn blocks(language: &str) -> Vec<&'static str> {
    let blocks = GUIDE.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

fn faulty_json() -> &'static str {
    include_str!("../../assets/grammars/json.gbnf")
}

fn why(desk: &Desk, options: &[&str]) -> Value {
    serde_json::from_str(&desk.run(&[&["why", "g", "--json"], options].concat()).output()).unwrap()
}

#[test]
fn the_walk_through_prints_what_the_guide_shows() {
    let mut repaired: Vec<_> = faulty_json().lines().collect();
    repaired[7] = blocks("gbnf")[0];
    assert_eq!(blocks("console").len(), 3);
    for (step, block) in blocks("console").into_iter().enumerate() {
        let (command, shown) = block.strip_prefix("$ cfgame ").unwrap().split_once('\n').unwrap();
        let words = shell_words::split(command).unwrap();
        let desk = if step == 0 {
            Desk::new()
        } else {
            Desk::new().with("json.gbnf", repaired.join("\n"))
        };
        let run = desk.run(&Vec::from_iter(words.iter().map(String::as_str)));
        assert_eq!(run.err, "");
        let printed = run.output();
        assert!(printed.starts_with(shown.trim_end_matches("…\n")), "{command}\n{printed}");
    }
}

#[test]
fn a_lexer_beside_the_grammar_gives_the_text_and_its_rule() {
    let desk = Desk::new()
        .with("P.g4", "parser grammar P; options { tokenVocab = L; } s : {ok()}? N N EOF ;")
        .with("L.g4", "lexer grammar L;\nN : [0-9]+ ;\nWS : ' ' -> skip ;");
    let printed = desk.run(&["why", "P.g4", "--never", "0"]).output();
    assert!(
        printed.starts_with("P.g4, read as ANTLR, without modelling its predicates"),
        "{printed}"
    );
    assert!(printed.contains("L.g4:2"), "{printed}");
    desk.run(&["solve", "P.g4", "--always", r" *\d+ +\d+ *", "--expect", "prover"]).output();
}

#[test]
fn a_counterexample_is_given_as_text() {
    let desk = Desk::new().with("g", faulty_json());
    assert_eq!(why(&desk, &["--never", r"[\x00-\x08]"])["text"], "\"\0\"");
    assert_eq!(why(&desk, &["--always", "[^n]*", "--start", "array"])["winner"], "refuter");
    assert_eq!(why(&desk, &["--always", r"(?s)\[.*\]", "--start", "array"])["winner"], "prover");
    assert_eq!(why(&desk, &["--avoid", "'[' null , true ']'"])["winner"], "refuter");
}

#[test]
fn an_imported_question_keeps_its_answer() {
    let desk = Desk::new().with("g", faulty_json());
    for (question, expected) in [
        (["--never", r"\x00"], "refuter"),
        (["--never", r"^\[,"], "prover"),
        (["--always", "(?s).+"], "prover"),
        (["--avoid", "true true"], "prover"),
        (["--avoid", "'[' true ']'"], "refuter"),
    ] {
        let game = desk.run(&[&["import", "--grammar", "g"], &question[..]].concat()).output();
        assert_eq!(winner(&game, &[]), expected, "{question:?}");
    }
    assert!(desk.run(&["import", "--grammar", "g"]).output().contains("goal: Terminate"));
}

#[test]
fn saying_how_a_file_was_read_is_no_warning() {
    let run = Desk::new().with("g", faulty_json()).run(&["check", "--strict", "g"]);
    assert_eq!(run.err, "");
    assert!(run.output().ends_with("read as GBNF\n"));
}

#[test]
fn every_encoding_gives_the_same_answer() {
    for grammar in
        ["root ::= \"é\"+ # café\n", "s = 1*%xE9 ; café\n", "(* café *)\ns = 'é', {'é'} ;\n"]
    {
        for (name, bytes) in as_saved(grammar) {
            assert_eq!(
                why(&Desk::new().with("g", bytes), &["--never", "^é{2}$"])["text"],
                "éé",
                "{name}"
            );
        }
    }
}

#[test]
fn what_cannot_be_asked_is_refused_with_the_reason() {
    let cases: [(&str, &[&str]); 7] = [
        ("s = \"a\" t\nt = <a name, see elsewhere>", &[]),
        ("%token NUM\n%%\nsum : NUM '+' NUM ;", &["--never", "a"]),
        ("root ::= \"a\"+ sufix\nsuffix ::= \"b\"", &["--always", "a+b"]),
        ("root ::= (\"a\" | \"b\"\nnext ::= \"c\"", &[]),
        (faulty_json(), &["--never", "a(?=b)"]),
        (faulty_json(), &["--avoid", r"'[' \d ']'"]),
        (faulty_json(), &["--start", "objet"]),
    ];
    let refusal = |(grammar, options): (&str, &[&str])| {
        Desk::new().with("g", grammar).run(&[&["solve", "g"], options].concat()).refusal()
    };
    insta::assert_snapshot!(cases.map(refusal).join("\n"));
}

#[test]
fn a_goal_does_not_go_with_a_question_that_has_its_own() {
    let desk = Desk::new().with("g.gbnf", "root ::= \"a\" | \"b\"");
    let commands: [&[&str]; 4] = [
        &["why", "g.gbnf", "--never", "c"],
        &["solve", "g.gbnf", "--avoid", "a"],
        &["import", "--grammar", "g.gbnf", "--always", "a"],
        &["solve", "escaping"],
    ];
    for command in commands {
        let run = desk.run(&[command, &["--goal", "terminate"]].concat());
        assert!(run.status == 2 && run.err.contains("--goal does not go with"), "{}", run.err);
    }
    assert_eq!(desk.run(&["solve", "g.gbnf", "--regex", "a", "--goal", "accept"]).status, 0);
}
