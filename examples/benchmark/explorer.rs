//! How quickly the explorer answers, measured from outside through a pseudo-terminal.

#[path = "../../tests/terminal/pty.rs"]
pub mod pty;

use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::ensure;
use pty::Pty;

const SIZE: (u16, u16) = (200, 60);
const NON_TERMINALS_EACH: usize = 500;
const FORM_LENGTH: usize = 10_000;
const IDLE: Duration = Duration::from_secs(2);

const RULES: usize = 5000;
const STATES: usize = 100_000;

const PROGRAM: &str = "const SIZE = 2000;
var level: 0..=SIZE = 0;
fn add(n: 0..=2) { level = level + n; }
fn produce() {
    refuter items: 0..=2 where level + items <= SIZE;
    add(items);
    prover taken: 0..=2 where taken <= level;
    level = level - taken;
    refuter { } or { produce(); produce(); }
}
fn main() { produce(); }";

const STEPPING_TRIP: [(&str, &str); 14] = [
    (".", "Line 6"),
    (".", "Line 3"),
    (",", "Line 6"),
    ("]", "chooses on line 7"),
    ("w", "╭ Why"),
    ("i", "╭ What if"),
    ("C", "╭ Contract"),
    ("r", "╭ Fixed points"),
    ("t", "╭ Tree of plays"),
    ("W", "╭ Winning region"),
    ("p", "╭ History"),
    ("v", "shows who wins"),
    ("u", "chooses on line 5"),
    ("v", "prover wins"),
];

const ARBITER: &str = r#"var waiting: [bool; 5] = false;
ensure for i: 0..=4 "G ({waiting[i]} -> F !{waiting[i]})";
fn main() {
    loop {
        refuter asks: 0..=4;
        waiting[asks] = true;
        prover served: 0..=4;
        waiting[served] = false;
    }
}"#;

const GOAL_TRIP: [(&str, &str); 7] = [
    ("1", "You play"),
    ("w", "╭ Why"),
    ("r", "╭ Fixed points"),
    ("t", "╭ Tree of plays"),
    ("W", "╭ Winning region"),
    ("p", "╭ Goal"),
    ("u", "Every play"),
];

/// Keys, each with a text that only the frame after it shows. They end where they began.
const ROUND_TRIP: [(&str, &str); 12] = [
    ("1", "after 1 move"),
    ("r", "╭ Growth"),
    ("w", "╭ Why"),
    ("i", "╭ Transitions"),
    ("t", "╭ Tree of plays"),
    ("W", "╭ Winning region"),
    ("p", "╭ History"),
    ("?", "╭ Help"),
    ("?", "q quit"),
    ("v", "shows who wins"),
    ("u", "Refuter wins by"),
    ("v", "best play"),
];

pub fn run(cfgame_binary: &Path, quick: bool) -> anyhow::Result<()> {
    let (starts, trips) = if quick { (10, 20) } else { (50, 100) };
    let folder = tempfile::tempdir()?;
    let open = |args: &[&Path]| {
        let mut command = pty::command(std::path::absolute(cfgame_binary)?);
        command
            .args(args.iter().map(|arg| arg.as_os_str()).chain(["--as".as_ref(), "both".as_ref()]));
        command.cwd(folder.path());
        let mut pty = Pty::spawn(command, SIZE.0, SIZE.1)?;
        pty.wait_for("? help").map(|()| pty)
    };
    let (easy, hard) = (folder.path().join("easy"), folder.path().join("hard"));
    std::fs::write(&easy, large_game(cfgame_binary, 2)?)?;
    std::fs::write(&hard, large_game(cfgame_binary, 128)?)?;

    let mut out = std::io::stdout().lock();
    writeln!(out, "\n### The explorer\n")?;
    writeln!(out, "| Explorer at {}×{} | Samples | Median | 99th percentile |", SIZE.0, SIZE.1)?;
    writeln!(out, "|---|--:|--:|--:|")?;
    let openings: [(&str, &[&Path]); 3] = [
        ("the gallery", &[]),
        ("locks", &["locks".as_ref()]),
        ("the large game, 128 states", &[&hard]),
    ];
    for (name, args) in openings {
        let times = (0..starts).map(|_| timed(|| open(args))).collect::<Result<_, _>>()?;
        writeln!(out, "| First frame: {name} | {} |", summary(times))?;
    }
    let (wide, program) = (folder.path().join("wide.ron"), folder.path().join("buffer.cfp"));
    std::fs::write(&wide, wide_game("wide"))?;
    std::fs::write(&program, PROGRAM)?;
    let mut solved = open(&[&easy])?;
    solved.wait_for("fixed point")?;
    writeln!(
        out,
        "| Key to frame: the large game, 2 states, solved | {} |",
        summary(keys(&mut solved, trips, "★", &ROUND_TRIP)?)
    )?;
    drop(solved);
    let mut solving = open(&[&hard])?;
    let times = keys(&mut solving, trips, "winner not known yet", &ROUND_TRIP)?;
    writeln!(
        out,
        "| Key to frame: the large game, 128 states, being solved | {} |",
        summary(times)
    )?;
    drop(solving);
    let times = keys(&mut open(&[&program])?, trips, "prover wins", &STEPPING_TRIP)?;
    writeln!(out, "| Key to frame: stepping through a program | {} |", summary(times))?;
    std::fs::write(&program, ARBITER)?;
    let times = keys(&mut open(&[&program])?, trips, "prover wins", &GOAL_TRIP)?;
    writeln!(out, "| Key to frame: an arbiter with `ensure` | {} |", summary(times))?;
    let mut pty = open(&[&wide])?;
    let times = keys(&mut pty, trips, "refuter wins", &ROUND_TRIP)?;
    writeln!(out, "| Key to frame: the wide game | {} |", summary(times))?;
    for (name, times) in changes(&mut pty, &wide, trips)? {
        writeln!(out, "| The wide game: {name} | {} |", summary(times))?;
    }
    drop(pty);
    writeln!(
        out,
        "\nThe large game has {} non-terminals and starts from a form of {FORM_LENGTH} symbols.",
        2 * NON_TERMINALS_EACH
    )?;
    writeln!(out, "The wide game has {RULES} rules and {STATES} states.")?;
    if let Some(used) = idle_cpu_time(&open(&["locks".as_ref()])?) {
        writeln!(out, "CPU time used in {} s of idling: {} µs.", IDLE.as_secs(), used.as_micros())?;
    }
    Ok(())
}

fn large_game(cfgame: &Path, states: usize) -> anyhow::Result<String> {
    let arguments =
        format!("generate --family sparse-64 --states {states} --per-player {NON_TERMINALS_EACH}");
    let output = Command::new(cfgame).args(arguments.split(' ')).output()?;
    let game = String::from_utf8(output.stdout)?;
    let start = r#"start: "X0""#;
    ensure!(game.contains(start), "`cfgame {arguments}` made no game that starts from X0");
    // Where prover can keep one symbol from ending, the form is decided at once. So it is made of
    // refuter's non-terminals that have a rule of letters alone.
    let can_end =
        |line: &&str| line.split('"').skip(3).step_by(2).any(|rule| !rule.contains(['X', 'Y']));
    let definitions =
        game.lines().filter(|line| line.trim_start().starts_with("\"X")).filter(can_end);
    let symbols: Vec<_> = definitions.filter_map(|line| line.split('"').nth(1)).collect();
    let form: Vec<_> = symbols.into_iter().cycle().take(FORM_LENGTH).collect();
    Ok(game.replace(start, &format!(r#"start: "{}""#, form.join(" "))))
}

/// A chain of non-terminals, and an automaton that counts letters. The start ends in the first
/// state that rejects.
fn wide_game(title: &str) -> String {
    let rules =
        (0..RULES / 2).map(|x| format!(r#""X{x}": ["a X{}", "b"],"#, (x + 1) % (RULES / 2)));
    let steps = (0..STATES).map(|q| format!(r#"("q{q}", ["a", "b"], "q{}"),"#, (q + 1) % STATES));
    format!(
        r#"Game(title: "{title}", start: "X0", refuter: {{ {} }}, language: Automaton(
            initial: "q0", accepting: ["q1", "q2", "q3"], transitions: [{}]))"#,
        rules.collect::<String>(),
        steps.collect::<String>(),
    )
}

/// How long a key takes while the game changes or is searched, and how long that work takes.
fn changes(
    pty: &mut Pty,
    file: &Path,
    trips: usize,
) -> anyhow::Result<[(&'static str, Vec<Duration>); 4]> {
    let [mut keys, mut edits, mut searches, mut reloads] = [const { Vec::new() }; 4];
    pty.press("i")?;
    pty.wait_for("╭ Transitions")?;
    // The help opens only after the interface has dealt with the keys before it.
    let mut meanwhile = |pty: &mut Pty, start: &str, done: &str| {
        let began = Instant::now();
        keys.push(timed(|| pty.press(&format!("{start}?")).and_then(|()| pty.wait_for("╭ Help")))?);
        pty.press("?")?;
        pty.wait_for(done).map(|()| began.elapsed())
    };
    for trip in 0..trips {
        edits.push(meanwhile(pty, "o", "1 edit ·")?);
        pty.press("u")?;
        pty.wait_for("Undone")?;
        pty.press(&format!("/X{} →", RULES / 2 - 1))?;
        pty.wait_for(" →")?;
        searches.push(meanwhile(pty, "\r", &format!("○ X{} ", RULES / 2 - 1))?);
        pty.press("g")?;
        pty.wait_for("○ X1 ")?;
        let title = format!("version {trip}.");
        std::fs::write(file, wide_game(&title))?;
        // The explorer lets a file settle before it reads it.
        std::thread::sleep(Duration::from_millis(55));
        reloads.push(meanwhile(pty, "", &title)?);
    }
    Ok([
        ("key to frame during an edit, a search or a reload", keys),
        ("an edit, until it shows", edits),
        ("a search for the last rule, until it shows", searches),
        ("a reload, until it shows", reloads),
    ])
}

/// The time of `work`, without that of dropping what it makes.
fn timed<T>(work: impl FnOnce() -> anyhow::Result<T>) -> anyhow::Result<Duration> {
    let began = Instant::now();
    let _made = work()?;
    Ok(began.elapsed())
}

/// `standing` is what the board must show between round trips, or else they measure something else.
fn keys(
    pty: &mut Pty,
    trips: usize,
    standing: &str,
    trip: &[(&str, &str)],
) -> anyhow::Result<Vec<Duration>> {
    let mut times = Vec::new();
    for _ in 0..trips {
        pty.wait_for(standing)?;
        for (key, shown) in trip {
            // A person's pace, at which the analysis that the last key began is under way.
            std::thread::sleep(Duration::from_millis(20));
            pty.wait_for("")?;
            times.push(timed(|| pty.press(key).and_then(|()| pty.wait_for(shown)))?);
        }
    }
    Ok(times)
}

fn summary(mut times: Vec<Duration>) -> String {
    times.sort();
    let percentile =
        |share: usize| times[(times.len() * share).div_ceil(100) - 1].as_secs_f64() * 1e3;
    format!("{} | {:.1} ms | {:.1} ms", times.len(), percentile(50), percentile(99))
}

/// `None` where the system has no `/proc` to tell.
fn idle_cpu_time(pty: &Pty) -> Option<Duration> {
    let used = || {
        let threads = std::fs::read_dir(format!("/proc/{}/task", pty.child.process_id()?)).ok()?;
        let statistics = threads
            .map(|thread| std::fs::read_to_string(thread.ok()?.path().join("schedstat")).ok());
        statistics.map(|line| line?.split(' ').next()?.parse::<u64>().ok()).sum::<Option<u64>>()
    };
    std::thread::sleep(Duration::from_secs(1));
    let before = used()?;
    std::thread::sleep(IDLE);
    Some(Duration::from_nanos(used()?.checked_sub(before)?))
}
