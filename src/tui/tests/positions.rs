//! Trees, Region and Rounds of programs, and of games with `ensure`.

use super::programs::debugging;
use super::*;
use crate::game::Player;
use crate::open::bundled;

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
    let mut compared = 0;
    for start in bundled::names().map(game).chain([inline(FAIR)]) {
        let mut user = User::new(start, SMALL);
        if user.app.explorer.as_ref().unwrap().session.board().arena().is_none() {
            continue;
        }
        let explorer = user.press("r").app.explorer.as_ref().unwrap();
        let (positions, found) = explorer.state.fixed_points(&explorer.session).unwrap();
        let is_decided = positions.all.iter().all(|it| it.verdict.is_some());
        let Some(region) = found.region().filter(|_| is_decided) else { continue };
        for (at, reached) in positions.all.iter().enumerate() {
            let is_provers = reached.verdict.as_ref().unwrap().winner == Player::Prover;
            assert_eq!(region.contains(at), is_provers, "{}", reached.turn.summary());
        }
        compared += 1;
    }
    assert!(compared >= 5, "only {compared} regions were compared");
}
