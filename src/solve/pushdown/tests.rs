//! The engines against the reference engine, and their strategies against the verifier.

use std::sync::Arc;

use fastrand::Rng;

use super::solver::Method;
use super::{Solver, reference};
use crate::arena::{Arena, Status};
use crate::budget::{Budget, Exhausted};
use crate::certificate::{Action, Controller, Step, Verdict, Written};
use crate::format::source::Source;
use crate::game::{Game, Player};
use crate::generate::random::tiny;
use crate::program::tests::sketch::Sketch;
use crate::solve::{self, Engine};

const METHODS: [Method; 4] =
    [Method::Claims, Method::SharedStacks, Method::ExactStacks, Method::WithShortcuts];
const GOALS: [&str; 10] = [
    "F ended",
    "G !idle",
    "G F a",
    "F G a",
    "G (a -> F b)",
    "G F a -> G F b",
    "G F a <-> G F b",
    "F G !a | F ended",
    "G (a -> X (b | idle))",
    "(a U b) & G F a & !F ended",
];

fn game_with_goal(seed: u64) -> Game {
    let rng = &mut Rng::with_seed(seed);
    let names = &["S", "T", "U"][..rng.usize(2..=3)];
    let symbols = [&["a", "b", "a", "b"], names].concat();
    let mut builder = Game::builder()
        .start("Main")
        .refuter("Main", [["S Main", "a b S", "b S a Main"][rng.usize(..3)], "a b T"]);
    for &name in names {
        let mut rule = || {
            Vec::from_iter((0..rng.usize(..4)).map(|_| symbols[rng.usize(..symbols.len())]))
                .join(" ")
        };
        let rules = std::collections::BTreeSet::from([rule(), rule(), rule()]);
        builder =
            if rng.bool() { builder.refuter(name, rules) } else { builder.prover(name, rules) };
    }
    if seed.is_multiple_of(5) {
        builder = builder.regex("(a | b)* b");
    }
    builder.ensure(GOALS[rng.usize(..GOALS.len())]).build().unwrap()
}

fn program(text: &str) -> Arena {
    Arena::of_program(Arc::new(crate::program::read(Source::new("test.cfp", text), &[]).unwrap().0))
}

fn winner(arena: &Arena) -> Player {
    let budget = &Budget::new().with_steps(1 << 26);
    Solver::new(arena.clone()).winner(&arena.start(budget).unwrap(), budget).unwrap()
}

fn by_reference(arena: &Arena) -> Option<Player> {
    let budget = &Budget::new().with_steps(1 << 20);
    reference::winner(arena, &arena.start(budget).ok()?, &mut budget.meter()).ok()
}

/// Written and read back.
fn controller(arena: &Arena, method: Method) -> Result<Controller, Exhausted> {
    let budget =
        &Budget::new().with_steps(if method == Method::Claims { 1 << 26 } else { 1 << 17 });
    let controller = Solver::with_methods(arena.clone(), &[(method, 1)])
        .controller(&arena.start(budget)?, budget)?;
    let Ok(Written::Controller(read)) =
        Written::read("proof.ron", &controller.to_ron(&mut budget.meter())?)
    else {
        panic!("a certificate cannot be read back")
    };
    assert_eq!(read, controller);
    Ok(read)
}

/// Counts the methods that decide the game. Each must find `expected`, with a strategy that verifies.
fn compare(arena: &Arena, expected: Player, decided: &mut [usize; 4], case: u64) {
    for (method, count) in METHODS.into_iter().zip(decided) {
        match controller(arena, method) {
            Ok(controller) => {
                assert_eq!(controller.winner, expected, "case {case}, {method:?}");
                assert_eq!(
                    controller.check(arena, &Budget::new()),
                    Ok(Verdict::Holds),
                    "case {case}, {method:?}"
                );
                *count += 1;
            }
            Err(_) => assert_ne!(method, Method::Claims, "case {case}"),
        }
    }
}

#[test]
fn every_method_agrees_with_the_reference_engine() {
    let (mut decided, mut wins) = ([0; 4], [0; 2]);
    for seed in 0..300 {
        let arena = Arena::of_rules(&game_with_goal(seed));
        if let Some(expected) = by_reference(&arena) {
            compare(&arena, expected, &mut decided, seed);
            wins[expected as usize] += 1;
        }
    }
    assert!(decided.iter().all(|&count| count > 100), "{decided:?}");
    assert!(wins.iter().all(|&count| count > 25), "{wins:?}");
}

#[test]
fn without_a_goal_the_winners_are_those_of_the_papers_engines() {
    let mut decided = [0; 4];
    for seed in 0..200 {
        let game = tiny(seed);
        let expected = solve::Solver::new(&game).engine(Engine::Saturation).solve(&Budget::new());
        compare(&Arena::of_rules(&game), expected.winner().unwrap(), &mut decided, seed);
    }
    assert!(decided.iter().all(|&count| count > 100), "{decided:?}");
}

#[test]
fn a_program_has_the_winner_of_its_compiled_game() {
    let mut decided = [0; 4];
    for seed in 0..200 {
        let text = Sketch::new(seed).text();
        let game = crate::program::tests::compiled(&text);
        let expected =
            solve::Solver::new(&game).engine(Engine::Lazy).solve(&Budget::new()).winner().unwrap();
        compare(&program(&text), expected, &mut decided, seed);
        let alone = program(&text.replace("prover", "refuter"));
        if alone.nesting() != crate::arena::Nesting::Recursive {
            let (budget, start) = (&Budget::new(), alone.start(&Budget::new()).unwrap());
            let found = start.outcome().unwrap_or_else(|| {
                super::safety::SafetySearch::new(&alone, &start).winner(budget).unwrap()
            });
            assert_eq!(found, controller(&alone, Method::Claims).unwrap().winner, "seed {seed}");
        }
    }
    assert!(decided.iter().all(|&count| count > 150), "{decided:?}");
}

#[test]
fn a_strategy_keeps_its_win_and_is_a_proof_from_every_configuration() {
    let (budget, mut moves) = (&Budget::new(), 0);
    for seed in 0..60 {
        let (arena, rng) = (Arena::of_rules(&game_with_goal(seed)), &mut Rng::with_seed(seed));
        let solver = Solver::new(arena.clone());
        let mut strategy = solver.strategy(&arena.start(budget).unwrap(), budget).unwrap();
        for _ in 0..12 {
            let Status::Choice { options, .. } = strategy.configuration().status() else { break };
            let own = strategy.option().filter(|_| rng.u8(..8) > 0);
            strategy = strategy.after(own.unwrap_or(rng.usize(..options)), budget).unwrap();
            assert_eq!(
                solver.winner(strategy.configuration(), budget),
                Ok(strategy.winner()),
                "seed {seed}"
            );
            let lost = strategy
                .graph(budget)
                .unwrap()
                .cycle_won_by(strategy.winner().opponent(), &mut budget.meter());
            assert_eq!(lost, Ok(None), "seed {seed}");
            moves += 1;
        }
    }
    assert!(moves > 300);
}

fn tamper(controller: &mut Controller, rng: &mut Rng) {
    let (count, at) = (controller.actions.len(), rng.usize(..controller.actions.len()));
    let other = Step::new(rng.usize(..count));
    match &mut controller.actions[at] {
        Action::Free => controller.start = other,
        Action::Choose { option, .. } => *option = rng.u32(..3),
        Action::Await(next) => rng.shuffle(next),
        Action::Call { group, .. } => *group = rng.bool().then(|| rng.u32(..2)),
        Action::Return(label) => *label = rng.u32(..4),
    }
}

#[test]
fn no_controller_verifies_for_the_loser() {
    let mut flaws = Vec::new();
    for seed in 0..80 {
        let (game, rng) = (game_with_goal(seed), &mut Rng::with_seed(seed));
        let mut forged = controller(&Arena::of_rules(&game), Method::Claims).unwrap();
        // On the same rules with other goals it fits every choice, so only the plays can refute it.
        let plain = Game { ensure: None, ..game };
        for other in GOALS.map(|goal| Arena::of_rules(&plain.with_ensure(goal).unwrap())) {
            let verdict = forged.check(&other, &Budget::new()).unwrap();
            if winner(&other) != forged.winner {
                let Verdict::Fails(flaw) = verdict else {
                    panic!("seed {seed}: a false certificate verifies")
                };
                flaws.push(flaw);
            }
            if rng.u8(..4) == 0 {
                tamper(&mut forged, rng);
            }
        }
    }
    for kind in ["wins a play", "wins an endless play", "does not fit"] {
        assert!(flaws.iter().any(|flaw| flaw.contains(kind)), "no flaw says {kind:?}");
    }
}

#[test]
fn moments_are_where_the_language_says() {
    let goal = |body: &str, formula: &str| {
        winner(&program(&format!("var on: bool = false; ensure \"{formula}\";\n{body}")))
    };
    let blink = "fn blink() { on = true; on = false; }";
    for (body, formula, expected) in [
        (
            "fn main() { on = true; on = false; }",
            "!on & X on & X X G (!on & ended | X ended)",
            Player::Prover,
        ),
        ("fn main() { atomic { on = true; on = false; } }", "G !on", Player::Prover),
        ("fn main() { on = true; atomic { on = false; } }", "G !on", Player::Refuter),
        ("fn main() { atomic { on = true; } atomic { on = false; } }", "G !on", Player::Refuter),
        (
            "fn main() { atomic { on = true; emit a; on = false; } }",
            "X (on & a & X (!on & !a & !ended))",
            Player::Prover,
        ),
        (&format!("{blink} fn main() {{ atomic {{ blink(); }} }}"), "G !on", Player::Prover),
        (
            &format!("{blink} fn main() {{ while true {{ blink(); }} }}"),
            "G F on & G F !on",
            Player::Prover,
        ),
        (
            "fn f() { atomic { on = true; return; } } fn main() { f(); on = false; }",
            "G !on",
            Player::Refuter,
        ),
        (
            "fn f() { refuter { on = true; } or { } on = false; } fn main() { atomic { f(); } }",
            "G !on",
            Player::Prover,
        ),
        ("fn main() { while true { atomic { on = !on; continue; } } }", "G F on", Player::Prover),
        ("fn main() { on = true; while true { } }", "F G (on & idle)", Player::Prover),
        (
            "fn f() { f(); emit a; } fn main() { on = true; f(); }",
            "F G (on & idle)",
            Player::Prover,
        ),
        (
            "fn main() { while true { refuter { on = true; } or { on = false; } } }",
            "G F on",
            Player::Refuter,
        ),
        (
            "fn main() { while true { prover { on = true; } or { on = false; } } }",
            "G F on & G F !on",
            Player::Prover,
        ),
        ("fn main() { on = true; assume false; }", "G !on", Player::Prover),
    ] {
        assert_eq!(goal(body, formula), expected, "{body} with {formula}");
    }
}

#[test]
fn a_call_without_choices_is_run_once_for_each_input() {
    let doubling = "fn f(n: 0..=60) { if n == 0 { emit a; } else { f(n - 1); f(n - 1); } } fn main() { f(60); }";
    for (formula, expected) in [("F ended", Player::Prover), ("G F a", Player::Refuter)] {
        assert_eq!(winner(&program(&format!("ensure \"{formula}\"; {doubling}"))), expected);
    }
}

#[test]
fn shared_stacks_decide_what_does_not_depend_on_the_inner_callers() {
    let counter = program(
        "var count: 0..=39 = 0;
        fn f() { refuter { f(); f(); } or { count = count + 1; } or { f(); count = 0; } }
        fn main() { while true { f(); } }",
    );
    assert_eq!(controller(&counter, Method::SharedStacks).unwrap().winner, Player::Refuter);
    // With shared stacks `X` can return to itself for ever, in silence. No play can.
    let trees = Game::builder().start("S").refuter("S", ["X b S"]).refuter("X", ["a X X", ""]);
    let trees = Arena::of_rules(&trees.ensure("G !idle").build().unwrap());
    let proof = controller(&trees, Method::SharedStacks).unwrap();
    assert_eq!(
        (proof.winner, proof.check(&trees, &Budget::new())),
        (Player::Prover, Ok(Verdict::Holds))
    );
}

#[test]
fn a_near_win_in_a_wide_game_is_found_without_the_rest() {
    // Prover wins by her last option four times in a row. Every play is a position of its own.
    let wide = program(
        "var past: 0..=1000000000000000000 = 0;
        fn main() {
            let lasts: 0..=9 = 0;
            for round in 0..9 {
                prover own: 0..=6;
                if own == 6 { lasts += 1; }
                if lasts == 4 { return; }
                refuter other: 0..=6;
                past = past * 100 + own * 10 + other;
            }
            assert past < 0;
        }",
    );
    assert_eq!(winner(&wide), Player::Prover);
}
