//! What ten times the input costs, and what a long form costs a move.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::time::Instant;

use anyhow::ensure;
use cfgame::{Budget, Game, Play, StrategyKind};

use crate::process::Cfgame;
use crate::{heading, median, row, time};

const REPEATS: usize = 5;

/// Time in seconds, and peak memory in MiB.
type Cost = (f64, f64);

pub fn run(cfgame: &Cfgame, quick: bool) -> anyhow::Result<()> {
    heading("Ten times the input", &["Input", "Small", "Ten times that", "Time", "Memory"]);
    let small = if quick { 2_000 } else { 10_000 };
    let solve = |game: &str| {
        let solved = cfgame.solve(game, &["--all", "--timeout", "60"])?;
        ensure!(solved.is_decided, "a game of the scaling test is not decided");
        Ok((solved.seconds, solved.process.peak_mib))
    };
    let read = |game: &str| {
        let checked = cfgame.run(&["check", game])?;
        ensure!(checked.status == Some(0), "a game of the scaling test is not read");
        Ok((checked.seconds, checked.peak_mib))
    };
    let grammar = |scale| write_game(cfgame, small * scale, 1, usize::MAX);
    compare(&format!("Solving, {small} non-terminals"), grammar, solve)?;
    let form = |scale| write_game(cfgame, 100, 10 * small * scale, usize::MAX);
    compare(&format!("Solving, a form of {} symbols", 10 * small), form, solve)?;
    compare("Reading, 1 MB", |scale| write_game(cfgame, usize::MAX, 1, 1_000_000 * scale), read)?;
    pushdown_moves()
}

fn compare(
    name: &str,
    write: impl Fn(usize) -> anyhow::Result<String>,
    measure: impl Fn(&str) -> anyhow::Result<Cost>,
) -> anyhow::Result<()> {
    let cost = |scale| -> anyhow::Result<Cost> {
        let game = write(scale)?;
        let costs =
            (0..REPEATS).map(|_| measure(&game)).collect::<anyhow::Result<(Vec<_>, Vec<_>)>>()?;
        Ok((median(costs.0).unwrap_or_default(), median(costs.1).unwrap_or_default()))
    };
    let (small, large) = (cost(1)?, cost(10)?);
    let cell = |(seconds, mib): Cost| format!("{} · {mib:.0} MiB", time(seconds));
    let ratios = [large.0 / small.0, large.1 / small.1].map(|ratio| format!("{ratio:.1}×"));
    row(&[name, &cell(small), &cell(large), &ratios[0], &ratios[1]]);
    Ok(())
}

/// A chain of non-terminals, up to `count` or to `bytes` of text, that alternate between the players.
/// Prover wins, so no search can stop early.
fn write_game(cfgame: &Cfgame, count: usize, form: usize, bytes: usize) -> anyhow::Result<String> {
    let rules = |at: usize| {
        format!("    \"A{at}\": [\"a b A{} b a\", \"A{} A{}\"],\n", at - 1, at / 2, at / 3)
    };
    let sizes = (1..count).scan(0, |size, at| {
        *size += rules(at).len();
        Some(*size)
    });
    let last = sizes.take_while(|&size| size < bytes).count();
    let mut file = BufWriter::new(File::create(cfgame.path("game.ron"))?);
    write!(file, "Game(language: Regex(\"(a b | b a)*\"), start: \"")?;
    (0..form).try_for_each(|at| write!(file, "A{} ", last - at % last))?;
    write!(file, "\",\nrefuter: {{\n    \"A0\": [\"a b\", \"b a A{last}\"],\n")?;
    (2..=last).step_by(2).try_for_each(|at| file.write_all(rules(at).as_bytes()))?;
    writeln!(file, "}},\nprover: {{")?;
    (1..=last).step_by(2).try_for_each(|at| file.write_all(rules(at).as_bytes()))?;
    writeln!(file, "}})")?;
    file.flush()?;
    Ok(cfgame.path("game.ron"))
}

fn pushdown_moves() -> anyhow::Result<()> {
    const MOVES: usize = 50;
    heading("A move of the pushdown strategy", &["100 symbols", "100,000 symbols", "Ratio"]);
    let cost = |length: usize| -> anyhow::Result<f64> {
        let game = Game::builder()
            .start("X ".repeat(length))
            .refuter("X", ["a Y", "b"])
            .refuter("Y", ["a", "b"])
            .regex("b* a (a | b)*")
            .build()?;
        let (budget, mut times) = (Budget::new(), Vec::new());
        for _ in 0..REPEATS {
            let mut play = Play::new(&game, StrategyKind::Pushdown);
            play.winner(&budget)?;
            let began = Instant::now();
            for _ in 0..MOVES {
                ensure!(play.strategy_move(&budget)?.is_some(), "the play ended early");
            }
            times.push(began.elapsed().as_secs_f64() / MOVES as f64);
        }
        Ok(median(times).unwrap_or_default())
    };
    let (short, long) = (cost(100)?, cost(100_000)?);
    row(&[time(short), time(long), format!("{:.2}×", long / short)]);
    Ok(())
}
