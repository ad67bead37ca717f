//! Programs: the bundled ones, large ones, and how the cost grows with the reachable positions.

use anyhow::{Context, ensure};
use serde_json::Value;

use crate::process::{Cfgame, Solved};
use crate::{heading, row, time};

/// A draw, so prover wins. A line is three cells, `step` apart.
const NOUGHTS: &str = "
    var cell: [0..=2; 9] = 0;
    var filled: 0..=9 = 0;
    fn is_line(first: 0..=6, step: 1..=4) -> bool {
        return cell[first] > 0 && cell[first] == cell[first + step] && cell[first] == cell[first + 2 * step];
    }
    fn mark(at: 0..=8, sign: 1..=2) -> bool {
        cell[at] = sign;
        filled = filled + 1;
        let across: bool = is_line(at - at % 3, 1);
        let down: bool = is_line(at % 3, 3);
        let falling: bool = is_line(0, 4);
        let rising: bool = is_line(2, 2);
        return across || down || falling || rising;
    }
    fn main() {
        refuter cross: 0..=8 where cell[cross] == 0;
        let has_won: bool = mark(cross, 1);
        assert !has_won;
        if filled == 9 { return; }
        prover nought: 0..=8 where cell[nought] == 0;
        has_won = mark(nought, 2);
        if !has_won { main(); }
    }";

/// The towers of Hanoi with each peg as a set of bits: one long run without a choice.
const TOWERS: &str = "
    const LARGEST = 8192;
    var on: [0..=2 * LARGEST; 3] = [2 * LARGEST - 1, 0, 0];
    fn carry(disc: 0..=LARGEST, source: 0..=2, spare: 0..=2, target: 0..=2) {
        if disc > 0 {
            carry(disc / 2, source, target, spare);
            assert on[source] % (2 * disc) == disc && on[target] % disc == 0;
            on[source] = on[source] - disc;
            on[target] = on[target] + disc;
            carry(disc / 2, spare, source, target);
        }
    }
    fn main() { carry(LARGEST, 0, 1, 2); assert on[2] == 2 * LARGEST - 1; }";

/// Almost every call can return with almost every backlog, so exact summaries are quadratic.
const BACKLOG: &str = "
    const ROOM = 10000;
    const WORKERS = 1;
    var waiting: 0..=ROOM = 0;
    fn job() {
        refuter { waiting = waiting + 2; } or { waiting = waiting + 1; } or { }
        prover served: 0..=WORKERS where served <= waiting;
        waiting = waiting - served;
        refuter forks: bool;
        if forks { job(); job(); }
    }
    fn main() { job(); }";

/// No globals, and a non-terminal for each value of a local.
const SUBTRACTION: &str = "
    const STONES = 10000;
    fn main() {
        let left: 0..=STONES = STONES;
        while true {
            refuter first: 1..=3 where first <= left;
            prover second: 1..=3 where first + second <= left;
            left = left - first - second;
        }
    }";

/// A title, a bundled name or a text, the settings, and the winner.
type Case = (&'static str, &'static str, &'static str, &'static str);

const LARGE: [Case; 5] = [
    ("noughts and crosses", NOUGHTS, "", "prover"),
    ("Hanoi, 14 discs", TOWERS, "", "prover"),
    ("recursive backlog, 10,000 levels, overflowing", BACKLOG, "", "refuter"),
    ("recursive backlog, 10,000 levels, kept up with", BACKLOG, "WORKERS=2", "prover"),
    ("Nim with heaps of 29, 30 and 31", "heaps", "A=29 B=30 C=31 D=0", "refuter"),
];

/// Each with the settings that give it ten times the positions.
const GROWING: [(Case, &str); 3] = [
    (("recursive backlog, overflowing", BACKLOG, "", "refuter"), "ROOM=100000"),
    (("recursive backlog, kept up with", BACKLOG, "WORKERS=2", "prover"), "WORKERS=2 ROOM=100000"),
    (("subtraction game in a local", SUBTRACTION, "", "prover"), "STONES=100000"),
];

pub fn run(cfgame: &Cfgame) -> anyhow::Result<()> {
    heading("Programs", &["Program", "Winner", "Whole process", "Peak"]);
    let listed: Vec<Value> = serde_json::from_str(&cfgame.run(&["list", "--json"])?.output)?;
    for entry in listed.iter().filter(|entry| entry["kind"] == "program") {
        let name = entry["name"].as_str().context("an entry has no name")?;
        report(&format!("`{name}`"), cfgame.solve(name, &[])?);
    }
    for case in LARGE {
        report(case.0, solve(cfgame, case)?);
    }
    heading(
        "Ten times the positions",
        &["Program", "Time", "Ten times", "Ratio", "Ratio of peaks"],
    );
    for (case @ (title, program, _, winner), larger) in GROWING {
        let (small, large) =
            (solve(cfgame, case)?, solve(cfgame, (title, program, larger, winner))?);
        ensure!(small.is_decided && large.is_decided, "{title} was not decided");
        let (small, large) = (small.process, large.process);
        let ratios = [large.seconds / small.seconds, large.peak_mib / small.peak_mib];
        let [times, peaks] = ratios.map(|ratio| format!("{ratio:.1}"));
        row(&[title.to_owned(), time(small.seconds), time(large.seconds), times, peaks]);
    }
    Ok(())
}

fn solve(cfgame: &Cfgame, (title, program, settings, winner): Case) -> anyhow::Result<Solved> {
    let is_text = program.contains("fn ");
    let game = if is_text { cfgame.path("program.cfp") } else { program.to_owned() };
    if is_text {
        std::fs::write(&game, program)?;
    }
    let settings = settings.split_whitespace().flat_map(|setting| ["--set", setting]);
    let solved = cfgame.solve(&game, &Vec::from_iter(settings.chain(["--timeout", "60"])))?;
    ensure!(solved.winner.as_deref().is_none_or(|it| it == winner), "wrong winner of {title}");
    Ok(solved)
}

fn report(title: &str, Solved { winner, process, .. }: Solved) {
    let winner = winner.unwrap_or("not known".to_owned());
    row(&[title.to_owned(), winner, time(process.seconds), format!("{:.0} MiB", process.peak_mib)]);
}
