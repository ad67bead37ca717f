//! Damaged programs get an error or a game, and never a panic.

use super::sketch::Sketch;
use crate::budget::Budget;
use crate::format::source::Source;
use crate::open::bundled;
use crate::program::{CompileError, Machine, compile};

const PIECES: &str = "fn let var const if else while return emit assert assume refuter prover or \
    where language avoid bool true main g n row ( ) { } [ ] ; : , = == ! - -> ..= .. && || < % / \
    enum match for in loop break continue atomic using never ensure => :: += << & _ min grid Idle \
    \" // /* # 0 1 99999999999 9223372036854775807 99999999999999999999 é \u{202e} \n";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fate {
    Compiled,
    Refused,
    TooLong,
}

fn fate(text: &str) -> Fate {
    match compile(Source::new("fuzz.cfp", text), &[], &Budget::new().with_steps(300_000)) {
        Ok((game, _)) => {
            let mut machine = Machine::start(game.program().unwrap());
            for _ in 0..50 {
                assert!(machine.frames().count() == machine.depth(), "{text}");
                if machine.choice().is_some() { machine.choose(1) } else { machine.step() }
            }
            Fate::Compiled
        }
        Err(CompileError::Refused(error)) => {
            assert!(error.to_string().starts_with("error: "), "{text}");
            Fate::Refused
        }
        Err(CompileError::Exhausted { .. }) => Fate::TooLong,
    }
}

#[test]
fn damaged_programs_are_refused_or_compiled() {
    let (mut rng, pieces) = (fastrand::Rng::with_seed(1), Vec::from_iter(PIECES.split(' ')));
    let mut samples: Vec<_> = (0..6).map(|seed| Sketch::new(seed).text()).collect();
    let uncommented = |text: &str| text.split_once("\n\n").unwrap().1.to_owned();
    samples.extend(bundled::PROGRAMS.iter().map(|(_, text)| uncommented(text)));
    samples.extend((0..6).map(super::comforts::text));
    let mut counts = [0; 3];
    for round in 0..1500 {
        let mut words: Vec<_> = samples[round % samples.len()]
            .split_inclusive(|c: char| !c.is_alphanumeric())
            .collect();
        for _ in 0..rng.usize(1..4) {
            let (at, piece) = (rng.usize(..words.len()), pieces[rng.usize(..pieces.len())]);
            match rng.u8(..8) {
                0..2 => words[at] = piece,
                2..4 => words.insert(at, piece),
                4 => words[at] = words[rng.usize(..words.len())],
                5 => words.truncate(at + 1),
                _ => words[at] = "",
            }
        }
        counts[fate(&words.concat()) as usize] += 1;
    }
    assert!(counts[0] > 50 && counts[1] > 500 && counts[2] < counts[0], "{counts:?}");
}

#[test]
fn deep_nesting_is_refused_and_long_runs_are_not() {
    let main = |body: String| format!("var a: [0..=0; 1] = 0; fn main() {{ {body} }}");
    for (open, close) in [
        ("(", ")"),
        ("-", ""),
        ("a[", "]"),
        ("0 + (", ")"),
        ("abs(", ")"),
        ("if false { 0 } else { ", "}"),
    ] {
        let nested =
            |depth| main(format!("a[0] = {}0{};", open.repeat(depth), close.repeat(depth)));
        assert_eq!(
            [98, 20_000].map(|it| fate(&nested(it))),
            [Fate::Compiled, Fate::Refused],
            "{open}"
        );
    }
    for open in
        ["if true {", "refuter {} or {", "while false {", "atomic {", "for i in 0..0 { } if true {"]
    {
        let nested = |depth| main(open.repeat(depth) + &"}".repeat(depth));
        assert_eq!(
            [99, 20_000].map(|it| fate(&nested(it))),
            [Fate::Compiled, Fate::Refused],
            "{open}"
        );
    }
    assert_eq!(fate(&main(format!("a[0] = 0{};", " + a[0]".repeat(20_000)))), Fate::Compiled);
    assert_eq!(fate(&main(format!("{}{{ }}", "if false { } else ".repeat(5_000)))), Fate::Compiled);
}
