//! Filled programs against their originals, on random programs.

use std::collections::{BTreeMap, VecDeque};

use fastrand::Rng;

use super::learn::{self, Answers, Sample, Scope};
use super::rule::Usage;
use super::{Ending, FillingKind, Synthesis, SynthesisError, winner};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player};
use crate::program::tests::compiled;
use crate::program::tests::sketch::Sketch;
use crate::program::{Edit, Machine, Type, Variable};

/// A program whose holes must often know their caller or the language's state. Every run can end.
fn demanding(seed: u64) -> String {
    fn block(rng: &mut Rng, callees: &[&str], depth: usize) -> String {
        let mut text = String::new();
        for at in 0..rng.usize(1..=3) {
            let (callee, number) = (callees[rng.usize(..callees.len())], rng.u8(..3));
            text += &match rng.u8(..if depth < 2 { 9 } else { 6 }) {
                0 => format!("refuter {{ }} or {{ {callee}(); }}"),
                1 => format!("set(); assert g != {number};"),
                2 => format!("g = {number}; set(); assert g == {};", rng.u8(..3)),
                3 => format!("refuter v{depth}{at}: 0..=2; set(); assert g == v{depth}{at};"),
                4 => "refuter { emit a; } or { emit b; } mend();".to_owned(),
                5 => format!("prover {{ g = {number}; }} or {{ emit a; }} or {{ }}"),
                _ => {
                    let [first, second] = [(); 2].map(|()| block(rng, callees, depth + 1));
                    format!("refuter {{\n{first}}} or {{\n{second}}}")
                }
            };
            text.push('\n');
        }
        text
    }
    let rng = &mut Rng::with_seed(seed);
    let language =
        ["", "language \"(a b | b a)*\";", "avoid \".* a a .* | .* b\";"][rng.usize(..3)];
    let (main, nest) = (block(rng, &["nest", "main"], 1), block(rng, &["nest", "set"], 1));
    format!(
        "var g: 0..=2 = 0;\n{language}\nfn main() {{\n{main}}}\nfn nest() {{\n{nest}}}\n\
         fn set() {{ prover x: 0..=2; g = x; }}\n\
         fn mend() {{ prover {{ }} or {{ emit a; }} or {{ emit b; }} }}\n"
    )
}

/// What an observer sees where a run waits for input or has ended.
#[derive(Debug, PartialEq)]
struct Sighting {
    globals: Vec<Variable>,
    events: Vec<String>,
    /// `None` at the end.
    options: Option<usize>,
}

impl Sighting {
    fn of(machine: &Machine) -> Self {
        let globals = machine.globals().into_iter().filter(|it| it.name != "phase");
        Sighting {
            globals: globals.collect(),
            events: machine.events(usize::MAX).into_iter().map(str::to_owned).collect(),
            options: machine.choice().map(|choice| choice.options.len()),
        }
    }
}

/// All that prover can bring `machines` to before the next input; `None` if that is too much.
fn after_holes(machines: Vec<Machine>) -> Option<Vec<Machine>> {
    let (mut open, mut settled) = (VecDeque::from(machines), Vec::new());
    for _ in 0..300 {
        let Some(mut machine) = open.pop_front() else { return Some(settled) };
        machine.run(&Budget::new().with_steps(100_000)).ok()?;
        match machine.choice().filter(|choice| choice.player == Player::Prover) {
            Some(hole) => open.extend((0..hole.options.len()).map(|it| chosen(&machine, it))),
            None => settled.push(machine),
        }
    }
    None
}

fn chosen(machine: &Machine, option: usize) -> Machine {
    let mut next = machine.clone();
    next.choose(option);
    next
}

/// Runs the filled program on random input, and sees that the original can do the same.
fn follow(original: &Game, filled: &Game, rng: &mut Rng) -> Result<(), String> {
    let start = |game: &Game| vec![Machine::start(game.program().unwrap())];
    let (mut originals, mut own) = (start(original), start(filled));

    for _ in 0..12 {
        let (Some(able), Some([machine])) = (
            after_holes(originals),
            after_holes(own).map(|it| <[_; 1]>::try_from(it).expect("no hole is left")),
        ) else {
            break;
        };
        match machine.end() {
            Some(end) if end.winner() == Player::Refuter => return Err(format!("{end:?}")),
            Some(end) if end.is_endless() => break,
            _ => {}
        }
        let seen = Sighting::of(&machine);
        let alike = Vec::from_iter(able.iter().filter(|it| Sighting::of(it) == seen));
        if alike.is_empty() {
            return Err(format!("the original cannot come to {seen:?}"));
        }
        let Some(option) = seen.options.map(|count| rng.usize(..count)) else { break };
        originals = alike.into_iter().map(|it| chosen(it, option)).collect();
        own = vec![chosen(&machine, option)];
    }
    Ok(())
}

/// The filling of a program that prover wins, after all that must hold of it has been checked.
#[track_caller]
fn checked(text: &str, seed: u64) -> Option<Synthesis> {
    let (game, budget) = (compiled(text), Budget::new());
    let found = match game.synthesize(&budget) {
        Err(SynthesisError::RefuterWins) => {
            assert_eq!(winner(&game, &budget), Ok(Player::Refuter), "seed {seed}");
            return None;
        }
        found => found.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}")),
    };
    let (filled, rng) = (compiled(found.text()), &mut Rng::with_seed(seed));
    assert_eq!(filled.program().unwrap().holes().count(), 0, "seed {seed}");
    assert_eq!(winner(&filled, &budget), Ok(Player::Prover), "seed {seed}");
    for _ in 0..4 {
        let followed = follow(&game, &filled, rng);
        assert_eq!(followed, Ok(()), "seed {seed}:\n{text}\n{}", found.text());
    }
    let (mut patched, lines) = (Vec::from_iter(text.lines()), Vec::from_iter(found.text().lines()));
    for change in found.changes.iter().rev() {
        patched.splice(change.before.clone(), lines[change.after.clone()].iter().copied());
    }
    assert_eq!(patched, lines, "seed {seed}");
    Some(found)
}

#[test]
fn a_filled_program_has_no_hole_wins_and_does_only_what_the_original_could() {
    let mut kinds = BTreeMap::<_, usize>::new();
    for seed in 0..300 {
        let found = checked(&Sketch::new(seed).text(), seed).filter(|it| it.holes > 0);
        *kinds.entry(found.map(|it| it.kind())).or_default() += 1;
    }
    assert!(kinds[&Some(FillingKind::Constants)] > 50, "{kinds:?}");
}

#[test]
fn memory_is_added_where_it_is_needed_and_constants_are_taken_where_they_do() {
    let mut kinds = BTreeMap::<_, usize>::new();
    for seed in 0..150 {
        let text = demanding(seed);
        let Some(found) = checked(&text, seed) else { continue };
        *kinds.entry(found.kind()).or_default() += 1;
        assert_eq!(found.ending, Some(Ending::Returns), "seed {seed}");
        let (game, budget) = (compiled(&text), Budget::new());
        let program = game.program().unwrap();
        let holes: Vec<_> = program.holes().collect();
        if holes.len() <= 3 {
            let wins = |combination: i64| {
                let fix = |(&hole, at)| Edit::Fix(hole, combination / 3_i64.pow(at) % 3);
                let fixes: Vec<_> = holes.iter().zip(0..).map(fix).collect();
                winner(&program.edited(&fixes, &budget).unwrap(), &budget) == Ok(Player::Prover)
            };
            let constants_do = (0..3_i64.pow(holes.len() as u32)).any(wins);
            assert_eq!(found.kind() == FillingKind::Constants, constants_do, "seed {seed}");
        }
    }
    assert!(kinds.len() == 3 && kinds[&FillingKind::Memory] > 30, "{kinds:?}");
}

#[test]
fn a_rule_suits_every_sample_however_many_and_however_random() {
    for (seed, count) in [(0, 2), (1, 9), (2, 60), (3, 300), (4, 6_000)] {
        let mut rng = Rng::with_seed(seed);
        let mut scope = Scope::new(Answers::Blocks, Vec::new());
        scope.add("flag", Type::BOOL, None, Usage::default());
        scope.add("row", Type::numbers(-99, 99), Some(2), Usage::default());
        let sample = |at: i64| {
            let least = rng.i64(0..4);
            let allowed = (least..=least + rng.i64(0..2)).collect();
            Sample { row: vec![at % 2, at / 2 % 60 - 30, at / 120], allowed }
        };
        let samples: Vec<_> = (0..count).map(sample).collect();
        let rule = learn::within(&scope, &samples, 2_000_000, &Budget::new()).unwrap();
        assert!(samples.iter().all(|it| it.allows(rule.value(&it.row))), "seed {seed}");
    }
}

#[test]
fn a_spent_budget_is_reported_at_every_stage() {
    let game = compiled(&(0..).map(demanding).find(|it| needs_memory(it)).unwrap());
    let (budget, expected) = (Budget::new(), game.synthesize(&Budget::new()).unwrap());
    game.synthesize(&budget).unwrap();
    for tenths in 0..10 {
        match game.synthesize(&Budget::new().with_steps(budget.steps() * tenths / 10)) {
            Ok(found) => assert!(tenths > 0 && found == expected),
            Err(error) => assert_eq!(error, SynthesisError::Exhausted(Exhausted::Work)),
        }
    }
}

fn needs_memory(text: &str) -> bool {
    compiled(text).synthesize(&Budget::new()).is_ok_and(|it| it.kind() == FillingKind::Memory)
}
