//! Game files: what is read alike, and what each mistake is told.

use cfgame::Game;

use super::{Desk, as_saved, winner};

const CLEAN: &str = r#"Game(
    title: "Holík's example",
    start: "X",
    refuter: { "X": ["a Y", ""] },
    prover: { "Y": ["b X"] },
    language: Automaton(
        initial: ["q0"],
        accepting: ["q0"],
        transitions: [("q0", "a", "q1"), ("q1", "b", "q0")],
    ),
)
"#;

#[track_caller]
fn changed(old: &str, new: &str) -> String {
    assert!(CLEAN.contains(old), "{old}");
    CLEAN.replacen(old, new, 1)
}

fn with_language(language: &str) -> String {
    format!("{}language: {language},\n)\n", CLEAN.split_once("language").unwrap().0)
}

fn with_regex(regex: &str) -> String {
    with_language(&format!("Regex(\"{regex}\")"))
}

fn tidy(text: &str) -> String {
    Game::from_ron(text).unwrap().to_ron()
}

/// What `cfgame check` says of each text, under its heading.
fn transcript(status: i32, cases: &[(&str, String)]) -> String {
    let told = |(heading, text): &(&str, String)| {
        let run = Desk::new().with("game.ron", text).run(&["check", "game.ron"]);
        assert_eq!(run.status, status, "{heading}: {}", run.err);
        assert!(!run.err.is_empty(), "{heading}");
        format!("## {heading}\n{}", run.err)
    };
    cases.iter().map(told).collect()
}

#[test]
fn every_encoding_gives_the_same_game() {
    for (name, bytes) in as_saved(CLEAN) {
        let game = Game::from_file(Desk::new().with("game.ron", bytes).path("game.ron"));
        assert_eq!(game.unwrap().to_ron(), tidy(CLEAN), "{name}");
    }
}

#[test]
fn every_spelling_gives_the_same_game() {
    for text in [
        CLEAN.replace(' ', "\u{a0}"),
        changed("Game(", "("),
        changed("Game(", "/* first */ game ("),
        changed("Game(", "#![enable(implicit_some)]\nGame("),
        changed("Automaton", "automaton"),
        changed("start", "goal: reject, version: 1, description: None, start"),
        changed("start", "goal: Some(Reject), start"),
        changed(r#""Holík's example""#, r#"Some("Hol\u{ed}k's example")"#),
        changed(r#""""#, r#""ε""#),
        changed(r#""""#, r#"" λ ""#),
        changed("a Y", "  a\tε\n'Y' "),
        changed(
            r#""a Y""#,
            r##"/* " */ r#"a Y"# // comment
"##,
        ),
        changed(r#"["q0"]"#, r#""q0""#),
        changed(r#"["b X"]"#, r#""b X""#),
        changed(r#""a", "q1")"#, r#"["a", "a"], "q1",)"#),
    ] {
        assert_eq!(tidy(&text), tidy(CLEAN), "{text}");
    }
}

#[test]
fn a_file_of_version_1_reads_as_it_always_has() {
    let text = include_str!("../fixtures/games/version-1.ron");
    insta::assert_snapshot!(tidy(text));
    assert_eq!(winner(text, &[]), "refuter");
    assert_eq!(winner(text, &["--from", "begin Y end"]), "prover");
}

#[test]
fn a_wildcard_is_every_letter_without_another_transition() {
    let game = r#"Game(start: "", terminals: ["c"], language: Automaton(
        initial: "p", accepting: ["q", "r"],
        transitions: [("p", "_", "q"), ("p", "a", "p"), ("p", "_", "r"), ("r", "b", "r")],
    ))"#;
    for (word, expected) in
        [("a", "refuter"), ("b", "prover"), ("a c b", "prover"), ("c c", "refuter")]
    {
        assert_eq!(winner(game, &["--from", word]), expected, "{word}");
    }
}

#[test]
fn slips_in_ron_are_named() {
    let text = transcript(
        2,
        &[
            ("empty", String::new()),
            ("only a comment", "// to do\n".into()),
            ("binary", "PK\u{3}\u{4}\0\0\0\0".into()),
            ("another format", "<?xml version=\"1.0\"?>\n<structure/>".into()),
            ("another struct", changed("Game", "Play")),
            ("curly quotes", changed(r#""X","#, "“X”,")),
            ("one curly quote", changed(r#""X","#, "\"X”,")),
            ("unclosed last string", changed(r#""q0")]"#, r#""q0)]"#)),
            ("single quotes", changed(r#""a Y""#, "'a Y'")),
            ("a character for a string", changed(r#""a", "q1""#, "'a', q1")),
            ("hash comment", changed("start", "# here\n    start")),
            ("equals sign", changed("start:", "start =")),
            ("quoted field", changed("start", "\"start\"")),
            ("missing comma", changed(r#""X","#, r#""X""#)),
            ("missing comma in a list", changed(r#""a Y","#, r#""a Y""#)),
            ("wrong bracket", changed(r#"["b X"]"#, r#"["b X")"#)),
            ("cut short", CLEAN.trim_end().trim_end_matches(')').into()),
            ("text after the end", format!("{CLEAN})")),
            ("invisible character", changed("start", "\u{200b}start")),
            ("unclosed comment", changed("start", "/* start")),
            ("backslash", with_regex(r"a\*")),
            ("misspelt field", changed("prover", "proover")),
            ("unknown field", changed("initial", "colour")),
            ("missing field", changed(r#"start: "X","#, "")),
            ("repeated field", changed("title", "start")),
            ("misspelt language", with_language(r#"Regexp("a")"#)),
            ("bare regex", with_language(r#""(a b)*""#)),
            ("misspelt goal", changed("start", "goal: Acept, start")),
            ("rules as a list of lists", changed(r#"["b X"]"#, r#"[["b", "X"]]"#)),
            ("short transition", changed(r#""a", "q1""#, r#""q1""#)),
            ("long transition", changed(r#""a", "q1""#, r#""a", "b", "q1""#)),
            ("later version", changed("start", "novelty: 1, version: 3, start")),
            ("deep brackets", changed(r#"["b X"]"#, &"[".repeat(100_000))),
        ],
    );
    insta::assert_snapshot!(text);
}

#[test]
fn slips_in_names_are_named() {
    let text = transcript(
        2,
        &[
            ("glued", changed("a Y", "aY")),
            (
                "misspelt in the language",
                with_language(r#"Avoid(".* b rigth")"#).replace("a Y", "right Y"),
            ),
            ("misspelt in a rule", with_regex("right b right").replace("a Y", "rigth Y")),
            ("several at once", changed(r#""a Y", """#, r#""a Y | b", "epsilon", "y", "c c""#)),
            ("defined twice", changed(r#""a Y", """#, "\"a Y\"],\n        \"X\": [\"\"")),
            ("both own", changed(r#""Y": ["#, r#""X": "a", "Y": ["#)),
            ("no rules", changed(r#"["b X"]"#, "[]")),
            ("a space in a key", changed(r#""Y": ["#, r#""Y": "b", "my rule": ["#)),
            ("the empty word as a key", changed(r#""Y": ["#, r#""Y": "b", "ε": ["#)),
            ("non-terminal as a label", changed(r#""b", "q0""#, r#"["b", "Y"], "q0""#)),
            ("word as a label", changed(r#""b", "q0""#, r#""b a", "q0""#)),
            ("no label", changed(r#""b", "q0""#, r#"[], "q0""#)),
            ("unlisted state", changed("initial", r#"states: ["q0"], initial"#)),
            ("quotes", changed(r#""a Y", """#, r#""'a Y", "'a'Y", "''", "'\\d'""#)),
            ("control characters", changed("a Y", "a \u{1b}[2J\u{9b}\u{202e} Y")),
            (
                "a long line",
                changed("a Y", &format!("{0}{1} {0}", "a b ".repeat(9999), "z".repeat(9999))),
            ),
        ],
    );
    insta::assert_snapshot!(text);
}

#[test]
fn slips_in_a_regex_are_named() {
    let deep = format!("{}a b{}", "(".repeat(100_000), ")".repeat(100_000));
    let regexes = [
        "(ab)*",
        "[a-b]*",
        "(a b*",
        "a b)",
        "* a b",
        "[a b",
        "[a | b]",
        "[a ε] b",
        "^a b",
        "a{x} b",
        "a{3,2} b",
        "a{20000} b",
        "a{1000}{1000} b",
        "(){10000}{10000} a b",
    ];
    let mut cases = regexes.map(|regex| (regex, with_regex(regex))).to_vec();
    cases.push(("deep brackets", with_regex(&deep)));
    cases.push(("deep repetitions", with_regex(&format!("a b{}", "?".repeat(100_000)))));
    cases.push(("large complement", with_language(r#"Avoid(".* a .{30} b")"#)));
    let text = transcript(2, &cases);
    insta::assert_snapshot!(text);
}

#[test]
fn what_is_suspect_gets_a_warning() {
    let text = transcript(
        0,
        &[
            ("unreachable non-terminals", changed(r#""Y": ["#, r#""U": "V", "V": "a", "Y": ["#)),
            (
                "unreachable state",
                changed("transitions: [", r#"transitions: [("q2", "a", "q0"), "#),
            ),
            ("misspelt accepting state", changed(r#"accepting: ["q0"]"#, r#"accepting: ["Q0"]"#)),
            ("no initial state", changed(r#"["q0"]"#, "[]")),
            ("eps as a label", changed("transitions: [", r#"transitions: [("q1", "eps", "q0"), "#)),
            ("a,b as a label", changed("transitions: [", r#"transitions: [("q1", "a,b", "q0"), "#)),
            ("misspelt letter", with_regex("(a b | A)*")),
        ],
    );
    insta::assert_snapshot!(text);
}

#[test]
fn a_guessed_encoding_is_told_and_damage_is_refused() {
    let desk = Desk::new()
        .with("legacy.ron", b"// Hol\xedk\nGame(start: \"\", language: Regex(\"\"))")
        .with("greek.ron", b"Game(start: \"\xe5\", language: Regex(\"\"))")
        .with("mixed.ron", b"// Hol\xedk\nGame(start: \"\xce\xb5\", language: Regex(\"\"))");
    assert!(desk.run(&["check", "legacy.ron"]).err.contains("read as Windows-1252"));
    assert!(desk.run(&["check", "greek.ron"]).refusal().contains("read as Windows-1252"));
    assert!(desk.run(&["check", "mixed.ron"]).refusal().contains("mixed.ron:1:7"));
}

#[test]
fn errors_past_the_first_fifty_are_counted() {
    let symbols: String = (0..1000).map(|index| format!("s{index} ")).collect();
    let message = Game::from_ron(&changed("a Y", &symbols)).unwrap_err().to_string();
    assert_eq!(message.matches("unknown symbol").count(), 50);
    assert!(message.ends_with("and 950 more"), "{message}");
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let desk = Desk::new();
    std::fs::File::create(desk.path("huge.ron")).unwrap().set_len(1 << 30).unwrap();
    let message = desk.run(&["check", "huge.ron"]).refusal();
    assert!(message.contains("1073741824 bytes; the limit is"), "{message}");
}

#[test]
fn check_goes_on_after_a_bad_file() {
    let suspect = changed(r#""Y": ["#, r#""U": "a", "Y": ["#);
    let desk = Desk::new().with("good.ron", CLEAN).with("bad.ron", "(").with("odd.ron", suspect);
    let run = desk.run(&["check", "bad.ron", "good.ron", "odd.ron"]);
    let verdicts: Vec<_> = run.out.lines().map(|line| line.split(" (").next().unwrap()).collect();
    assert_eq!(verdicts, ["bad.ron: 1 error", "good.ron: ok", "odd.ron: 1 warning"]);
    assert_eq!(run.status, 2);
    assert_eq!(desk.run(&["check", "odd.ron"]).status, 0);
    assert_eq!(desk.run(&["check", "--strict", "odd.ron"]).status, 2);
}

#[test]
fn a_game_is_found_by_path_before_name() {
    let desk = Desk::new().with("nim", CLEAN).with("mine.ron", CLEAN);
    assert!(desk.run(&["check", "nim"]).output().contains("2 non-terminals"));
    assert!(desk.run(&["check", "mine"]).refusal().contains("did you mean mine.ron?"));
    assert!(desk.run(&["check", "lock"]).refusal().contains("did you mean `locks`?"));
    assert!(desk.run(&["solve", "running", "--from", "bX"]).refusal().contains("`b X`"));
}

#[test]
fn the_builder_wants_a_start_and_one_language() {
    let message = |builder: cfgame::GameBuilder| builder.build().unwrap_err().to_string();
    assert!(message(Game::builder().regex("a")).contains("no start"));
    assert!(message(Game::builder().start("")).contains("one language"));
    assert!(message(Game::builder().start("").regex("a").initial("q")).contains("one language"));
    let built = Game::builder().title("Holík's example").start("X").refuter("X", ["a Y", ""]);
    let built = built.prover("Y", ["b X"]).regex("(a b)*").build().unwrap();
    assert_eq!(built.to_ron(), tidy(&with_regex("(a b)*")));
}

#[test]
fn the_examples_of_the_manual_are_games() {
    let examples = include_str!("../../docs/format.md").split("```ron\n").skip(1);
    let winners = examples.map(|rest| winner(rest.split("```").next().unwrap(), &[]));
    assert_eq!(Vec::from_iter(winners), ["prover", "prover"]);
}
