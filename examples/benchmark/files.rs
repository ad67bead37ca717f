//! Inclusion between automata from other tools, imported as games.

use std::path::Path;

use crate::process::Cfgame;
use crate::{heading, row, time};

pub fn pairs(cfgame: &Cfgame, folder: &Path) -> anyhow::Result<()> {
    heading("Automata pairs", &["Pair", "Winner", "Solving", "Whole process", "Peak"]);
    let mut names = Vec::new();
    for entry in folder.read_dir()? {
        names.extend(
            entry?.file_name().to_string_lossy().strip_suffix("-lhs.mata").map(str::to_owned),
        );
    }
    names.sort();
    for name in names {
        let [lhs, rhs] =
            ["lhs", "rhs"].map(|side| format!("{}/{name}-{side}.mata", folder.display()));
        let game = cfgame.make("game.ron", &["import", "--grammar", &lhs, "--language", &rhs])?;
        let solved = cfgame.solve(&game, &[])?;
        if solved.is_decided {
            cfgame.certify(&game)?;
        }
        let (winner, peak) =
            (solved.winner.unwrap_or("not known".to_owned()), solved.process.peak_mib);
        row(&[
            name,
            winner,
            time(solved.seconds),
            time(solved.process.seconds),
            format!("{peak:.0} MiB"),
        ]);
    }
    Ok(())
}
