//! `auto` beside HorSat2, on the start of the same games.

use std::path::Path;

use anyhow::ensure;

use crate::engines::{FAMILIES, PAPER_ROWS, Tally, family_game, paper_game};
use crate::process::{Cfgame, Finished};
use crate::{heading, row, speed_up};

pub fn run(cfgame: &Cfgame, horsat2: &Path, quick: bool) -> anyhow::Result<()> {
    heading(
        "Beside HorSat2, the start alone",
        &["Family", "HorSat2", "`auto`", "Only HorSat2", "Speed-up"],
    );
    let (mut all_ratios, mut all_missed) = (Vec::new(), 0);
    for family in [&["paper"][..], &FAMILIES].concat() {
        let (mut theirs, mut ours, mut ratios, mut missed) =
            (Tally::default(), Tally::default(), Vec::new(), 0);
        let count = match (quick, family) {
            (true, _) => 3,
            (false, "paper") => 28,
            (false, _) => 10,
        };
        for seed in 0..count {
            let game = match family {
                "paper" => paper_game(cfgame, PAPER_ROWS[seed % PAPER_ROWS.len()], seed)?,
                _ => family_game(cfgame, family, seed)?,
            };
            let solved = cfgame.solve(&game, &[])?;
            let (answer, checked) = check(cfgame, horsat2, &game)?;
            ours.add_solved(&solved);
            theirs.add(answer.map(|(_, seconds)| seconds), checked.peak_mib);
            match (answer, solved.winner) {
                (Some((winner, seconds)), Some(own)) => {
                    ensure!(winner == own, "HorSat2 disagrees on {family}, seed {seed}");
                    ratios.push(seconds / solved.seconds);
                }
                (Some(_), None) => missed += 1,
                (None, _) => {}
            }
        }
        row(&[
            family.to_owned(),
            theirs.cell(),
            ours.cell(),
            missed.to_string(),
            speed_up(&ratios),
        ]);
        all_ratios.extend(ratios);
        all_missed += missed;
    }
    row(&["all", "", "", &all_missed.to_string(), &speed_up(&all_ratios)]);
    Ok(())
}

/// The winner, and the time that HorSat2 reports itself.
type Answer = (&'static str, f64);

/// Runs HorSat2 on the game's scheme.
pub fn check(
    cfgame: &Cfgame,
    horsat2: &Path,
    game: &str,
) -> anyhow::Result<(Option<Answer>, Finished)> {
    let scheme = cfgame.make("game.hrs", &["export", "scheme", game])?;
    let checked = cfgame.run_other(horsat2, &["-noce", &scheme], cfgame.limit)?;
    Ok((answer_in(&checked.output), checked))
}

fn answer_in(output: &str) -> Option<Answer> {
    let verdicts = [("is satisfied", "prover"), ("is NOT satisfied", "refuter")];
    let (_, winner) = verdicts.into_iter().find(|(phrase, _)| output.contains(phrase))?;
    let (seconds, _) = output.split_once("Elapsed Time: ")?.1.split_once("sec")?;
    Some((winner, seconds.parse().ok()?))
}
