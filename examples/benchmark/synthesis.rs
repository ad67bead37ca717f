//! `synthesize` beside `solve`, on programs whose filling is small.

use anyhow::ensure;

use crate::process::Cfgame;
use crate::{heading, row, time};

/// Within this many times `solve`, or this many seconds, it keeps pace.
const PACE: (f64, f64) = (20.0, 1.0);

const NESTING: &str = "
    const DEPTH = 1000;
    var held: 0..=DEPTH = 0;
    fn nest() {
        held = held + 1;
        if held < DEPTH { refuter { } or { nest(); } }
        prover { } or { held = held - 1; }
    }
    fn main() { nest(); assert held == 0; }";

const ARRAY: &str = "
    var seen: [bool; 20000] = false;
    fn main() {
        refuter at: 0..=19999;
        seen[at] = true;
        prover parity: 0..=1;
        assert parity == at % 2 && seen[at];
    }";

const HALVING: &str = "
    const N = 255;
    const PROBES = 8;
    fn main() {
        refuter secret: 0..=N;
        let low: 0..=N = 0;
        let high: 0..=N = N;
        let left: 0..=PROBES = PROBES;
        while low < high {
            left = left - 1;
            prover probe: 0..=N using (low, high) where low <= probe && probe < high;
            if secret <= probe { high = probe; } else { low = probe + 1; }
        }
    }";

const BACKLOG: &str = "
    var waiting: 0..=10000 = 0;
    fn job() {
        refuter arrived: 0..=2;
        waiting = waiting + arrived;
        prover served: 0..=2 where served <= waiting;
        waiting = waiting - served;
        refuter { } or { job(); job(); }
    }
    fn main() { job(); }";

pub fn run(cfgame: &Cfgame) -> anyhow::Result<()> {
    heading("Synthesis", &["Program", "`solve`", "`synthesize`", "Ratio", "Peak", "Keeps pace"]);
    let echo =
        "refuter { x = 1; } or { x = 2; }\nprover { assert x == 1; } or { assert x == 2; }\n";
    let programs = [
        ("a constant, 1,000 calls deep", NESTING.to_owned()),
        ("a constant, 10,000 calls deep", NESTING.replace("1000", "10000")),
        ("2,000 holes", format!("var x: 0..=3 = 0;\nfn main() {{\n{}}}", echo.repeat(2_000))),
        ("one hole beside 20,000 cells", ARRAY.to_owned()),
        ("recursive backlog, 10,000 levels", BACKLOG.to_owned()),
        ("blind search among 256", HALVING.to_owned()),
    ];
    let path = cfgame.path("program.cfp");
    for (title, text) in programs {
        std::fs::write(&path, text)?;
        let solved = cfgame.solve(&path, &["--timeout", "60"])?.process;
        let filled = cfgame.run(&["synthesize", &path, "--timeout", "60"])?;
        ensure!(filled.status == Some(0), "{title} was not filled");
        let ratio = filled.cpu_seconds / solved.cpu_seconds;
        let keeps_pace = ratio <= PACE.0 || filled.cpu_seconds <= PACE.1;
        row(&[
            title.to_owned(),
            time(solved.cpu_seconds),
            time(filled.cpu_seconds),
            format!("{ratio:.1}"),
            format!("{:.0} MiB", filled.peak_mib),
            if keeps_pace { "yes" } else { "no" }.to_owned(),
        ]);
    }
    Ok(())
}
