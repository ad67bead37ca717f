//! `why`, and the words by which `trace` shows boxes.

use serde_json::{Value, json};

use crate::Desk;

fn report(desk: &Desk, args: &[&str]) -> Value {
    serde_json::from_str(&desk.run(&[&["why", "--json"], args].concat()).output()).unwrap()
}

#[track_caller]
fn brief(text: String) -> String {
    assert!(text.lines().count() <= 50, "{text}");
    assert!(text.lines().all(|line| line.chars().count() <= 120), "{text}");
    text
}

/// The bundled game as a file, so that its lines do not change with its description.
fn copy_of(name: &str) -> Desk {
    let game = cfgame::Game::bundled(name).unwrap().to_ron();
    let rules = &game[game.find("    start:").unwrap()..];
    Desk::new().with("game.ron", format!("Game(\n{rules}"))
}

#[test]
fn a_counterexample_comes_first_and_the_planted_bug_is_the_first_edit() {
    let desk = copy_of("locks-bug");
    let report = report(&desk, &["game.ron"]);
    assert_eq!((&report["moves_to_win"], &report["exact"]), (&json!(6), &json!(true)));
    assert_eq!(report["word"], json!(["acquire", "error", "log", "exit"]));
    let mut culprit = report["edits"][0].clone();
    assert!(culprit.as_object_mut().unwrap().remove("line").unwrap().is_u64());
    let expected = json!({
        "edit": "drop_rule", "nonterminal": "Recover", "rule": 2, "rhs": ["log"],
        "text": "switch off Recover → log",
    });
    assert_eq!(culprit, expected);
    insta::assert_snapshot!(desk.run(&["why", "game.ron"]).output());
}

#[test]
fn provers_rules_come_with_their_conditions() {
    let desk = copy_of("files");
    assert_eq!(report(&desk, &["game.ron"])["word"], Value::Null);
    insta::assert_snapshot!(desk.run(&["why", "game.ron"]).output());
    let text = desk.run(&["why", "qbf"]).output();
    assert!(text.contains("Y → !y  when the automaton can be in !x|!y|z"), "{text}");
}

#[test]
fn without_a_choice_for_prover_the_limits_of_the_grammar_are_told() {
    insta::assert_snapshot!(copy_of("running").run(&["why", "game.ron", "--not", "2"]).output());
}

#[test]
fn repeats_are_powers_and_a_very_long_word_is_null() {
    let desk = Desk::new();
    let text = brief(desk.run(&["why", "doubling"]).output());
    assert!(text.contains("a¹¹⁸⁰⁵⁹¹⁶²⁰⁷¹⁷⁴¹¹³⁰³⁴²⁴"), "{text}");
    let word = |from| report(&desk, &["doubling", "--from", from])["word"].as_array().map(Vec::len);
    assert_eq!([word("A13"), word("A14"), word("A70")], [Some(8192), None, None]);
}

#[test]
fn a_short_word_is_given_however_many_moves_it_takes() {
    let rules = String::from_iter((0..40).map(|n| format!(r#""A{}": ["A{n} A{n}"],"#, n + 1)));
    let game = format!(
        r#"Game(start: "A40 b", refuter: {{"A0": [""], {rules}}}, terminals: ["a", "b"], language: Regex("a"))"#
    );
    assert_eq!(report(&Desk::new().with("game.ron", game), &["game.ron"])["word"], json!(["b"]));
}

#[test]
fn the_text_is_brief_on_every_bundled_game() {
    let desk = Desk::new();
    for name in ["counter", "filibuster", "forecast", "json", "locks", "nim", "qbf", "rewriting"] {
        let text = brief(desk.run(&["why", name]).output());
        assert!(desk.run(&["why", name, "--full"]).output().lines().count() > text.lines().count());
    }
}

#[test]
fn the_text_is_brief_however_many_or_long_the_rules_and_names() {
    let (many, long, name) = (r#""a", "#.repeat(100), "Y ".repeat(2000), "N".repeat(700));
    for (goal, owner) in
        [("Reject", "refuter"), ("Accept", "refuter"), ("Reject", "prover"), ("Accept", "prover")]
    {
        let other = if owner == "prover" { "refuter" } else { "prover" };
        let game = format!(
            r#"Game(start: "{name}", {other}: {{"{name}": ["{long}", "b {long}"]}}, {owner}: {{"Y": [{many}]}},
                terminals: "b", language: Regex("a*"), goal: {goal})"#
        );
        brief(Desk::new().with("game.ron", game).run(&["why", "game.ron"]).output());
    }
    let game = format!(
        r#"Game(start: "X", refuter: {{"X": ["{long}"], "Y": [{many}]}}, language: Regex("a*"))"#
    );
    let desk = Desk::new().with("game.ron", game);
    let rows = &report(&desk, &["game.ron"])["tree"]["children"];
    assert_eq!((&rows[1]["form"], &rows[2]["form"]), (&json!(["X"]), &Value::Null));
    assert_eq!(report(&desk, &["game.ron"])["rows_left_out"], 60);
    assert_eq!(report(&desk, &["game.ron", "--full"])["rows_left_out"], 0);
    assert!(desk.run(&["export", "strategy", "game.ron"]).output().len() < 3000);
}

const SETTINGS: &str = r#"root  ::= entry ("\n" entry)*
entry ::= key "=" value
key   ::= [a-z]+
value ::= [0-9]+
        | "'" [^']* "'"
"#;

#[test]
fn a_question_about_a_grammar_gets_the_string_and_the_rule_but_no_players() {
    let desk = Desk::new().with("settings.gbnf", SETTINGS);
    let ask = |flag, pattern, more: &[&str]| {
        desk.run(&[&["why", "settings.gbnf", flag, pattern], more].concat()).output()
    };
    let texts = [
        ask("--never", r"[\x00-\x08]", &[]),
        ask("--always", r"[a-z]+=\d+", &[]),
        ask("--never", "^a==", &[]),
    ];
    for text in &texts {
        assert!(!["rover", "efuter", "automaton"].iter().any(|it| text.contains(it)), "{text}");
    }
    insta::assert_snapshot!(texts.join("\n----\n"));
    let report = report(&desk, &["settings.gbnf", "--never", r"[\x00-\x08]"]);
    assert_eq!((&report["text"], &report["syntax"]), (&json!("a='\0'"), &json!("GBNF")));
    assert_eq!(report["edits"][0]["line"], 5);
    assert!(report["edits"].as_array().unwrap().iter().all(|it| it["edit"] == "drop_rule"));
}

#[test]
fn the_smallest_part_is_blamed_or_nothing() {
    let blame = |grammar: &str, pattern| {
        let text = Desk::new().with("g.gbnf", grammar).run(&["why", "g.gbnf", "--never", pattern]);
        let text = text.output();
        let rows = text.lines().skip_while(|line| !line.contains("would stop it")).skip(1);
        let rows = rows.take_while(|line| !line.is_empty());
        Vec::from_iter(rows.map(|row| row.trim().split("  ").next().unwrap().to_owned()))
    };
    let list = "root ::= \"[\" (item (\",\" item)* \",\"?)? \"]\"\nitem ::= [a-z]+ | root";
    assert_eq!(blame(list, r",\]"), [r#"leave out ","?"#]);
    let two = "root ::= key \"=\" value \";\" root | \".\"\nkey ::= [a-z_]+\nvalue ::= [0-9_]+";
    assert_eq!(blame(two, "_"), [r#"take "_" out of [a-z_]"#, r#"take "_" out of [0-9_]"#]);
    assert_eq!(blame(r#"root ::= "a" "b" "c" | "d""#, "b"), [""; 0]);
}

#[test]
fn a_box_is_shown_by_a_word_that_its_non_terminal_derives() {
    let desk = Desk::new();
    let text = desk.run(&["trace", "json"]).output();
    let last = text.lines().rfind(|line| line.contains("Array    =")).unwrap();
    assert!(last.ends_with("[[ ]]₂ ∨ [[ { } ]]₄ ∨ [[ number , number ]]₈ ∨ [∅]✗"), "{last}");
    assert!(text.contains("Value    = [number]₂"), "{text}");
    let trace: Value =
        serde_json::from_str(&desk.run(&["trace", "json", "--json"]).output()).unwrap();
    let examples = trace["examples"]["Array"].as_object().unwrap();
    assert!(examples.len() == 4 && examples.values().all(|word| word[0] == "["));
}

/// Follows a page in an empty folder. In a `console` block, `…` stands for any lines or for the rest
/// of one; a `diff` block is an edit of `mine.ron`. Gives the number of commands.
fn follow(page: &str) -> usize {
    let (mut desk, mut commands) = (Desk::new(), 0);
    for block in page.split("```").skip(1).step_by(2) {
        if let Some((old, new)) = block.strip_prefix("diff\n-").and_then(|it| it.split_once("\n+"))
        {
            let text = desk.read("mine.ron");
            assert!(text.contains(old), "{old}");
            desk = desk.with("mine.ron", text.replace(old, new.trim_end()));
        }
        for step in block.strip_prefix("console").unwrap_or_default().split("\n$ cfgame ").skip(1) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let printed = desk.run(&Vec::from_iter(command.split(' '))).output();
            let mut rest = &printed[..];
            for part in shown.split('…').map(str::trim) {
                let at = rest.find(part).unwrap_or_else(|| panic!("{printed}\nlacks\n{part}"));
                rest = &rest[at + part.len()..];
            }
            commands += 1;
        }
    }
    commands
}

#[test]
fn the_walk_throughs_print_what_their_pages_show() {
    assert_eq!(follow(include_str!("../../docs/debugging.md")), 4);
    assert_eq!(follow(include_str!("../../docs/theory.md")), 1);
}
