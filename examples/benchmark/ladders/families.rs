//! Games with the structure of real models, at any size, and with a winner known by construction.

use std::collections::BTreeSet;
use std::io::Result;

use super::writer::Writer;

pub struct Ladder {
    pub name: &'static str,
    /// Writes the game of a size to a file, and returns its winner.
    pub write: fn(&str, usize) -> Result<&'static str>,
    pub sizes: &'static [usize],
}

pub const LADDERS: [Ladder; 6] = [
    Ladder { name: "counter", write: counter, sizes: &[2, 3, 4, 5, 6, 8, 10, 12, 14] },
    Ladder { name: "locks", write: locks, sizes: &[2, 3, 4, 6, 8, 32, 128, 1024, 2048] },
    Ladder { name: "cycle", write: cycle, sizes: &[10, 20, 30, 100, 1000, 10_000, 100_000] },
    Ladder { name: "buffer", write: buffer, sizes: &[20, 50, 100, 300, 3000, 30_000, 300_000] },
    Ladder { name: "lookback", write: lookback, sizes: &[4, 8, 12, 16, 32, 64, 128, 256] },
    Ladder { name: "nim", write: nim, sizes: &[10, 20, 30, 40, 50, 60] },
];

/// Refuter writes down all numbers of `bits` bits in turn. After each, prover may challenge a bit,
/// and the automaton guesses beforehand which one will be wrong.
fn counter(path: &str, bits: usize) -> Result<&'static str> {
    let mut game = Writer::new(path, "Reject", &format!("{}; Number", "0 ".repeat(bits)))?;
    game.refuter("Number", &[format!("{}Check", "Bit ".repeat(bits))])?;
    game.refuter("Bit", &["0", "1"])?;
    game.refuter("Next", &["Number", "done"])?;
    let challenges = (0..bits).map(|bit| format!("bit{bit}"));
    game.prover("Check", &Vec::from_iter(["; Next".to_owned()].into_iter().chain(challenges)))?;
    game.automaton(["idle"], ["caught"])?;
    game.step("idle", "0 1 ;", "idle")?;
    // Stopping is wrong while the number has a 0.
    game.step("idle", "0", "zero")?;
    game.step("zero", "0 1", "zero")?;
    game.step("zero", ";", "early")?;
    game.step("early", "done", "caught")?;
    let last = bits - 1;
    for bit in 0..bits {
        let wrong = |at| format!("wrong{bit}.{at}");
        for value in [0, 1] {
            // The bit flips if a carry reaches it, that is if only ones follow.
            let [carry, calm] =
                ["carry", "calm"].map(|name| move |at| format!("{name}{bit}.{value}.{at}"));
            let expect = |value, at| format!("expect{bit}.{value}.{at}");
            game.step("idle", &value.to_string(), carry(bit))?;
            for at in bit..last {
                game.step(carry(at), "1", carry(at + 1))?;
                game.step(carry(at), "0", calm(at + 1))?;
            }
            (bit + 1..last).try_for_each(|at| game.step(calm(at), "0 1", calm(at + 1)))?;
            game.step(carry(last), ";", expect(1 - value, 0))?;
            if bit < last {
                game.step(calm(last), ";", expect(value, 0))?;
            }
            (0..bit)
                .try_for_each(|at| game.step(expect(value, at), "0 1", expect(value, at + 1)))?;
            game.step(expect(value, bit), &(1 - value).to_string(), wrong(bit))?;
        }
        (bit..last).try_for_each(|at| game.step(wrong(at), "0 1", wrong(at + 1)))?;
        game.step(wrong(last), &format!("bit{bit}"), "caught")?;
    }
    game.finish().map(|()| "refuter")
}

/// Each of `count` procedures uses a lock of its own, between two holes that prover fills. The
/// automaton follows every lock at once, and accepts a misuse.
fn locks(path: &str, count: usize) -> Result<&'static str> {
    let (mut game, rng) = (Writer::new(path, "Accept", "Main")?, &mut fastrand::Rng::with_seed(0));
    game.refuter("Main", &["P0 Main", "exit"])?;
    for lock in 0..count {
        let (body, next) = (format!("Hole{lock} use{lock} Hole{lock}"), (lock + 1) % count);
        let other = rng.u64(..count as u64);
        let rules = [String::new(), format!("{body} P{next}"), format!("{body} P{other} P{next}")];
        game.refuter(&format!("P{lock}"), &rules)?;
    }
    for lock in 0..count {
        let actions =
            [lock, (lock + 1) % count].map(|it| [format!("take{it}"), format!("drop{it}")]);
        game.prover(&format!("Hole{lock}"), &[&[String::new()][..], &actions.concat()].concat())?;
    }
    game.automaton((0..count).map(|lock| format!("free{lock}")), ["bad"])?;
    game.step("bad", "_", "bad")?;
    for lock in 0..count {
        let (free, held) = (format!("free{lock}"), format!("held{lock}"));
        game.step(&free, &format!("take{lock}"), &held)?;
        game.step(&held, &format!("drop{lock}"), &free)?;
        game.step(&free, &format!("drop{lock} use{lock}"), "bad")?;
        game.step(&held, &format!("take{lock} exit"), "bad")?;
        game.step(&free, "_", &free)?;
        game.step(&held, "_", &held)?;
    }
    game.finish().map(|()| "prover")
}

/// Refuter must build a tree whose size is `states - 1` modulo `states`.
fn cycle(path: &str, states: usize) -> Result<&'static str> {
    let mut game = Writer::new(path, "Reject", "Tree")?;
    game.refuter("Tree", &["a Tree", "b Tree Tree", ""])?;
    game.automaton([0], 0..states - 1)?;
    (0..states).try_for_each(|state| game.step(state, "a b", (state + 1) % states))?;
    game.finish().map(|()| "refuter")
}

/// A recursive producer overflows a buffer of `items`, however prover drains it.
fn buffer(path: &str, items: usize) -> Result<&'static str> {
    let mut game = Writer::new(path, "Reject", "Work")?;
    game.refuter("Work", &["put Hole", "put put Hole Work Work", "put put put Hole Work Hole"])?;
    game.prover("Hole", &["", "get", "get get"])?;
    game.automaton([0], 0..=items)?;
    for level in 0..items {
        game.step(level, "put", level + 1)?;
        game.step(level + 1, "get", level)?;
    }
    game.finish().map(|()| "refuter")
}

/// Prover must never write `x` twice at this distance, which is even.
fn lookback(path: &str, distance: usize) -> Result<&'static str> {
    let mut game = Writer::new(path, "Accept", "S")?;
    game.refuter("S", &["Two S Two", "Two S S", "y y"])?;
    game.prover("Two", &["x y", "y x"])?;
    game.automaton([0], ["bad"])?;
    game.step(0, "x y", 0)?;
    game.step(0, "x", 1)?;
    (1..distance).try_for_each(|state| game.step(state, "x y", state + 1))?;
    game.step(distance, "x", "bad")?;
    game.step("bad", "x y", "bad")?;
    game.finish().map(|()| "prover")
}

/// Nim on three heaps of up to `most`, with a non-terminal for each position and player.
fn nim(path: &str, most: usize) -> Result<&'static str> {
    let name = |player: &str, [a, b, c]: [usize; 3]| format!("{player}{a}.{b}.{c}");
    let start = [most - 2, most - 1, most];
    let mut game = Writer::new(path, "Accept", &name("R", start))?;
    for (player, opponent) in [("R", "P"), ("P", "R")] {
        let all =
            (0..=most).flat_map(|c| (0..=c).flat_map(move |b| (0..=b).map(move |a| [a, b, c])));
        for heaps in all {
            let takes = (0..3).flat_map(|heap| (0..heaps[heap]).map(move |left| (heap, left)));
            let options = BTreeSet::from_iter(takes.map(|(heap, left)| {
                let mut after = heaps;
                after[heap] = left;
                after.sort_unstable();
                after
            }));
            let mut rules = Vec::from_iter(options.into_iter().map(|after| name(opponent, after)));
            rules.extend(rules.is_empty().then(|| format!("{player}-stuck")));
            match player {
                "R" => game.refuter(&name(player, heaps), &rules)?,
                _ => game.prover(&name(player, heaps), &rules)?,
            }
        }
    }
    game.automaton(["playing"], ["won"])?;
    game.step("playing", "P-stuck", "won")?;
    game.step("playing", "R-stuck", "lost")?;
    game.finish().map(|()| if start[0] ^ start[1] ^ start[2] == 0 { "prover" } else { "refuter" })
}
