//! Filled programs against their originals, on random programs.

use std::collections::{BTreeMap, VecDeque};

use fastrand::Rng;

use super::{Ending, FillingKind, Memory, Synthesis, SynthesisError, Termination};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player};
use crate::program::tests::compiled;
use crate::program::tests::sketch::Sketch;
use crate::program::{Edit, Machine, Variable};
use crate::solve::Solver;

fn winner(game: &Game) -> Player {
    Solver::new(game).solve(&Budget::new()).winner().unwrap()
}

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
        let globals =
            machine.globals().into_iter().filter(|it| !["phase", "turn"].contains(&&*it.name));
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

/// Runs the filled program on random input, and sees that the original can do the same. Tells how
/// often the two were compared, since a run that is too long or has too many holes cannot be.
fn follow(original: &Game, filled: &Game, rng: &mut Rng) -> Result<usize, String> {
    let start = |game: &Game| Machine::start(game.program().unwrap());
    let (mut originals, mut machine, mut compared) = (vec![start(original)], start(filled), 0);
    while compared < 12 && machine.run(&Budget::new().with_steps(100_000)).is_ok() {
        match machine.end() {
            Some(end) if end.winner() == Player::Refuter => return Err(format!("{end:?}")),
            Some(end) if end.is_endless() => break,
            _ => {}
        }
        let Some(able) = after_holes(originals) else { break };
        let seen = Sighting::of(&machine);
        let alike = Vec::from_iter(able.iter().filter(|it| Sighting::of(it) == seen));
        if alike.is_empty() {
            return Err(format!("the original cannot come to {seen:?}"));
        }
        compared += 1;
        let Some(option) = seen.options.map(|count| rng.usize(..count)) else { break };
        originals = alike.into_iter().map(|it| chosen(it, option)).collect();
        machine = chosen(&machine, option);
    }
    Ok(compared)
}

#[test]
fn following_a_run_notices_what_the_original_cannot_do_and_what_loses() {
    let text = |hole| {
        format!("var g: 0..=3 = 0; fn main() {{ refuter a: bool; {hole} g = x; assert g != 1; }}")
    };
    let followed = |hole| {
        follow(&compiled(&text("prover x: 0..=2;")), &compiled(&text(hole)), &mut Rng::with_seed(0))
    };
    assert_eq!(followed("let x: 0..=3 = 2;"), Ok(2));
    assert!(followed("let x: 0..=3 = 3;").is_err_and(|it| it.contains("cannot come to")));
    assert!(followed("let x: 0..=3 = 1;").is_err());
}

/// The filling of a program that prover wins, after all that must hold of it has been checked, and
/// how often its runs were compared with the original's.
#[track_caller]
fn checked(text: &str, seed: u64) -> Option<(Synthesis, usize)> {
    let (game, budget) = (compiled(text), Budget::new());
    let found = match game.synthesize(&budget) {
        Err(SynthesisError::RefuterWins) => {
            assert_eq!(winner(&game), Player::Refuter, "seed {seed}");
            return None;
        }
        found => found.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}")),
    };
    let (filled, rng) = (compiled(found.text()), &mut Rng::with_seed(seed));
    assert_eq!(filled.program().unwrap().holes().count(), 0, "seed {seed}");
    assert_eq!(winner(&filled), Player::Prover, "seed {seed}");
    let mut compare = |_| {
        follow(&game, &filled, rng)
            .unwrap_or_else(|it| panic!("seed {seed}: {it}\n{text}\n{}", found.text()))
    };
    let compared = (0..4).map(&mut compare).sum();
    let (mut patched, lines) = (Vec::from_iter(text.lines()), Vec::from_iter(found.text().lines()));
    for change in found.changes.iter().rev() {
        patched.splice(change.before.clone(), lines[change.after.clone()].iter().copied());
    }
    assert_eq!(patched, lines, "seed {seed}");
    Some((found, compared))
}

#[test]
fn a_filled_program_has_no_hole_wins_and_does_only_what_the_original_could() {
    let filled = (0..200).filter_map(|seed| checked(&Sketch::new(seed).text(), seed));
    let compared =
        filled.filter(|(found, compared)| !found.holes.is_empty() && *compared > 0).count();
    assert!(compared > 30, "only {compared} were compared");
}

#[test]
fn memory_is_added_where_it_is_needed_and_constants_are_taken_where_they_do() {
    let mut kinds = BTreeMap::<_, usize>::new();
    for seed in 0..23 {
        let text = demanding(seed);
        let Some((found, compared)) = checked(&text, seed) else { continue };
        assert!(compared >= 4, "seed {seed}");
        *kinds.entry(found.kind()).or_default() += 1;
        assert_eq!(found.ending, Some(Ending::Returns), "seed {seed}");
        let (game, budget) = (compiled(&text), Budget::new());
        let program = game.program().unwrap();
        let holes: Vec<_> = program.holes().collect();
        if holes.len() <= 3 {
            let wins = |combination: i64| {
                let fix = |(&hole, at)| Edit::Fix(hole, combination / 3_i64.pow(at) % 3);
                let fixes: Vec<_> = holes.iter().zip(0..).map(fix).collect();
                winner(&program.edited(&fixes, &budget).unwrap()) == Player::Prover
            };
            let constants_do = (0..3_i64.pow(holes.len() as u32)).any(wins);
            assert_eq!(found.kind() == FillingKind::Constants, constants_do, "seed {seed}");
        }
    }
    assert!(kinds.len() >= 2 && kinds[&FillingKind::Memory] > 3, "{kinds:?}");
}

#[test]
fn a_callers_number_that_no_small_parameter_holds_is_remembered_in_a_global() {
    let text = "var g: 0..=3 = 0;\nfn set() -> 0..=3 { prover x: 0..=3; return x; }\n\
        fn twice() -> 0..=3 { return set(); }\n\
        fn main() { refuter v: 0..=3; g = twice(); assert g == v; refuter { } or { main(); assert twice() == v; } }";
    let (found, _) = checked(text, 0).unwrap();
    assert_eq!(found.memory, Some(Memory::Phase("phase".to_owned(), 4)), "{}", found.text());
}

#[test]
fn a_hang_comes_with_its_input_and_a_puzzle_with_its_plan() {
    let (found, _) =
        checked("fn main() { refuter a: 0..=2; prover b: bool; while a == 1 { } }", 0).unwrap();
    let Some(Termination::Hangs { after, .. }) = found.termination else { panic!("{found:?}") };
    assert_eq!(Vec::from_iter(after.iter().map(|it| &*it.option)), ["a = 1"]);
    let puzzle = "var n: 0..=20 = 1; fn main() { while n != 14 { prover { } or { n = n + 5; } or { n = 2 * n; } } }";
    let plan = checked(puzzle, 0).unwrap().0.plan.unwrap();
    assert_eq!(plan, [2, 1, 2]);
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
