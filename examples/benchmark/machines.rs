//! Games that simulate a machine with a tape of exponential length, as in the proof of hardness.

use anyhow::ensure;

use crate::engines::Tally;
use crate::process::Cfgame;
use crate::{heading, row};

/// Adds bits until some game is not decided.
pub fn run(cfgame: &Cfgame, quick: bool) -> anyhow::Result<()> {
    heading("Machines", &["Bits", "`auto`"]);
    for bits in 1..=if quick { 2 } else { 10 } {
        let mut tally = Tally::default();
        for seed in 0..if quick { 3 } else { 10 } {
            let (bits, seed) = (bits.to_string(), seed.to_string());
            let game = cfgame.make(
                "game.ron",
                &["generate", "--family", "machine", "--bits", &bits, "--seed", &seed],
            )?;
            let solved = cfgame.solve(&game, &[])?;
            if let Some(winner) = &solved.winner {
                let is_right =
                    std::fs::read_to_string(&game)?.contains(&format!("so {winner} wins"));
                ensure!(
                    is_right,
                    "the winner of the machine of {bits} bits with seed {seed} is wrong"
                );
            }
            tally.add_solved(&solved);
        }
        row(&[bits.to_string(), tally.cell()]);
        if !tally.is_complete() {
            break;
        }
    }
    Ok(())
}
