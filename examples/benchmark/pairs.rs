//! Inclusion between automata from other tools, imported as games, beside Mata.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, ensure};

use crate::engines::Tally;
use crate::process::Cfgame;
use crate::{heading, median, row, speed_up};

/// Many pairs take microseconds, so each solver's time is the median of this many runs.
const REPEATS: usize = 3;
/// The limit is on solving alone, so Mata's process gets this much more.
const TIME_TO_READ: Duration = Duration::from_secs(10);

/// The pairs with one verdict.
#[derive(Default)]
struct Group {
    theirs: Tally,
    ours: Tally,
    ratios: Vec<f64>,
}

/// `mata` is a program that prints `true SECONDS` or `false SECONDS` for two files.
pub fn run(cfgame: &Cfgame, folder: &Path, mata: Option<&Path>, quick: bool) -> anyhow::Result<()> {
    let mut names = Vec::new();
    for entry in folder.read_dir().with_context(|| format!("cannot read {}", folder.display()))? {
        names.extend(
            entry?.file_name().to_string_lossy().strip_suffix("-lhs.mata").map(str::to_owned),
        );
    }
    names.sort();
    let mut groups: [Group; 3] = Default::default();
    for name in names.iter().step_by(if quick { names.len().div_ceil(8).max(1) } else { 1 }) {
        let [lhs, rhs] =
            ["lhs", "rhs"].map(|side| format!("{}/{name}-{side}.mata", folder.display()));
        let game = cfgame.make("game.ron", &["import", "--grammar", &lhs, "--language", &rhs])?;
        let mut runs: Vec<_> =
            (0..REPEATS).map(|_| cfgame.solve(&game, &[])).collect::<Result<_, _>>()?;
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let solved = &runs[REPEATS / 2];
        let holds = solved.winner.as_ref().map(|winner| winner == "prover");
        let group = &mut groups[holds.map_or(2, |holds| usize::from(!holds))];
        group.ours.add_solved(solved);
        if solved.is_decided {
            cfgame.certify(&game).with_context(|| name.clone())?;
        }
        if let Some(mata) = mata {
            let (seconds, peak_mib) =
                time_of(cfgame, mata, [&lhs, &rhs], holds).with_context(|| name.clone())?;
            group.theirs.add(seconds, peak_mib);
            group
                .ratios
                .extend(seconds.filter(|_| solved.is_decided).map(|it| it / solved.seconds));
        }
    }
    heading("Automata pairs, solving alone", &["Inclusion", "Mata", "`auto`", "Speed-up"]);
    for (verdict, group) in ["holds", "fails", "is not known"].into_iter().zip(groups) {
        if !group.ours.is_empty() {
            let theirs = if mata.is_some() { group.theirs.cell() } else { "–".to_owned() };
            row(&[verdict, &theirs, &group.ours.cell(), &speed_up(&group.ratios)]);
        }
    }
    Ok(())
}

/// The time that Mata reports, unless it is over the limit, and its peak memory.
fn time_of(
    cfgame: &Cfgame,
    mata: &Path,
    files: [&str; 2],
    holds: Option<bool>,
) -> anyhow::Result<(Option<f64>, f64)> {
    let (mut times, mut peak_mib) = (Vec::new(), 0.0);
    for _ in 0..REPEATS {
        let finished = cfgame.run_other(mata, &files, cfgame.limit + TIME_TO_READ)?;
        peak_mib = finished.peak_mib;
        if finished.status.is_none() {
            return Ok((None, peak_mib));
        }
        let words = finished.output.trim().split_once(' ');
        let answer =
            words.and_then(|(verdict, time)| verdict.parse::<bool>().ok().zip(time.parse().ok()));
        let (theirs, seconds) =
            answer.context("Mata's program must print `true SECONDS` or `false SECONDS`")?;
        ensure!(holds.is_none_or(|holds| holds == theirs), "Mata disagrees");
        times.push(seconds);
    }
    Ok((median(times).filter(|&seconds| seconds <= cfgame.limit.as_secs_f64()), peak_mib))
}
