//! Compiled games against the direct interpreter.

use super::interpreter::{Halt, Run, refuters_distance};
use super::sketch::Sketch;
use super::{compiled, winner};
use crate::budget::Budget;
use crate::game::{Game, Player};
use crate::program::tests::lockstep::Turn;
use crate::program::{Edit, Machine, Status};

#[test]
fn a_compiled_game_has_the_interpreters_winner() {
    let mut wins = [0, 0];
    for seed in 0..400 {
        let sketch = Sketch::new(seed);
        let Some(distance) = refuters_distance(&sketch) else { continue };
        let is_refuted = winner(&compiled(&sketch.text())) == Player::Refuter;
        assert_eq!(is_refuted, distance.is_some(), "seed {seed}:\n{}", sketch.text());
        wins[usize::from(is_refuted)] += 1;
    }
    assert!(wins.iter().all(|&count| count > 80), "{wins:?}");
}

#[test]
fn a_play_offers_the_interpreters_options_in_the_machine_and_in_the_game() {
    let (budget, mut choices) = (Budget::new(), 0);
    for seed in 1000..1400 {
        let (sketch, mut rng) = (Sketch::new(seed), fastrand::Rng::with_seed(seed));
        let game = compiled(&sketch.text());
        let (mut run, mut turn) = (Run::start(&sketch), Turn::start(&game, &budget).unwrap());
        for _ in 0..30 {
            match (run.advance(&sketch), turn.machine().status()) {
                (Halt::Choice(is_provers, mut options), Status::Choice(choice)) => {
                    assert_eq!(is_provers, choice.player == Player::Prover, "seed {seed}");
                    assert_eq!(
                        [choice.options.len(), turn.edges(&game).len()],
                        [options.len(); 2],
                        "seed {seed}"
                    );
                    let globals = turn.machine().globals().into_iter().flat_map(|it| it.values);
                    assert_eq!(
                        Vec::from_iter(globals.map(|it| it.raw())),
                        run.globals,
                        "seed {seed}"
                    );
                    let option = rng.usize(..options.len());
                    (run, turn) =
                        (options.swap_remove(option), turn.after(&game, option, &budget).unwrap());
                    choices += 1;
                    continue;
                }
                (Halt::End(is_provers), Status::Ended(end)) => {
                    let winner = if is_provers { Player::Prover } else { Player::Refuter };
                    assert_eq!((end.winner(), end.is_endless()), (winner, false), "seed {seed}");
                    assert_eq!(game.winner_at(turn.position().states()), winner, "seed {seed}");
                }
                (Halt::Endless, Status::Ended(end)) => assert!(end.is_endless(), "seed {seed}"),
                (Halt::TooDeep, _) => {}
                differing => panic!("seed {seed}: {differing:?}"),
            }
            break;
        }
    }
    assert!(choices > 500, "{choices}");
}

#[test]
fn an_exported_game_reads_back_and_is_the_same_each_time() {
    for seed in 2000..2040 {
        let text = Sketch::new(seed).text();
        let (game, again) = (compiled(&text), compiled(&text));
        assert_eq!(game.to_ron(), again.to_ron(), "seed {seed}");
        assert_eq!(winner(&Game::from_ron(&game.to_ron()).unwrap()), winner(&game), "seed {seed}");
    }
}

#[test]
fn an_edit_keeps_the_lines_and_leaves_a_program() {
    for seed in 3000..3025 {
        let game = compiled(&Sketch::new(seed).text());
        let program = game.program().unwrap();
        let edits = program.possible_edits();
        for edits in edits.chunks(5).chain([&edits[..]]) {
            let text = program.edited_text(edits);
            assert_eq!(text.lines().count(), program.text().lines().count(), "seed {seed}");
            compiled(&text);
        }
        let fixes: Vec<_> = edits.into_iter().filter(|it| matches!(it, Edit::Fix(..))).collect();
        let fixed = program.edited(&fixes, &Budget::new()).unwrap();
        let mut machine = Machine::start(fixed.program().unwrap());
        for _ in 0..200 {
            assert!(machine.choice().is_none_or(|it| it.player == Player::Refuter), "seed {seed}");
            if machine.choice().is_some() { machine.choose(0) } else { machine.step() }
        }
    }
}
