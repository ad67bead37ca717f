//! Tests a conjecture on generated games, as a researcher might.
//!
//! Refuter cannot win a non-terminal before the round of its attractor level. The conjecture is that
//! if she wins at all, she has won by that level plus the number of the automaton's states.

use std::error::Error;

use cfgame::{Approximants, Budget, Game, Player, Verdict};
use fastrand::Rng;

const STATES: usize = 3;
const NON_TERMINALS: [&str; 3] = ["X", "Y", "Z"];
const LETTERS: [&str; 2] = ["a", "b"];

fn main() -> Result<(), Box<dyn Error>> {
    let budget = Budget::new().with_timeout(std::time::Duration::from_secs(60));
    for seed in 0..100_000 {
        let game = random_game(&mut Rng::with_seed(seed))?;
        let Some((_, Some(level))) = game.attractor_levels().next() else { continue };
        let Some(round) = winning_round(&game, &budget)? else { continue };
        if round > level + STATES as u32 {
            println!("False. Seed {seed} has attractor level {level} and winning round {round}:");
            println!("{}", game.to_ron());
            let counterexample = game.counterexample(&budget)?.ok_or("refuter should win")?;
            println!("Refuter wins with {}.", counterexample.word().join(" "));
            let verdict = game.certify(&budget)?.verify(&game, &budget)?;
            assert_eq!(verdict, Verdict::Holds(Player::Refuter));
            return Ok(());
        }
    }
    println!("It holds for every seed that was tried.");
    Ok(())
}

/// The first round in which refuter wins `X`.
fn winning_round(game: &Game, budget: &Budget) -> Result<Option<u32>, cfgame::Exhausted> {
    let mut approximants = Approximants::reduced(game);
    while approximants.step(budget)? {
        let round = approximants.last_round();
        if approximants.formula(round, "X").is_some_and(|formula| formula.meets_goal()) {
            return Ok(Some(round));
        }
    }
    Ok(None)
}

/// Two rules for each non-terminal, against a deterministic automaton with one rejecting state.
fn random_game(rng: &mut Rng) -> Result<Game, cfgame::BuildError> {
    let symbols = [&NON_TERMINALS[..], &LETTERS].concat();
    let mut game = Game::builder().start("X").initial("0");
    for name in NON_TERMINALS {
        let owner = if rng.bool() { Player::Refuter } else { Player::Prover };
        let rules = [(); 2].map(|()| {
            let form = (0..rng.usize(..=2)).map(|_| symbols[rng.usize(..symbols.len())]);
            form.collect::<Vec<_>>().join(" ")
        });
        game = game.non_terminal(owner, name, rules);
    }
    for state in 0..STATES {
        for letter in LETTERS {
            game = game.transition(state.to_string(), letter, rng.usize(..STATES).to_string());
        }
    }
    (0..STATES - 1).fold(game, |game, state| game.accepting(state.to_string())).build()
}
