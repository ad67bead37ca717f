//! Builds a game in code and prints it as a game file.

use cfgame::{BuildError, Game};

fn main() -> Result<(), BuildError> {
    let game = Game::builder()
        .title("Echo")
        .start("Call Answer")
        .refuter("Call", ["ping", "pong"])
        .prover("Answer", ["ping", "pong"])
        .regex("ping ping | pong pong")
        .build()?;
    print!("{}", game.to_ron());
    Ok(())
}
