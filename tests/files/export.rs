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
