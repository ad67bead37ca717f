//! Trees, Region and Rounds of programs, and of games with `ensure`.

use super::programs::debugging;
use super::*;
use crate::game::Player;

/// Whoever takes the last stone wins, so refuter loses exactly where three divides their number.
const STONES: &str = "var stones: 0..=7 = 7;
fn main() {
    loop {
        refuter take: 1..=2 where take <= stones;
        stones -= take;
        prover back: 1..=2 where back <= stones;
        stones -= back;
    }
}";

const FAIR: &str = r#"Game(start: "X", refuter: {"X": ["ask Y", "rest X"]},
    prover: {"Y": ["wait Y", "give X", "quit Z"], "Z": ["ask Z"]},
    ensure: Ltl("G F ask -> G F give"))"#;

#[test]
fn a_node_of_the_tree_of_plays_is_shown_on_the_board_and_can_be_gone_to() {
    let (_folder, mut user) = debugging(STONES, LARGE);
    user.press("t").sees("○ take = 1  ○ refuter wins").sees("○ take = 2  □ prover wins");
    user.press("↓").sees("stones = 6 (was 7)").press("Enter").sees("1.  ○ take = 1");
}

#[test]
fn the_region_lists_who_wins_at_each_choice() {
    let (_folder, mut user) = debugging(STONES, LARGE);
    user.press("W").sees("▸ at main:4").sees("○ refuter wins 4").sees("□ prover wins 1");
    assert_eq!(user.reads(Pane::Board), "stones = 3");
    user.press("→").sees("▸ at main:6");
    assert_eq!(user.reads(Pane::Board), "stones = 6");
}

#[test]
fn fairness_nests_three_fixed_points() {
    let mut user = User::new(inline(FAIR), LARGE);
    user.press("r").sees("νZ. μY. νX.").sees("│ │ X 1").sees("with this one: prover wins");
}

#[test]
fn the_last_round_is_the_region_that_the_solver_finds() {
    let goals = ["G F give", "F G ask", "G (ask -> F give)", "G F ask -> G F wait & F G !give"];
    let mut winners = Vec::new();
    for goal in goals.into_iter().chain(["G F ask -> G F give"]) {
        let mut user = User::new(inline(&FAIR.replace("G F ask -> G F give", goal)), SMALL);
        let explorer = user.press("r").app.explorer.as_ref().unwrap();
        let (positions, found) = explorer.state.fixed_points(&explorer.session).unwrap();
        assert!(positions.is_complete);
        for (at, reached) in positions.all.iter().enumerate() {
            let winner = reached.verdict.as_ref().unwrap().winner;
            let is_inside = found.region().unwrap().contains(at);
            assert_eq!(is_inside, winner == Player::Prover, "{goal}: {}", reached.turn.summary());
            winners.push(winner);
        }
    }
    assert!(winners.contains(&Player::Prover) && winners.contains(&Player::Refuter));
}
