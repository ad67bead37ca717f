//! `cfgame export`.

use super::Desk;

const HOSTILE: &str = r#"Game(
    start: "\\N",
    refuter: { "\\N": ["a\"] <b>&amp; */", "'\u{1b}[2J' \\N"] },
    prover: { "*/": ["/*"] },
    terminals: ["a\"]", "<b>&amp;", "/*"],
    language: Automaton(initial: "\\", accepting: "\\", transitions: [("\\", "'\u{1b}[2J'", "\n")]),
)"#;

fn export(what: &str, game: &str, options: &[&str]) -> String {
    Desk::new().with("hostile", HOSTILE).run(&[&["export", what, game], options].concat()).output()
}

#[test]
fn the_running_example_as_graphviz() {
    let text =
        ["automaton", "grammar", "strategy"].map(|what| export(what, "running", &[])).concat();
    insta::assert_snapshot!(text);
}

#[test]
fn the_scheme_of_each_goal() {
    let scheme = |goal| export("scheme", "running", &["--from", "a b X Y b", "--goal", goal]);
    let text = ["reject", "accept", "terminate"].map(scheme).join("\n");
    insta::assert_snapshot!(text);
}

#[test]
fn names_stay_text() {
    for what in ["automaton", "grammar", "strategy", "region", "approximants", "boxes", "scheme"] {
        let text = export(what, "hostile", &[]);
        assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "{what}");
    }
    assert!(export("grammar", "hostile", &[]).contains(r#"[label="\\N""#));
    assert!(export("automaton", "hostile", &[]).contains(r#"[label="'\\n'""#));
    let scheme = export("scheme", "hostile", &[]);
    assert_eq!((scheme.matches("/*").count(), scheme.matches("*/").count()), (1, 1));
}

#[test]
fn the_extension_picks_the_format() {
    let desk = Desk::new();
    desk.run(&["export", "approximants", "running", "-o", "table.md"]).output();
    assert_eq!(desk.read("table.md"), export("approximants", "running", &["--format", "markdown"]));
    assert!(export("approximants", "running", &[]).contains(r"\documentclass"));
    let refusal =
        |options: &[&str]| desk.run(&[&["export", "boxes", "running"], options].concat()).refusal();
    assert!(refusal(&["--format", "dot"]).contains("writes latex, not dot"));
    assert!(refusal(&["-o", "boxes.pdf"]).contains("pdflatex"));
}

#[test]
fn a_table_that_the_budget_cuts_short_is_still_written() {
    let run = Desk::new().run(&["export", "approximants", "counter", "--timeout", "0"]);
    assert_eq!(run.status, 3, "{}", run.err);
    assert!(run.out.contains(r"\end{document}") && run.err.contains("stopped after round"));
}

/// A main line with a comment that is all markup, and one variation.
const PLAY: &str = r#"Play(
    version: 1,
    game: Game(
        title: "100% <b>", start: "X", refuter: {"X": ["a Y", ""]}, prover: {"Y": ["b X", "$_"]},
        terminals: ["$_"], language: Regex("(a b)*"),
    ),
    positions: [
        Start(), Move(after: 0, rule: "X → a Y"),
        Move(after: 1, rule: "Y → $_", comment: "\\input{x} *no* ```"),
        Move(after: 1, rule: "Y → b X"),
    ],
    at: 2,
)"#;

#[test]
fn a_play_is_told_move_by_move_and_its_names_stay_text() {
    let desk = Desk::new().with("it.play.ron", PLAY);
    insta::assert_snapshot!(desk.run(&["export", "play", "it.play.ron"]).output());
    let slides = desk.run(&["export", "play", "it.play.ron", "--format", "beamer"]).output();
    assert_eq!(slides.matches("\\begin{frame}").count(), 6);
    assert!(
        slides.replace('\n', " ").contains("throws the win away")
            && slides.contains("\\char92}}input")
    );
    assert!(!slides.contains("\\input") && !slides.contains("100%") && !slides.contains("$_"));
    let tree = desk.run(&["export", "tree", "it.play.ron"]).output();
    assert_eq!((tree.matches("\\node").count(), tree.matches("\\draw").count()), (4, 3));
    assert!(desk.run(&["export", "play", "running"]).refusal().contains("a saved play is needed"));
}

#[test]
fn a_recording_shows_each_position_on_a_terminal() {
    let desk = Desk::new().with("it.play.ron", PLAY);
    desk.run(&["export", "play", "it.play.ron", "-o", "it.cast"]).output();
    let recording = desk.read("it.cast");
    let mut events =
        recording.lines().map(|it| serde_json::from_str::<serde_json::Value>(it).unwrap());
    assert_eq!(events.next().unwrap()["version"], 2);
    let size = |cells| std::num::NonZero::new(cells).unwrap();
    let (mut terminal, mut screens) = (vt100::Parser::new(size(30), size(100), 0), Vec::new());
    for event in events {
        match event[1].as_str().unwrap() {
            "o" => terminal.process(event[2].as_str().unwrap().as_bytes()),
            _ => screens.push(terminal.screen().contents()),
        }
    }
    assert_eq!(screens.len(), 4);
    assert!(
        screens[2].contains("Prover plays Y → $_") && screens[2].contains("*no*"),
        "{}",
        screens[2]
    );
}

#[test]
fn an_automaton_is_drawn_in_tikz_and_the_finite_game_with_its_attractor() {
    let desk = Desk::new();
    let picture = desk.run(&["export", "automaton", "running", "--format", "tikz"]).output();
    assert_eq!((picture.matches("\\node").count(), picture.matches(" edge[").count()), (2, 2));
    let graph = desk.run(&["export", "finite-game", "running"]).output();
    assert_eq!((graph.matches("shape=").count(), graph.matches("style=filled").count()), (11, 7));
    assert!(
        desk.run(&["export", "finite-game", "doubling"]).refusal().contains("too many to draw")
    );
}
