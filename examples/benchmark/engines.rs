//! The engines against each other, on seeded random games.

use anyhow::ensure;
use cfgame::Game;

use crate::process::{Cfgame, Solved};
use crate::{heading, median, row, time};

const ENGINES: [&str; 7] =
    ["naive", "worklist", "antichain", "saturation", "walukiewicz", "lazy", "auto"];
pub const FAMILIES: [&str; 5] = ["deep-32", "branching-32", "dense-64", "wide-32", "sparse-64"];
/// States, letters and non-terminals of each player.
#[rustfmt::skip]
pub const PAPER_ROWS: [[u32; 3]; 14] = [
    [5, 5, 5], [5, 5, 10], [5, 10, 5], [5, 5, 15], [5, 10, 10], [5, 15, 5], [5, 5, 20],
    [5, 10, 15], [10, 5, 5], [10, 5, 10], [15, 5, 5], [10, 10, 5], [10, 15, 15], [10, 15, 20],
];

pub fn paper_game(cfgame: &Cfgame, sizes: [u32; 3], seed: usize) -> anyhow::Result<String> {
    let [states, letters, per_player] = sizes;
    let args = format!(
        "generate --seed {seed} --states {states} --letters {letters} --per-player {per_player}"
    );
    cfgame.make("game.ron", &Vec::from_iter(args.split(' ')))
}

pub fn family_game(cfgame: &Cfgame, family: &str, seed: usize) -> anyhow::Result<String> {
    cfgame.make("game.ron", &["generate", "--family", family, "--seed", &seed.to_string()])
}

/// One cell of a table: one way of solving, over many games.
#[derive(Default)]
pub struct Tally {
    games: usize,
    times: Vec<f64>,
    peak_mib: f64,
}

impl Tally {
    pub fn add(&mut self, seconds: Option<f64>, peak_mib: f64) {
        self.games += 1;
        self.times.extend(seconds);
        self.peak_mib = self.peak_mib.max(peak_mib);
    }

    pub fn add_solved(&mut self, solved: &Solved) {
        self.add(solved.is_decided.then_some(solved.seconds), solved.process.peak_mib);
    }

    pub fn is_empty(&self) -> bool {
        self.games == 0
    }

    pub fn is_complete(&self) -> bool {
        self.times.len() == self.games
    }

    pub fn cell(&self) -> String {
        let median = median(self.times.clone()).map_or("–".to_owned(), time);
        format!("{}/{} · {median} · {:.0} MiB", self.times.len(), self.games, self.peak_mib)
    }
}

/// Solves each game in each way, checks that all agree and that its certificate verifies.
fn compare(
    cfgame: &Cfgame,
    name: String,
    games: impl Iterator<Item = anyhow::Result<String>>,
    ways: &[Vec<&str>],
) -> anyhow::Result<()> {
    let mut tallies: Vec<_> = ways.iter().map(|_| Tally::default()).collect();
    for (seed, game) in games.enumerate() {
        let (game, mut winners) = (game?, Vec::new());
        for (way, tally) in ways.iter().zip(&mut tallies) {
            let solved = cfgame.solve(&game, way)?;
            tally.add_solved(&solved);
            winners.extend(solved.winner);
        }
        winners.dedup();
        ensure!(winners.len() <= 1, "the engines disagree on {name}, seed {seed}");
        if !winners.is_empty() {
            cfgame.certify(&game).map_err(|error| error.context(format!("{name}, seed {seed}")))?;
        }
    }
    row(&Vec::from_iter([name].into_iter().chain(tallies.iter().map(Tally::cell))));
    Ok(())
}

/// Walukiewicz's reduction decides few of these games, so it would take most of the benchmark's time.
fn options_for(engine: &str) -> Vec<&str> {
    let limit = if engine == "walukiewicz" { &["--timeout", "0.2"][..] } else { &[] };
    [&["--engine", engine], limit].concat()
}

pub fn paper(cfgame: &Cfgame, quick: bool) -> anyhow::Result<()> {
    heading("The paper's rows, every non-terminal", &[&["Row"][..], &ENGINES].concat());
    let ways = ENGINES.map(|engine| [&["--all"], &options_for(engine)[..]].concat());
    for sizes in PAPER_ROWS {
        let games = (0..if quick { 2 } else { 50 }).map(|seed| paper_game(cfgame, sizes, seed));
        compare(cfgame, sizes.map(|size| size.to_string()).join("/"), games, &ways)?;
    }
    Ok(())
}

pub fn families(cfgame: &Cfgame, quick: bool) -> anyhow::Result<()> {
    let games = |family, count| (0..count).map(move |seed| family_game(cfgame, family, seed));
    heading(
        "The harder families, every engine, the start alone",
        &[&["Family"][..], &ENGINES].concat(),
    );
    for family in FAMILIES {
        let ways = ENGINES.map(options_for);
        compare(cfgame, family.to_owned(), games(family, if quick { 1 } else { 5 }), &ways)?;
    }
    heading("The harder families, `auto`", &["Family", "The start", "Every non-terminal"]);
    for family in FAMILIES {
        compare(
            cfgame,
            family.to_owned(),
            games(family, if quick { 5 } else { 50 }),
            &[vec![], vec!["--all"]],
        )?;
    }
    Ok(())
}

pub fn budgets(cfgame: &Cfgame, quick: bool) -> anyhow::Result<()> {
    let (seconds, mib) = if quick { ("0.5", "24") } else { ("2", "64") };
    let columns =
        ["Engine".to_owned(), format!("`--timeout {seconds}`"), format!("`--max-memory {mib}`")];
    heading("Budgets, on a game that no engine decides", &columns);
    let game = cfgame.path("game.ron");
    std::fs::write(&game, prime_cycles()?.to_ron())?;
    for engine in ENGINES {
        let timed = cfgame.solve(&game, &["--all", "--engine", engine, "--timeout", seconds])?;
        let bounded = cfgame.solve(&game, &["--all", "--engine", engine, "--max-memory", mib])?;
        ensure!(!timed.is_decided && !bounded.is_decided, "{engine} decides the game");
        let is_late = bounded.seconds >= cfgame.limit.as_secs_f64();
        let peak = format!(
            "{:.0} MiB{}",
            bounded.process.peak_mib,
            if is_late { ", out of time first" } else { "" }
        );
        row(&[engine.to_owned(), format!("{:.2} s", timed.process.seconds), peak]);
    }
    Ok(())
}

/// Refuter wins only by a word whose length is a multiple of the first sixteen primes.
fn prime_cycles() -> anyhow::Result<Game> {
    let mut game = Game::builder().start("a X").refuter("X", ["a X", ""]);
    for prime in [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53] {
        let state = |at: usize| format!("p{prime}.{}", at % prime);
        game = (0..prime).fold(game.initial(state(0)), |game, at| {
            game.transition(state(at), "a", state(at + 1))
        });
        game = (1..prime).fold(game, |game, at| game.accepting(state(at)));
    }
    Ok(game.build()?)
}
