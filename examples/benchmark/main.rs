//! The benchmark: `cargo run --release --example benchmark -- --help`. It prints Markdown tables.

mod engines;
pub mod explorer;
mod goals;
mod grammars;
mod ladders;
mod machines;
mod pairs;
mod peer;
mod process;
mod programs;
mod scaling;
mod spin;
mod synthesis;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{Parser, ValueEnum};

use process::Cfgame;

#[derive(Parser)]
struct Options {
    /// The parts to run; all of them if none is named
    parts: Vec<Part>,
    /// Fewer games and a limit of 1 s, to finish within two minutes
    #[arg(long)]
    quick: bool,
    /// The binary of HorSat2, to run side by side
    #[arg(long, value_name = "PATH")]
    horsat2: Option<PathBuf>,
    /// A folder of NAME-lhs.mata and NAME-rhs.mata pairs, to import and solve
    #[arg(long, value_name = "FOLDER")]
    pairs: Option<PathBuf>,
    /// A program that prints `true SECONDS` or `false SECONDS` for the inclusion between two .mata
    /// files, to run side by side on the pairs
    #[arg(long, value_name = "PATH", requires = "pairs")]
    mata: Option<PathBuf>,
    /// A questions.json of questions about grammar files, each with its winner
    #[arg(long, value_name = "FILE")]
    questions: Option<PathBuf>,
    /// A texts.json of grammars with a lexer, and of texts that they do and do not allow
    #[arg(long, value_name = "FILE")]
    texts: Option<PathBuf>,
    /// The binary of Spin, to run side by side; it needs a C compiler
    #[arg(long, value_name = "PATH")]
    spin: Option<PathBuf>,
    /// The binary of Spot's ltlsynt, to run side by side
    #[arg(long, value_name = "PATH")]
    ltlsynt: Option<PathBuf>,
    /// A folder of the synthesis competition's .ehoa files, each named by its formula
    #[arg(long, value_name = "FOLDER", requires = "ltlsynt")]
    syntcomp: Option<PathBuf>,
}

#[derive(ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Part {
    /// Every engine on the 14 rows of the paper's table
    Paper,
    /// The harder families, for the start and for every non-terminal
    Families,
    /// `auto` beside HorSat2; needs --horsat2
    Peer,
    /// Structured games at growing sizes, beside HorSat2 if --horsat2 is given
    Ladders,
    /// The games of Turing machines, with ever more bits
    Machines,
    /// Inclusion between automata, beside Mata if --mata is given; needs --pairs
    Pairs,
    /// The bundled programs, large ones, and ten times the positions
    Programs,
    /// `synthesize` beside `solve`
    Synthesis,
    /// A lock with millions of states, beside Spin; needs --spin
    Spin,
    /// The formulas of the synthesis competition, beside ltlsynt; needs --syntcomp
    Syntcomp,
    /// Arbiters with ever more clients, beside ltlsynt if --ltlsynt is given
    Arbiters,
    /// Texts of grammars with a lexer, reading included; needs --texts
    Lexers,
    /// Questions about grammar files, reading included; needs --questions
    Questions,
    /// Large grammar files, and large counts
    Grammars,
    /// How closely the engines keep to --timeout and --max-memory
    Budgets,
    /// Ten times the grammar, the form and the file; a move on a long form
    Scaling,
    /// First frame, key to frame, and idle CPU
    Explorer,
}

fn main() -> anyhow::Result<ExitCode> {
    if Cfgame::is_this_process() {
        return Ok(cfgame::run(std::env::args_os()));
    }
    anyhow::ensure!(!cfg!(debug_assertions), "run the benchmark with --release");
    let Options { parts, quick, horsat2, pairs, mata, questions, texts, spin, ltlsynt, syntcomp } =
        Options::parse();
    let cfgame = Cfgame::new(Duration::from_secs(if quick { 1 } else { 10 }))?;
    for &part in
        Part::value_variants().iter().filter(|part| parts.is_empty() || parts.contains(part))
    {
        match (part, &horsat2, &pairs) {
            (Part::Paper, ..) => engines::paper(&cfgame, quick)?,
            (Part::Families, ..) => engines::families(&cfgame, quick)?,
            (Part::Peer, Some(horsat2), _) => peer::run(&cfgame, horsat2, quick)?,
            (Part::Ladders, ..) => ladders::run(&cfgame, horsat2.as_deref(), quick)?,
            (Part::Pairs, _, Some(folder)) => pairs::run(&cfgame, folder, mata.as_deref(), quick)?,
            (Part::Machines, ..) => machines::run(&cfgame, quick)?,
            (Part::Programs, ..) => programs::run(&cfgame)?,
            (Part::Synthesis, ..) => synthesis::run(&cfgame)?,
            (Part::Spin, ..) => match &spin {
                Some(spin) => spin::run(&cfgame, spin, quick)?,
                None => eprintln!("skipping Spin: give its binary with --spin"),
            },
            (Part::Syntcomp, ..) => match syntcomp.as_ref().zip(ltlsynt.as_ref()) {
                Some((folder, ltlsynt)) => goals::syntcomp(&cfgame, folder, ltlsynt)?,
                None => eprintln!("skipping the competition: give --syntcomp and --ltlsynt"),
            },
            (Part::Arbiters, ..) => goals::arbiters(&cfgame, ltlsynt.as_deref())?,
            (Part::Questions, ..) => match &questions {
                Some(path) => grammars::questions(&cfgame, path)?,
                None => eprintln!("skipping the questions: give a file with --questions"),
            },
            (Part::Lexers, ..) => match &texts {
                Some(path) => grammars::lexers(&cfgame, path)?,
                None => eprintln!("skipping the lexers: give a file with --texts"),
            },
            (Part::Grammars, ..) => grammars::reading(&cfgame, quick)?,
            (Part::Budgets, ..) => engines::budgets(&cfgame, quick)?,
            (Part::Scaling, ..) => scaling::run(&cfgame, quick)?,
            (Part::Explorer, ..) => explorer::run(&cfgame.binary(), quick)?,
            (Part::Peer, ..) => eprintln!("skipping HorSat2: give its binary with --horsat2"),
            (Part::Pairs, ..) => {
                eprintln!("skipping the automata pairs: give a folder with --pairs")
            }
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn heading(title: &str, columns: &[impl AsRef<str>]) {
    println!("\n### {title}\n");
    row(columns);
    println!("|---{}|", "|--:".repeat(columns.len() - 1));
}

fn row(cells: &[impl AsRef<str>]) {
    println!("| {} |", cells.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(" | "));
}

/// Two or three significant digits, in the unit that suits them.
fn time(seconds: f64) -> String {
    let (amount, unit) = match seconds {
        ..0.001 => (seconds * 1e6, "µs"),
        ..1.0 => (seconds * 1e3, "ms"),
        _ => (seconds, "s"),
    };
    format!("{amount:.*} {unit}", usize::from(amount < 10.0))
}

/// The geometric mean of some ratios.
fn speed_up(ratios: &[f64]) -> String {
    if ratios.is_empty() {
        return "–".to_owned();
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    format!("{mean:.*}×", usize::from(mean < 20.0))
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
