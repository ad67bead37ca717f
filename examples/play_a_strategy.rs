//! Lets the finite-memory refuter find the bug in a program, against a prover who always picks
//! her last rule.

use cfgame::{Budget, Game, Play, Player, StrategyKind};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let game = Game::bundled("locks-bug").expect("it is bundled");
    let (mut play, budget) = (Play::new(&game, StrategyKind::FiniteMemory), Budget::new());
    while let Some(turn) = play.turn() {
        println!("{}", play.form().join(" "));
        if turn == Player::Prover {
            play.make_move(play.moves().len() - 1)?;
        } else if let Some(made) = play.strategy_move(&budget)? {
            println!("    {}", made.reason);
        }
    }
    println!("{}\n{} wins", play.form().join(" "), play.winner(&budget)?);
    Ok(())
}
