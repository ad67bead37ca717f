//! Questions about grammar files, reading included; and what reading costs at scale.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, ensure};
use serde::Deserialize;
use serde_json::Value;

use crate::process::{Cfgame, Finished};
use crate::{heading, median, row, time};

const MIB: f64 = (1 << 20) as f64;

/// An entry of a questions.json. `file` is relative to that file.
#[derive(Deserialize)]
struct Grammar {
    file: String,
    questions: Vec<Question>,
}

#[derive(Deserialize)]
struct Question {
    flag: String,
    pattern: String,
    start: Option<String>,
    winner: String,
}

/// Runs `why`, and fails unless it names `winner`.
fn ask(cfgame: &Cfgame, args: &[&str], winner: &str) -> anyhow::Result<Finished> {
    let finished = cfgame.run(&[&["why", "--json"], args].concat())?;
    let answer: Value = serde_json::from_str(&finished.output).with_context(|| args.join(" "))?;
    ensure!(answer["winner"] == winner, "the wrong winner for {}", args.join(" "));
    Ok(finished)
}

pub fn questions(cfgame: &Cfgame, list: &Path) -> anyhow::Result<()> {
    let grammars: Vec<Grammar> = serde_json::from_str(&fs::read_to_string(list)?)?;
    heading("Questions about grammars", &["Grammar", "Questions", "Median", "Slowest", "Peak"]);
    for Grammar { file, questions } in grammars {
        let path = list.with_file_name(&file).to_string_lossy().into_owned();
        let (mut times, mut peak) = (Vec::new(), 0.0_f64);
        for Question { flag, pattern, start, winner } in &questions {
            let mut args = vec![path.as_str(), flag, pattern];
            args.extend(start.iter().flat_map(|start| ["--start", start]));
            let finished = ask(cfgame, &args, winner)?;
            times.push(finished.seconds);
            peak = peak.max(finished.peak_mib);
        }
        let slowest = times.iter().copied().fold(0.0, f64::max);
        let [median, slowest] = [median(times).unwrap_or_default(), slowest].map(time);
        row(&[file, questions.len().to_string(), median, slowest, format!("{peak:.0} MiB")]);
    }
    Ok(())
}

/// `list` maps each grammar's file to texts, each with whether the grammar's own tool parses it.
pub fn lexers(cfgame: &Cfgame, list: &Path) -> anyhow::Result<()> {
    /// Unlike one text, this keeps every token of the grammar in play.
    const SEARCH: &str = r"[0-9]\s*[a-z]{3}";
    let grammars: BTreeMap<String, BTreeMap<String, bool>> =
        serde_json::from_str(&fs::read_to_string(list)?)?;
    heading("Texts of grammars with a lexer", &["Grammar", "Slowest text", "A search", "Peak"]);
    for (file, texts) in grammars {
        let path = list.with_file_name(&file).to_string_lossy().into_owned();
        let search = cfgame.run(&["why", &path, "--never", SEARCH])?;
        ensure!(search.status == Some(0), "no answer about {file}");
        let (mut slowest, mut peak) = (0.0_f64, search.peak_mib);
        for (text, parses) in texts {
            let exactly = format!("^{}$", regex_syntax::escape(&text));
            let winner = if parses { "refuter" } else { "prover" };
            let finished = ask(cfgame, &[&path, "--never", &exactly], winner)?;
            (slowest, peak) = (slowest.max(finished.cpu_seconds), peak.max(finished.peak_mib));
        }
        row(&[file, time(slowest), time(search.cpu_seconds), format!("{peak:.0} MiB")]);
    }
    Ok(())
}

pub fn reading(cfgame: &Cfgame, quick: bool) -> anyhow::Result<()> {
    large_files(cfgame, if quick { 10 << 20 } else { 100 << 20 })?;
    large_counts(cfgame)
}

/// The rule with this number, which uses the next.
type Rule = fn(usize, usize) -> String;

fn large_files(cfgame: &Cfgame, bytes: usize) -> anyhow::Result<()> {
    let kinds: [(&str, Rule); 3] = [
        ("BNF, short rules", |x, y| format!("<r{x}> ::= \"a\" <r{y}> | \"b\" <r{x}> \"c\"")),
        ("BNF, long rules", |x, y| format!("<r{x}> ::= {}<r{y}>", "a b c d | e f g h ".repeat(8))),
        ("yacc", |x, y| format!("rule{x} : 'a' rule{y} {{ $$ = $2; }} | 'b' rule{x} 'c' ;")),
    ];
    heading("Importing a large grammar", &["Rules", "File", "Time", "Peak", "Peak / file"]);
    for (kind, rule) in kinds {
        let (mut text, mut count) = (if kind == "yacc" { "%%\n" } else { "" }.to_owned(), 0);
        while text.len() < bytes {
            writeln!(text, "{}", rule(count, count + 1))?;
            count += 1;
        }
        let (path, size) = (cfgame.path("large"), text.len() as f64 / MIB);
        fs::write(&path, text + &rule(count, 0))?;
        let args = ["import", "--grammar", &path, "--regex", ".*", "-o", &cfgame.path("large.ron")];
        let Finished { status, seconds, peak_mib, .. } = cfgame.run(&args)?;
        ensure!(status == Some(0), "{kind} was not imported");
        let [file, peak] = [size, peak_mib].map(|mib| format!("{mib:.0} MiB"));
        row(&[kind.to_owned(), file, time(seconds), peak, format!("{:.1}", peak_mib / size)]);
    }
    Ok(())
}

fn large_counts(cfgame: &Cfgame) -> anyhow::Result<()> {
    heading("Large counts", &["Rule", "A text with 20 digits", "No text with a letter"]);
    for most in [100, 100_000, 100_000_000_000_u64] {
        let (path, rule) = (cfgame.path("counted.gbnf"), format!("root ::= [0-9]{{0,{most}}}"));
        fs::write(&path, &rule)?;
        let found = ask(cfgame, &[&path, "--never", "[0-9]{20}"], "refuter")?;
        let excluded = ask(cfgame, &[&path, "--never", "[a-z]"], "prover")?;
        row(&[format!("`{rule}`"), time(found.seconds), time(excluded.seconds)]);
    }
    Ok(())
}
