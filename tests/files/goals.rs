//! `ensure`: how goals are given, and what each mistake in one is told.

use cfgame::Game;

use super::{Desk, as_saved, winner};

const RULES: &str = r#"Game(
    start: "Main",
    refuter: { "Main": ["request Answer Main", ""] },
    prover: { "Answer": ["grant", "wait Answer"] },
    terminals: ["wait"],
    ensure: GOAL,
)
"#;

const HOA: &str = r#"HOA: v1
name: "prover's duty"
States: 2
Start: 0
AP: 2 "request" "grant"
Acceptance: 1 Inf(0)
--BODY--
State: 0 {0}
[!0] 0
[0] 1
State: 1
[1] 0
[!1] 1
--END--
"#;

const RESPONSE: &str = r#"Ltl("G (request -> F grant)")"#;

fn game(goal: &str) -> String {
    RULES.replace("GOAL", goal)
}

/// What `cfgame check` says of each game and its options, under its heading.
fn transcript(status: i32, cases: &[(&str, Desk, &[&str])]) -> String {
    let told = |(heading, desk, options): &(&str, Desk, &[&str])| {
        let run = desk.run(&[&["check", "game.ron"], *options].concat());
        assert_eq!(run.status, status, "{heading}: {}", run.err);
        assert!(!run.err.is_empty(), "{heading}");
        format!("## {heading}\n{}", run.err)
    };
    cases.iter().map(told).collect()
}

fn in_file<'a>(heading: &'a str, text: &str) -> (&'a str, Desk, &'a [&'a str]) {
    (heading, Desk::new().with("game.ron", text), &[])
}

#[test]
fn a_file_of_version_2_reads_as_it_always_has() {
    let text = Game::from_file("tests/fixtures/games/version-2.ron").unwrap().to_ron();
    assert_eq!(Game::from_ron(&text).unwrap().to_ron(), text);
    insta::assert_snapshot!(text);
}

#[test]
fn a_goal_is_added_from_the_command_line_or_a_file_in_any_encoding() {
    let desk = Desk::new().with("game.ron", game(RESPONSE));
    let export = ["export", "game", "game.ron", "--ensure", "F ended", "--ensure"];
    let piped = desk.pipe(HOA, &[&export[..], &["-"]].concat()).output();
    assert!(piped.contains("Ltl(\"F ended\"),\n        Hoa(\"HOA: v1\\n"), "{piped}");
    for (name, bytes) in as_saved(HOA).into_iter().filter(|it| it.0 != "blank lines first") {
        let desk = Desk::new().with("game.ron", game(RESPONSE)).with("goal.hoa", bytes);
        assert_eq!(desk.run(&[&export[..], &["goal.hoa"]].concat()).output(), piped, "{name}");
        let over = desk.run(&[&export[..], &["goal.hoa", "-o", "goal.hoa"]].concat());
        assert!(over.refusal().contains("would replace the input"));
    }
    assert!(desk.run(&[&export[..], &["gone.hoa"]].concat()).refusal().contains("cannot read"));
}

#[test]
fn slips_in_a_goal_are_named() {
    let parity = |priorities: &str, rows: &str| {
        game(&format!(
            r#"Parity(initial: "p", priorities: {{{priorities}}}, transitions: [{rows}])"#
        ))
    };
    let many = Vec::from_iter((0..300).map(|it| format!("\"q{it}\": {it}"))).join(", ");
    let formula = |text: &str| game(&format!("Ltl({text:?})"));
    let given =
        ("given", Desk::new().with("game.ron", game(RESPONSE)), &["--ensure", "GFgrnat"][..]);
    let text = transcript(
        2,
        &[
            in_file("misspelt letter", &formula("G (request -> F grnat)")),
            in_file("after escapes", &formula("G (\"request\" -> \n F grnat)")),
            in_file("non-terminal", &formula("G F Answer")),
            in_file("a non-terminal called idle", &formula("G !idle").replace("Answer", "idle")),
            in_file("words for operators", &formula("always grant")),
            in_file("no operand", &formula("G (request ->)")),
            in_file("no operator", &formula("request grant")),
            in_file("condition", &formula("G {x > 1}")),
            in_file("deep", &formula(&"X ".repeat(100_000))),
            in_file("misspelt notation", &game(r#"Buechi(initial: "p")"#)),
            in_file("no goal at all", &game("[]")),
            in_file("a path for HOA", &game(r#"Hoa("goal.hoa")"#)),
            in_file("no priority", &parity(r#""p": 0"#, r#"("p", "_", "P")"#)),
            in_file("negative priority", &parity(r#""p": -1"#, "")),
            in_file("two priorities", &parity(r#""p": 0, "p": 1"#, "")),
            in_file("many priorities", &parity(&format!("\"p\": 0, {many}"), "")),
            in_file(
                "labels",
                &parity(
                    r#""p": 0, "q": 1"#,
                    r#"("p", ["", "grnat", "wait"], "p"), ("p", "wait", "q")"#,
                ),
            ),
            in_file("misspelt rule", &game(RESPONSE).replace("wait Answer", "wait Anwser")),
            given,
        ],
    );
    insta::assert_snapshot!(text);
}

#[test]
fn slips_in_hoa_are_named() {
    let doubling = (0..40).map(|it| format!("Alias: @a{} @a{it} | @a{it}\n", it + 1));
    let doubling = format!("Alias: @a0 0\n{}--BODY--", String::from_iter(doubling));
    let cases = [
        ("version", "v1", "v2"),
        ("misspelt proposition", "\"grant\"", "\"grnat\""),
        ("count of propositions", "AP: 2", "AP: 3"),
        ("proposition", "[1] 0", "[2] 0"),
        ("state", "[0] 1", "[0] 2"),
        ("initial state", "Start: 0", "Start: 5"),
        ("set", "{0}", "{1}"),
        ("state twice", "State: 1", "State: 0"),
        ("alternation", "[0] 1", "[0] 1&0"),
        ("unknown item", "Start:", "start:"),
        ("no acceptance", "Acceptance: 1 Inf(0)", ""),
        ("unlabelled edge", "[1] 0", "0"),
        ("alias", "[1] 0", "[@grant] 0"),
        ("aliases that double", "--BODY--", &doubling),
        ("cut short", "--END--", ""),
        ("aborted", "--END--", "--ABORT--"),
        ("two automata", "--END--", "--END--\nHOA: v1"),
    ];
    let cases = cases.map(|(heading, old, new)| {
        let desk = Desk::new().with("game.ron", game(RESPONSE));
        (heading, desk.with("goal.hoa", HOA.replacen(old, new, 1)), &["--ensure", "goal.hoa"][..])
    });
    insta::assert_snapshot!(transcript(2, &cases));
}

#[test]
fn what_is_suspect_in_a_goal_gets_a_warning() {
    let buchi = r#"Buchi(initial: "calm", accepting: "calm", transitions: [("calm", ["request", "grant"], "clam")])"#;
    let text = transcript(
        0,
        &[
            in_file("undeclared letters", &game("\"F ended\"")),
            in_file("goal without language", &game(&format!("{RESPONSE}, goal: Accept"))),
            in_file(
                "vacuous",
                &game(RESPONSE)
                    .replace("request Answer Main", "wait Main request Answer")
                    .replace(", \"\"]", "]"),
            ),
            in_file("dead end", &game(buchi)),
        ],
    );
    insta::assert_snapshot!(text);
}

#[test]
fn a_generated_game_keeps_its_rules_and_gets_goals_in_place_of_its_language() {
    let generate =
        |more: &[&str]| Desk::new().run(&[&["generate", "--seed", "3"], more].concat()).output();
    let (plain, live) = (generate(&[]), generate(&["--goals", "2", "--ensure", "F a4"]));
    let rules = |text: &str| Game::from_ron(text).unwrap().rules("Y4").unwrap().concat().join(" ");
    assert_eq!(rules(&plain), rules(&live));
    assert!(!live.contains("language") && live.contains("version: 2"), "{live}");
    insta::assert_snapshot!(live.split_once("    ensure").unwrap().1);
}

#[test]
fn a_program_that_is_exported_keeps_its_winner() {
    for (name, options, expected) in [
        ("search", &[][..], "refuter"),
        ("search", &["--set", "ROUND_UP=1"], "prover"),
        ("scheduler", &[], "prover"),
        ("scheduler", &["--ensure", "G F !{ready[0] || ready[1]}"], "refuter"),
        ("crawler", &[], "prover"),
        ("crawler", &["--set", "FAIR=0"], "refuter"),
        ("interrupts", &["--ensure", "F ended"], "refuter"),
        ("interrupts", &["--ensure", "G (ended -> interrupts_on)"], "prover"),
    ] {
        Desk::new().run(&[&["solve", name, "--expect", expected], options].concat()).output();
        let exported = Desk::new().run(&[&["export", "game", name], options].concat()).output();
        assert_eq!(winner(&exported, &[]), expected, "{name} {options:?}");
    }
    assert!(Desk::new().run(&["export", "scheme", "promises"]).refusal().contains("`ensure`"));
}

#[test]
fn a_program_is_told_of_its_given_goal_in_that_goals_text() {
    let desk =
        Desk::new().with("goal.hoa", HOA.replace("request", "ask").replace("grant", "reply"));
    desk.run(&["solve", "crawler", "--ensure", "goal.hoa", "--expect", "refuter"]).output();
    let slip = desk.run(&["check", "crawler", "--ensure", "G (\"ask\" -> F repyl)"]).refusal();
    assert!(slip.contains("--ensure:1:15") && slip.contains("`reply`"), "{slip}");
    let vacuous = desk.run(&["solve", "crawler", "--ensure", "G ({FAIR == 2} -> F skip)"]).err;
    assert!(vacuous.contains("holds only because `{FAIR == 2}` is never true"), "{vacuous}");
}

#[test]
fn a_trace_shows_the_automaton_and_the_exits() {
    let text = Desk::new().pipe(&game(RESPONSE), &["trace", "-"]).output();
    insta::assert_snapshot!(text);
}

#[test]
fn the_game_of_the_manual_is_won_only_by_taking_turns() {
    let (_, rest) = include_str!("../../docs/goals.md").split_once("```ron\n").unwrap();
    let text = rest.split("```").next().unwrap();
    assert_eq!(winner(text, &[]), "prover");
    assert_eq!(winner(text, &["--ensure", "G (tea -> X X X tea)"]), "refuter");
}

#[test]
fn a_goal_names_a_character_that_stands_only_in_a_class() {
    let desk = Desk::new().with("tags.gbnf", r#"root ::= "<" [a-z] ">" root | ".""#);
    for (options, expected) in [
        (&["--ensure", "G !x"][..], "refuter"),
        (&["--ensure", "G (x -> X '>')"], "prover"),
        (&["--ensure", "GFx", "--prover", "root"], "prover"),
        (&["--ensure", "G (x -> X '>')", "--never", "q"], "refuter"),
    ] {
        desk.run(&[&["solve", "tags.gbnf", "--expect", expected], options].concat()).output();
    }
}
