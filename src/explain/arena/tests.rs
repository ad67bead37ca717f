use std::sync::Arc;

use crate::analysis::{Analysis, Scope};
use crate::board::{Board, ProgramBoard, RulesBoard};
use crate::budget::Budget;
use crate::explain::{Explanation, explain};
use crate::format::source::Source;
use crate::game::{Game, Player};
use crate::program;
use crate::program::tests::interpreter::refuters_distance;
use crate::program::tests::sketch::Sketch;

fn program(text: &str) -> Arc<dyn Board> {
    ProgramBoard::of(program::read(Source::new("test.cfp", text), &[]).unwrap().0)
}

fn rules(refuter: &[&str], prover: &[&str], formula: &str) -> Arc<dyn Board> {
    let game =
        Game::builder().start("R").refuter("R", refuter.to_vec()).prover("P", prover.to_vec());
    RulesBoard::of(game.ensure(formula).build().unwrap())
}

fn explanation(board: Arc<dyn Board>) -> Explanation {
    let budget = Budget::new();
    let start = board.start(&budget).unwrap();
    explain(&mut Analysis::new(board), &start, Scope::FirstFew, &budget).unwrap()
}

/// With single spaces between the columns of a table.
fn told(board: Arc<dyn Board>) -> String {
    let lines = explanation(board).overview().lines(400);
    let tidy = |line: String| Vec::from_iter(line.split_whitespace()).join(" ");
    Vec::from_iter(lines.iter().map(|line| tidy(line.text.to_string()))).join("\n")
}

#[track_caller]
fn says(board: Arc<dyn Board>, parts: &[&str]) -> String {
    let text = told(board);
    for part in parts {
        assert!(text.contains(part), "{text}\nlacks\n{part}");
    }
    text
}

#[test]
fn the_verdict_is_the_interpreters_and_the_play_is_the_winners() {
    let (mut measured, mut safe) = (0, 0);
    for seed in 6000..6040 {
        let sketch = Sketch::new(seed);
        let Some(expected) = refuters_distance(&sketch) else { continue };
        let explanation = explanation(program(&sketch.text()));
        let opening = explanation.overview().opening();
        let Some(choices) = expected else {
            assert!(opening[0].starts_with("Prover wins"), "seed {seed}: {opening:?}");
            safe += 1;
            continue;
        };
        let distance = if choices > 0 { format!(" in {choices} choice") } else { String::new() };
        assert!(
            opening[0].starts_with(&format!("Refuter wins{distance}")),
            "seed {seed}: {opening:?}"
        );
        let line = explanation.line.unwrap();
        let end = line.last.machine().unwrap().end().unwrap();
        assert_eq!((line.moves.len(), end.winner()), (choices, Player::Refuter), "seed {seed}");
        assert_eq!(opening[1], format!("Line {}: {end}", end.line), "seed {seed}");
        measured += usize::from(choices > 0);
    }
    assert!(measured > 3 && safe > 3, "{measured} {safe}");
}

const MATCHES: &str = "var left: 0..=30 = 30;
    fn main() { while true {
        refuter some: 1..=3 where some <= left; left -= some;
        prover more: 1..=3 where more <= left; left -= more;
    } }";

#[test]
fn the_winner_keeps_a_small_condition_true() {
    says(program(MATCHES), &["Refuter wins", "this is true:\nleft % 4 == 0", "some = 2 left = 28"]);
    says(
        program(&MATCHES.replace("= 30;", "= 28;")),
        &["Prover wins", "this is true:\nleft % 4 == 0"],
    );
}

#[test]
fn choices_in_a_row_are_one_move_and_a_forced_one_has_its_own_changes() {
    let text = "var a: 0..=2 = 0; var b: 0..=1 = 0; fn main() {
        refuter x: 0..=1; refuter y: 0..=1; a = x + y;
        prover z: 0..=1 where z > 0; b = z; assert a <= b; }";
    says(
        program(text),
        &[
            "1. refuter line 2 x = 1, y = 1 a = 2 her only winning move\nprover line 3 z = 1, forced b = 1",
        ],
    );
}

#[test]
fn a_grid_is_drawn_after_each_move() {
    let text = r#"enum Cell { Empty = ".", Mark = "x" } var grid: [[Cell; 2]; 2] = Empty;
        fn main() { loop { refuter y: 0..=1, x: 0..=1; grid[y][x] = Mark;
            assert grid[0][0] == Empty || grid[1][1] == Empty; } }"#;
    says(program(text), &["grid refuter refuter\n. . x . x .\n. . . . . x"]);
}

#[test]
fn the_event_that_leaves_the_language_is_marked() {
    let text = "language \"(a b)*\"; fn main() { emit a; emit b; emit b; emit a; }";
    says(program(text), &["`emit b` on line 1, where only a may come:\na b b\n^"]);
}

#[test]
fn only_changes_that_say_something_are_suggested() {
    let text = "const N = 2; const OFF = 0; const ON = 1; var mode: 0..=1 = OFF;
        fn main() { refuter x: 0..=N; if mode == ON { return; } if mode == OFF { assert x < 2; } }";
    assert!(says(program(text), &[]).ends_with("This change lets prover win:\nset N to 1"));
}

#[test]
fn a_lasso_names_the_part_that_it_breaks_and_marks_where() {
    let board = rules(&["ask P", "grant R"], &["deny P"], "G !idle & G (ask -> F grant)");
    let parts = [
        "The play breaks `G (ask -> F grant)`",
        "ask (deny) for ever\n^^^\n",
        "then for ever:\n2. prover P → deny P",
    ];
    says(board, &parts);
}

#[test]
fn the_play_breaks_a_part_that_prover_cannot_meet() {
    let text = r#"var busy: [bool; 3] = false;
        ensure for i: 0..=2 "G ({busy[i]} -> F !{busy[i]})";
        fn main() { loop { refuter a: 0..=2, b: 0..=2; busy[a] = true; busy[b] = true;
            prover served: 0..=1; busy[served] = false; } }"#;
    says(program(text), &["`busy[2]` is true, and it stays true for ever", "◂ here"]);
}

#[test]
fn prover_has_a_rule_and_a_bound_for_each_wait() {
    let board = rules(&["ask P", "rest R"], &["deny P", "grant R"], "G (ask -> F grant)");
    says(board, &["P → grant R always", "`F grant` at most 1 move, until P → grant R"]);
    let board = rules(&["a P", "b P"], &["c R", "d R"], "G (a -> X c) & G (b -> X d)");
    says(board, &["P → c R if she owes `c`\nP → d R otherwise"]);
}

#[test]
fn a_program_that_must_end_has_something_that_falls() {
    let text = r#"ensure "F ended";
        fn halve(low: 0..=9, high: 0..=9) { if low < high {
            refuter middle: 0..=9 where low <= middle && middle < high;
            refuter { halve(low, middle); } or { halve(middle + 1, high); } } }
        fn main() { refuter left: 0..=9; while left > 1 { left -= 2; } for i in 0..2 { halve(0, 5); } }"#;
    let parts = ["in `main`, `left` falls", "nested call of `halve`, `high - low` falls"];
    assert_eq!(says(program(text), &parts).matches("falls").count(), 2);
}

#[test]
fn a_win_by_never_ending_is_said_first() {
    let first_line = |body: &str| {
        told(program(&format!("fn main() {{ {body} }}"))).lines().next().unwrap().to_owned()
    };
    let stall = "prover { while true { } } or { assert false; }";
    assert_eq!(first_line(stall), "Prover wins only by never ending.");
    assert_eq!(first_line("while true { }"), "Prover wins only by never ending.");
    assert_eq!(
        first_line(&format!("refuter {{ }} or {{ {stall} }}")),
        "Prover wins, but against some inputs only by never ending."
    );
    assert_eq!(first_line("refuter { main(); } or { }"), "Prover wins.");
}

#[test]
fn a_filling_comes_with_what_it_reads() {
    let text = "fn main() { refuter x: 0..=9; prover y: 0..=9; assert x + y == 9; }";
    says(program(text), &["line 1 let y: 0..=9 = 9 - x;", "Line 1 reads `x`", "`using"]);
}

#[test]
fn a_puzzle_gets_a_plan_that_ends() {
    let text = "var at: 0..=9 = 1; fn main() { while at != 6 { prover { } or { at *= 2; } or { at += 2; } } }";
    let line = explanation(program(text)).line.unwrap();
    assert!(
        line.moves.len() >= 2 && line.last.machine().unwrap().globals()[0].to_string() == "at = 6"
    );
    says(program(text), &["Her plan:\n1. prover", "Every run ends."]);
}

#[test]
fn a_blind_hole_is_refuted_by_the_input_that_breaks_a_table() {
    let text = "fn main() { refuter x: 0..=3; prover y: 0..=3 using (x / 2); assert x == y; }";
    says(
        program(text),
        &["Refuter wins, however", "`using (x / 2)` on line 1", "x = 1\n2. prover line 1 y = 0"],
    );
}
