//! Filling blind holes by hand.

use super::programs::debugging;
use super::*;

const PARITY: &str = "fn main() {
    refuter secret: 0..=3;
    let odd = secret % 2;
    prover guess: 0..=1 using (odd);
    assert (secret + guess) % 2 == 1;
}";

#[test]
fn a_table_is_filled_entry_by_entry_and_refuter_breaks_a_wrong_one() {
    let (_folder, mut user) = debugging(PARITY, LARGE);
    user.sees("odd = 0  ◂ guess = 0 ▸").sees("odd = 1  open");
    user.press("Enter").sees("Refuter breaks this filling").sees("1. ○ secret = 0");
    user.press("u → Enter").sees("odd = 0  guess = 1").misses("breaks this");
    user.press("Enter").sees("The filling holds on every input.");
}

#[test]
fn an_expression_may_read_only_the_using_list_and_is_saved_with_the_play() {
    let (folder, mut user) = debugging(PARITY, SMALL);
    user.press("=").enter("1 - secret % 2").sees("cannot see `secret`");
    user.enter("1 -").sees("Fill the hole with: 1 -").enter("odd").sees("Refuter breaks");
    let play = folder.path().join("a.play.ron");
    user.press("=").enter("1 - odd").sees("1 edit").press("Ctrl-s").enter(play.to_str().unwrap());
    User::new(game(&play), LARGE).sees("always  1 - odd").sees("holds on every input");
}

#[test]
fn a_hole_among_blocks_is_filled_too() {
    let text = r#"fn main() { refuter b: bool; prover using () "keep" { } or "flip" { b = !b; } assert b; }"#;
    let (_folder, mut user) = debugging(text, LARGE);
    user.press("→ Enter").sees("always  flip").sees("1. ○ b = true");
    user.press("=").enter("1").sees("1. ○ b = false").sees("2. □ keep").misses("another block");
    user.press("Tab Enter").sees("refuter has won");
}
