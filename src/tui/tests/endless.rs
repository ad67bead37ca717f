//! What prover owes, and the loops that decide endless plays.

use super::programs::debugging;
use super::*;

const NESTING: &str = r#"const LATE = true;
ensure "G (call -> F answer)";
fn handle() {
    emit call;
    if !LATE { emit answer; }
    refuter "return" { } or "nest" { handle(); }
    emit answer;
}
fn main() { handle(); }
"#;

const DELAY: &str = r#"ensure "G (call -> F answer)";
fn main() {
    loop {
        emit call;
        refuter a: bool;
        refuter b: bool;
        prover "answer" { emit answer; } or "ignore" { }
        refuter c: bool;
    }
}
"#;

#[test]
fn a_refuted_goal_opens_with_its_lasso_and_the_part_that_breaks() {
    let (_folder, mut user) = debugging(NESTING, LARGE);
    assert!(user.reads(Pane::Goal).contains("G (call -> F answer) owes F answer trace call"));
    user.sees("╭▸ 1. ○ nest").sees("╰─ for ever, 1 call deeper each time: ○ refuter wins");
    let moves = user.reads(Pane::Moves);
    assert!(moves.contains("That breaks G (call -> F answer)"), "{moves}");
    user.sees("4 ↻").misses("7 ↻").press("g").misses("for ever").misses("↻");
}

#[test]
fn a_loop_that_is_played_is_drawn_with_its_winner_in_history_and_for_an_audience() {
    for (late, winner) in [("true", "○ refuter wins"), ("false", "□ prover wins")] {
        let (_folder, mut user) = debugging(&NESTING.replace("true", late), LARGE);
        for keys in ["2 2", "P"] {
            let history = user.press(keys).reads(Pane::History);
            let expected = format!("╭▸ 2. ○ nest ╰─ for ever, 1 call deeper each time: {winner}");
            assert!(history.ends_with(&expected), "{history}");
        }
    }
}

#[test]
fn the_moves_until_prover_pays_count_down() {
    let (_folder, mut user) = debugging(DELAY, SMALL);
    for left in ["3 moves", "2 moves", "1 move"] {
        user.sees(&format!("F answer within {left}")).press("1");
    }
    user.sees("nothing beyond that").press("← v").sees("F answer").misses("within");
}

#[test]
fn a_loop_without_a_choice_is_marked_in_the_source() {
    let text = "ensure \"F ended\";\nfn main() {\nrefuter n: 0..=1;\nwhile n == 1 {\nn = 1;\n}\n}";
    let (_folder, mut user) = debugging(text, LARGE);
    user.sees("4 ↻").sees("5 ↻").sees("That breaks F ended").press("2").sees("refuter has won");
}
