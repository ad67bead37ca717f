//! Goals on infinite plays, and reactive synthesis beside Spot's `ltlsynt`.

use std::fs;
use std::path::Path;

use anyhow::{Context, ensure};
use cfgame::Game;

use crate::process::{Cfgame, Finished};
use crate::{heading, median, row, speed_up, time};

/// In each round refuter sets the inputs, and then prover sets the outputs.
struct Specification {
    inputs: Vec<String>,
    outputs: Vec<String>,
    formula: String,
}

/// The winner if it came in time, and the process.
type Answer = (Option<String>, Finished);

impl Specification {
    /// From a file of the synthesis competition, whose automaton is named by its formula.
    fn of_hoa(text: &str) -> Option<Self> {
        let item = |name| text.lines().find_map(|line| line.strip_prefix(name));
        let controlled = Vec::from_iter(item("controllable-AP:")?.split_whitespace());
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for (index, signal) in item("AP:")?.split('"').skip(1).step_by(2).enumerate() {
            let is_output = controlled.contains(&&*index.to_string());
            if is_output { &mut outputs } else { &mut inputs }.push(signal.to_owned());
        }
        let formula = item("name:")?.trim().trim_matches('"').to_owned();
        // An automaton lacks the inputs that turned out not to matter. Operators are capitals.
        for word in formula.split(|c: char| !c.is_alphanumeric() && c != '_') {
            let name = word.trim_start_matches(['F', 'G', 'X']).to_owned();
            if name.starts_with(char::is_lowercase)
                && !inputs.contains(&name)
                && !outputs.contains(&name)
            {
                inputs.push(name);
            }
        }
        Some(Specification { inputs, outputs, formula })
    }

    /// Each round is one moment, and the goal skips the moment of the start.
    fn program(&self) -> String {
        let each = |signals: &[String], text: &str| {
            String::from_iter(signals.iter().map(|signal| text.replace('#', signal)))
        };
        let all = [&self.inputs[..], &self.outputs].concat();
        format!(
            "{}ensure \"X ({})\";\nfn main() {{ while true {{\n{}{}atomic {{ {}emit tick; }} }} }}\n",
            each(&all, "var #: bool = false;\n"),
            self.formula,
            each(&self.inputs, "refuter new_#: bool;\n"),
            each(&self.outputs, "prover new_#: bool;\n"),
            each(&all, "# = new_#; "),
        )
    }

    fn by_ltlsynt(&self, cfgame: &Cfgame, ltlsynt: &Path) -> anyhow::Result<Answer> {
        let outputs = format!("--outs={}", self.outputs.join(","));
        let args = ["--realizability", &outputs, "-f", &self.formula];
        let process = cfgame.run_other(ltlsynt, &args, cfgame.limit)?;
        let winner = match process.output.trim() {
            "REALIZABLE" => Some("prover".to_owned()),
            "UNREALIZABLE" => Some("refuter".to_owned()),
            _ => None,
        };
        Ok((winner, process))
    }
}

fn solve(cfgame: &Cfgame, name: &str, text: &str) -> anyhow::Result<Answer> {
    fs::write(cfgame.path(name), text)?;
    let solved = cfgame.solve(&cfgame.path(name), &[])?;
    Ok((solved.winner, solved.process))
}

pub fn syntcomp(cfgame: &Cfgame, folder: &Path, ltlsynt: &Path) -> anyhow::Result<()> {
    let mut paths =
        fs::read_dir(folder)?.map(|it| Ok(it?.path())).collect::<anyhow::Result<Vec<_>>>()?;
    paths.sort();
    let (mut count, mut seconds, mut ratios) = (0, [Vec::new(), Vec::new()], Vec::new());
    for path in paths {
        let Some(specification) = Specification::of_hoa(&fs::read_to_string(&path)?) else {
            continue;
        };
        let name = path.file_name().context("a file has a name")?.to_string_lossy().into_owned();
        let theirs = specification.by_ltlsynt(cfgame, ltlsynt)?;
        let ours = solve(cfgame, "reactive.cfp", &specification.program())?;
        if let (Some(their), Some(our)) = (&theirs.0, &ours.0) {
            ensure!(their == our, "ltlsynt disagrees on {name}");
            ratios.push((theirs.1.cpu_seconds / ours.1.cpu_seconds, name));
        }
        for (seconds, (winner, process)) in seconds.iter_mut().zip([theirs, ours]) {
            seconds.extend(winner.map(|_| process.cpu_seconds));
        }
        count += 1;
    }
    let title = format!("{count} formulas of the synthesis competition, processor time");
    heading(&title, &["Solver", "Decided", "Median", "Slowest", "Sum"]);
    for (solver, seconds) in ["`ltlsynt`", "cfgame"].into_iter().zip(seconds) {
        let (slowest, sum) = (seconds.iter().copied().fold(0.0, f64::max), seconds.iter().sum());
        let (decided, median) = (seconds.len().to_string(), median(seconds).unwrap_or(0.0));
        row(&[solver.to_owned(), decided, time(median), time(slowest), time(sum)]);
    }
    ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
    let slower = ratios.iter().filter(|(ratio, _)| *ratio < 1.0);
    let slower = Vec::from_iter(slower.map(|(ratio, name)| format!("{name} ({ratio:.2}×)")));
    let mean = speed_up(&Vec::from_iter(ratios.iter().map(|(ratio, _)| *ratio)));
    println!("\nSpeed-up: {mean}. Slower on {}: {}", slower.len(), slower.join(", "));
    Ok(())
}

/// Every request is granted, and no two clients at once. A `full` arbiter grants nothing unasked.
fn arbiter(clients: usize, is_full: bool) -> Specification {
    let unasked =
        " & (r# R !g#) & G (g# & !r# & X (!r# & !g#) -> X (r# R !g#)) & G (g# & G !r# -> F !g#)";
    let owed = format!("G (r# -> F g#){}", if is_full { unasked } else { "" });
    let each =
        |text: &str| Vec::from_iter((0..clients).map(|it| text.replace('#', &it.to_string())));
    let apart = (0..clients).flat_map(|i| (0..i).map(move |j| format!("G !(g{j} & g{i})")));
    let formula = Vec::from_iter(apart.chain(each(&owed))).join(" & ");
    Specification { inputs: each("r#"), outputs: each("g#"), formula }
}

/// The plain arbiter as one would model it: a grant is one choice, so no two can coincide.
fn arbiter_program(clients: usize) -> String {
    let last = clients - 1;
    format!(
        "var waiting: [bool; {clients}] = false;
        ensure for i: 0..={last} \"G ({{waiting[i]}} -> F !{{waiting[i]}})\";
        fn main() {{ while true {{
            let i: 0..={clients} = 0;
            while i < {clients} {{ refuter {{ }} or {{ waiting[i] = true; }} i = i + 1; }}
            prover client: 0..={last};
            waiting[client] = false;
        }} }}"
    )
}

/// Rounds nest without bound, each with more requests than grants.
fn nested_arbiter(clients: usize) -> anyhow::Result<String> {
    let game = Game::builder().start("Main").refuter("Main", ["Round Main"]);
    let game = (game.refuter("Round", ["Ask Ask Grant", "Ask Grant Round Round"]))
        .refuter("Ask", (0..clients).map(|it| format!("r{it}")))
        .prover("Grant", (0..clients).map(|it| format!("g{it}")));
    Ok((0..clients)
        .fold(game, |game, it| game.ensure(format!("G (r{it} -> F g{it})")))
        .build()?
        .to_ron())
}

pub fn arbiters(cfgame: &Cfgame, ltlsynt: Option<&Path>) -> anyhow::Result<()> {
    heading(
        "Arbiters, processor time",
        &["Arbiter", "Solver", "4 clients", "6", "8", "Most", "At those"],
    );
    for (title, is_full) in [("plain", false), ("full", true)] {
        if let Some(ltlsynt) = ltlsynt {
            climb([title, "`ltlsynt`"], |size| arbiter(size, is_full).by_ltlsynt(cfgame, ltlsynt))?;
        }
        climb([title, "cfgame"], |size| {
            solve(cfgame, "reactive.cfp", &arbiter(size, is_full).program())
        })?;
    }
    climb(["plain, as a program", "cfgame"], |size| {
        solve(cfgame, "arbiter.cfp", &arbiter_program(size))
    })?;
    climb(["with nested rounds", "cfgame"], |size| {
        solve(cfgame, "arbiter.ron", &nested_arbiter(size)?)
    })
}

/// Adds one client at a time, until no answer comes in time.
fn climb(titles: [&str; 2], solve: impl Fn(usize) -> anyhow::Result<Answer>) -> anyhow::Result<()> {
    let mut reached = Vec::new();
    for size in 2..=32 {
        let (Some(winner), process) = solve(size)? else { break };
        ensure!(winner == "prover", "{titles:?} has the wrong winner with {size} clients");
        reached.push((size, time(process.cpu_seconds)));
    }
    let at =
        |size| reached.iter().find(|it| it.0 == size).map_or("–".to_owned(), |it| it.1.clone());
    let most = reached.last().map_or(0, |it| it.0);
    let [arbiter, solver] = titles.map(str::to_owned);
    row(&[arbiter, solver, at(4), at(6), at(8), most.to_string(), at(most)]);
    Ok(())
}
