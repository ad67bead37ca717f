//! Model checking beside Spin, on Peterson's filter lock under every schedule.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, ensure};

use crate::process::{Cfgame, Finished};
use crate::{heading, row, time};

const PROGRAM: &str = "
    const N = 3;
    enum Phase { Announce, GiveWay, Wait, Critical }
    var phase: [Phase; N] = Announce;
    var goal: [0..=N; N] = 1;
    var rival: [0..=N; N] = 0;
    var level: [0..=N; N] = 0;
    var victim: [0..=N - 1; N] = 0;
    var inside: 0..=N = 0;
    fn advance(p: 0..=N - 1) {
        if phase[p] == Announce { level[p] = goal[p]; phase[p] = GiveWay; }
        else if phase[p] == GiveWay { victim[goal[p]] = p; phase[p] = Wait; }
        else if phase[p] == Critical { inside -= 1; level[p] = 0; goal[p] = 1; phase[p] = Announce; }
        else if rival[p] == N || victim[goal[p]] != p {
            rival[p] = 0;
            if goal[p] == N - 1 { phase[p] = Critical; inside += 1; } else { goal[p] += 1; phase[p] = Announce; }
        } else if rival[p] == p || level[rival[p]] < goal[p] { rival[p] += 1; }
    }
    fn main() { loop { refuter p: 0..=N - 1; advance(p); assert inside <= 1; } }";

/// The same states. One process makes every step, so that Spin stores no counters of its own.
fn promela(processes: usize) -> String {
    let steps =
        String::from_iter((0..processes).map(|p| format!(":: d_step {{ advance({p}) }}\n")));
    format!(
        "#define N {processes}
        byte phase[N]; byte goal[N] = 1; byte rival[N]; byte level[N]; byte victim[N]; byte inside;
        inline advance(p) {{
            if
            :: phase[p] == 0 -> level[p] = goal[p]; phase[p] = 1
            :: phase[p] == 1 -> victim[goal[p]] = p; phase[p] = 2
            :: phase[p] == 3 -> inside--; level[p] = 0; goal[p] = 1; phase[p] = 0
            :: phase[p] == 2 ->
                if
                :: rival[p] == N || victim[goal[p]] != p ->
                    rival[p] = 0;
                    if :: goal[p] == N - 1 -> phase[p] = 3; inside++ :: else -> goal[p]++; phase[p] = 0 fi
                :: else -> if :: rival[p] == p || level[rival[p]] < goal[p] -> rival[p]++ :: else -> skip fi
                fi
            fi;
            assert(inside <= 1)
        }}
        active proctype scheduler() {{ do\n{steps}od }}\n"
    )
}

/// The search alone, without compiling Spin's verifier, and the number of states that it stored.
fn by_spin(
    cfgame: &Cfgame,
    spin: &Path,
    processes: usize,
    depth: &str,
) -> anyhow::Result<(Finished, String)> {
    fs::write(cfgame.path("filter.pml"), promela(processes))?;
    let compiler = ["-O2", "-w", "-DSAFETY", "-DNOREDUCE", "-o", "pan", "pan.c"];
    for (program, args) in [(spin, &["-a", "filter.pml"][..]), (Path::new("cc"), &compiler)] {
        let done = Command::new(program).args(args).current_dir(cfgame.path("")).output()?;
        ensure!(done.status.success(), "{} failed on the filter lock", program.display());
    }
    let search =
        cfgame.run_other(cfgame.path("pan").as_ref(), &[depth], Duration::from_secs(600))?;
    let is_complete =
        search.output.contains("errors: 0") && !search.output.contains("depth too small");
    ensure!(is_complete, "Spin did not prove the lock: {}", search.output);
    let stored = search.output.lines().find_map(|line| line.strip_suffix(" states, stored"));
    let states = stored.context("Spin counted no states")?.trim().to_owned();
    Ok((search, states))
}

pub fn run(cfgame: &Cfgame, spin: &Path, quick: bool) -> anyhow::Result<()> {
    let columns = [
        "Processes",
        "States",
        "Spin",
        "cfgame",
        "Speed-up",
        "In processor time",
        "Share of the memory",
    ];
    heading("The filter lock", &columns);
    fs::write(cfgame.path("filter.cfp"), PROGRAM)?;
    // Spin allocates its whole stack, so each gets little more than it needs.
    for (processes, depth) in
        [(4, "-m20000"), (5, "-m700000")].into_iter().take(if quick { 1 } else { 2 })
    {
        let (theirs, states) = by_spin(cfgame, spin, processes, depth)?;
        let ours = cfgame.solve(
            &cfgame.path("filter.cfp"),
            &["--set", &format!("N={processes}"), "--timeout", "120"],
        )?;
        ensure!(ours.winner.as_deref() == Some("prover"), "cfgame did not prove the lock");
        let cell = |it: &Finished| {
            format!("{} ({}) · {:.0} MiB", time(it.seconds), time(it.cpu_seconds), it.peak_mib)
        };
        row(&[
            processes.to_string(),
            states,
            cell(&theirs),
            cell(&ours.process),
            format!("{:.1}×", theirs.seconds / ours.process.seconds),
            format!("{:.1}×", theirs.cpu_seconds / ours.process.cpu_seconds),
            format!("{:.2}", ours.process.peak_mib / theirs.peak_mib),
        ]);
    }
    Ok(())
}
