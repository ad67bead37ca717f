//! Endless plays, judged by what the formula means on their letters.

use super::programs::{played, start};
use crate::analysis::{Analysis, LineEnd};
use crate::board::{Loop, RulesBoard, Turn};
use crate::budget::Budget;
use crate::game::ensure::{Event, Moment};
use crate::game::{Game, Player};
use crate::generate::goal::random_goals;
use crate::generate::random::tiny;
use crate::omega::Lasso;
use crate::strategy::StrategyKind;

/// Who wins the play that ends at `last`, or else repeats its last `moves` for ever.
fn judged(last: &Turn, moves: usize) -> Player {
    let ((game, position), first) = (last.form().unwrap(), last.earlier().nth(moves.max(1) - 1));
    let stem = first.filter(|_| moves > 0).map_or(position.prefix().len(), |it| it.0.word().len());
    let letters = position.prefix_word().into_iter().map(|it| Moment::from(Event::Letter(it)));
    let mut trace = Vec::from_iter(letters);
    let silence = if moves == 0 { Event::Ended } else { Event::Idle };
    trace.extend((trace.len() == stem).then(|| silence.into()));
    let lasso = Lasso { stem: &trace[..stem], cycle: &trace[stem..] };
    let breach = lasso.breach(game.ensure.as_ref().unwrap(), &mut Budget::new().meter()).unwrap();
    position
        .outcome(game)
        .filter(|_| breach.is_none())
        .or(breach.map(|_| Player::Refuter))
        .unwrap_or(Player::Prover)
}

fn games() -> impl Iterator<Item = (u64, Analysis, Turn)> {
    (0..80).map(|seed| {
        let game = tiny(seed);
        let goal = &random_goals(&game, 1, seed)[0];
        let board = RulesBoard::of(game.with_ensure(goal).unwrap());
        (seed, Analysis::new(board.clone()), board.start(&Budget::new()).unwrap())
    })
}

#[test]
fn the_best_line_is_a_play_that_its_winner_wins() {
    let mut loops = [0, 0];
    for (seed, mut analysis, start) in games() {
        let line = analysis.best_line(&start, 400, &Budget::new()).unwrap();
        let moves = match line.end {
            LineEnd::Over => 0,
            LineEnd::Loop(closed) => closed.moves,
            LineEnd::Cut => panic!("seed {seed}: no loop is closed"),
        };
        let mut again = line.last.clone();
        for (turn, option) in line.moves[line.moves.len() - moves..].iter().cycle().take(3 * moves)
        {
            assert_eq!(again.place(), turn.place(), "seed {seed}");
            again = again.after(*option, &Budget::new()).unwrap();
        }
        assert_eq!(
            [judged(&line.last, moves), judged(&again, moves)],
            [line.winner; 2],
            "seed {seed}"
        );
        loops[line.winner as usize] += usize::from(moves > 0);
    }
    assert!(loops.iter().all(|&count| count > 3), "{loops:?}");
}

#[test]
fn every_strategy_wins_the_endless_play_against_a_habit() {
    let mut endless = 0;
    for (seed, mut analysis, start) in games() {
        let winner = analysis.winner(&start, &Budget::new()).unwrap();
        for (kind, habit) in StrategyKind::ALL.into_iter().zip(0..) {
            let habit = |turn: &Turn| {
                Some(
                    (turn.place().bytes().map(usize::from).sum::<usize>() + habit)
                        % turn.option_count(),
                )
            };
            let last = played(&mut analysis, (kind, 120), start.clone(), habit);
            let made = Vec::from_iter(last.earlier().take(80).map(|(it, rule)| it.label(rule)));
            let period = (1..=20)
                .find(|&period| made.iter().zip(made.iter().skip(period)).all(|(a, b)| a == b));
            let Some(moves) = last.outcome().map(|_| 0).or(period) else { continue };
            assert_eq!(judged(&last, moves), winner, "seed {seed}, {kind}");
            endless += usize::from(moves > 0);
        }
    }
    assert!(endless > 30, "{endless}");
}

#[test]
fn a_prover_who_must_starve_one_client_serves_the_others_in_turn() {
    let (mut analysis, first) = start(
        r#"var waiting: [bool; 3] = false;
        ensure for i: 0..=2 "G ({waiting[i]} -> F !{waiting[i]})";
        fn main() { while true { waiting = true; prover served: 0..=1; waiting[served] = false; } }"#,
    );
    let line = analysis.best_line(&first, 60, &Budget::new()).unwrap();
    let LineEnd::Loop(Loop { moves: 2, winner: Player::Refuter, .. }) = line.end else {
        panic!("{:?}", line.end)
    };
    assert_eq!(line.moves.iter().rev().take(2).map(|it| it.1).sum::<usize>(), 1);
}

fn loop_after(turn: &Turn, options: &[usize]) -> Option<Loop> {
    let after = |turn: Turn, &option| turn.after(option, &Budget::new()).unwrap();
    options.iter().fold(turn.clone(), after).closed_loop(&Budget::new()).unwrap()
}

#[test]
fn a_loop_may_grow_the_stack_but_not_use_it_up() {
    let text = r#"Game(start: "X X", refuter: {"X": ["", "X a"]}, language: Regex("a*"))"#;
    let form = RulesBoard::of(Game::from_ron(text).unwrap()).start(&Budget::new()).unwrap();
    let (_, calls) = start(
        "ensure \"F ended\"; fn pick() -> bool { refuter deeper: bool; return deeper; }
        fn main() { let deeper: bool = pick(); if deeper { main(); emit back; main(); } }",
    );
    let growing = |winner| Some(Loop { moves: 1, growth: 1, winner });
    assert_eq!([loop_after(&form, &[0]), loop_after(&form, &[1])], [None, growing(Player::Prover)]);
    assert_eq!(loop_after(&calls, &[1, 1]), growing(Player::Refuter));
    assert_eq!(loop_after(&calls, &[1, 1, 0, 0]).map(|it| it.moves), Some(4));
}
