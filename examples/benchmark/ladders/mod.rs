//! Structured games at growing sizes, beside HorSat2.

mod families;
mod writer;

use std::path::Path;

use anyhow::ensure;

use crate::process::{Cfgame, Solved};
use crate::{heading, peer, row, time};
use families::{LADDERS, Ladder};

/// Each ladder is climbed until a size takes longer than the limit, reading included.
pub fn run(cfgame: &Cfgame, horsat2: Option<&Path>, quick: bool) -> anyhow::Result<()> {
    let columns = [
        "Ladder",
        "Size",
        "HorSat2",
        "`solve`",
        "Solving alone",
        "First move",
        "`certify`",
        "`verify`",
    ];
    heading("Ladders: whole processes", &columns);
    let reached: Vec<_> = LADDERS
        .iter()
        .map(|ladder| climb(cfgame, ladder, horsat2, quick))
        .collect::<Result<_, _>>()?;
    heading("Ladders: the largest size decided", &["Ladder", "HorSat2", "`auto`", "Largest tried"]);
    for (ladder, sizes) in LADDERS.iter().zip(reached) {
        let [theirs, ours] =
            sizes.map(|size| size.map_or("–".to_owned(), |size| size.to_string()));
        row(&[
            ladder.name,
            &theirs,
            &ours,
            &sizes_of(ladder, quick).last().unwrap_or(&0).to_string(),
        ]);
    }
    Ok(())
}

fn sizes_of(ladder: &Ladder, quick: bool) -> &[usize] {
    &ladder.sizes[..ladder.sizes.len() - if quick { 3 } else { 0 }]
}

/// Prints a row for each size, and returns the largest that HorSat2 and that `auto` decide.
fn climb(
    cfgame: &Cfgame,
    ladder: &Ladder,
    mut horsat2: Option<&Path>,
    quick: bool,
) -> anyhow::Result<[Option<usize>; 2]> {
    let (game, mut reached) = (cfgame.path("game.ron"), [None; 2]);
    for &size in sizes_of(ladder, quick) {
        let winner = (ladder.write)(&game, size)?;
        let mut cells = vec![ladder.name.to_owned(), size.to_string(), "–".to_owned()];
        if let Some(binary) = horsat2.take() {
            let (answer, process) = peer::check(cfgame, binary, &game)?;
            if let Some((theirs, _)) = answer {
                ensure!(theirs == winner, "HorSat2 disagrees on {} {size}", ladder.name);
                (reached[0], horsat2, cells[2]) = (Some(size), Some(binary), process.cell());
            }
        }
        let solved = cfgame.solve(&game, &[])?;
        let is_right = solved.winner.as_ref().is_none_or(|own| own == winner);
        ensure!(is_right, "the winner of {} {size} is wrong", ladder.name);
        if !solved.is_decided || solved.process.seconds > cfgame.limit.as_secs_f64() {
            cells.resize(8, "–".to_owned());
            row(&cells);
            break;
        }
        cells.extend(costs(cfgame, &game, &solved)?);
        row(&cells);
        reached[1] = Some(size);
    }
    Ok(reached)
}

fn costs(cfgame: &Cfgame, game: &str, solved: &Solved) -> anyhow::Result<[String; 5]> {
    // The strategy takes the side that moves first, which in every ladder is refuter.
    let moved = cfgame.run(&["play", game, "--as", "prover", "--max-moves", "1", "--json"])?;
    ensure!(moved.status == Some(0), "the strategy makes no move");
    let [written, verified] = cfgame.certify(game)?.map(time);
    Ok([solved.process.cell(), time(solved.seconds), time(moved.seconds), written, verified])
}
