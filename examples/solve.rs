//! Solves the game file named on the command line, or a bundled game, within a budget.

use std::time::Duration;

use cfgame::{Budget, Game, ReadError, Solver};

fn main() -> Result<(), ReadError> {
    let game = match std::env::args_os().nth(1) {
        Some(path) => Game::from_file(path)?,
        None => Game::bundled("locks").expect("it is bundled"),
    };
    let budget = Budget::new().with_timeout(Duration::from_secs(10));
    let solution = Solver::new(&game).every_non_terminal().solve(&budget);
    for (name, winner) in solution.non_terminals() {
        match winner {
            Some(winner) => println!("{name}: {winner}"),
            None => println!("{name}: not known"),
        }
    }
    Ok(())
}
