//! The corners of the language, and the size of what is compiled.

use super::{compiled, winner};
use crate::budget::Budget;
use crate::format::source::Source;
use crate::game::Player::{self, Prover, Refuter};
use crate::program::tests::lockstep::Turn;
use crate::program::{Machine, Standing, compile};

/// The sentence that a program without choices ends with, after checking its winner both ways.
#[track_caller]
pub(super) fn ending(text: &str, expected: Player) -> String {
    let game = compiled(text);
    let turn = Turn::start(&game, &Budget::new()).unwrap();
    let end = turn.end().unwrap();
    assert_eq!([winner(&game), end.winner()], [expected; 2], "{text}");
    end.to_string()
}

#[test]
fn arithmetic_is_exact_and_euclidean() {
    for truth in [
        "-7 % 3 == 2 && -7 / 3 == -3 && 7 % -3 == 1 && 7 / -3 == -2 && -7 / -3 == 3",
        "BIG * BIG * BIG / (BIG * BIG) == BIG && (BIG + 1) % 2 == 0 && BIG + 1 > BIG",
        "(-BIG * BIG - 1) % BIG == BIG - 1 && (-BIG * BIG - 1) / -BIG == BIG + 1",
        "(-BIG - 1) / -1 == BIG + 1 && -(-BIG - 1) > 0",
        "true || 1 / 0 == 0",
        "!(false && 1 / 0 == 0)",
    ] {
        ending(&format!("const BIG = {}; fn main() {{ assert {truth}; }}", i64::MAX), Prover);
    }
    let wide = "const BIG = 9223372036854775807; var x: -BIG - 1..=BIG = BIG;
        fn main() { x = -x - 1; assert x == -BIG - 1; x = x - 1; }";
    assert!(ending(wide, Refuter).contains("stores -9223372036854775809 in `x`"));
}

#[test]
fn every_end_is_told_with_its_values() {
    let prelude = "const N = 2; var a: [0..=3; N] = [1, 3]; fn id(n: 0..=3) -> 0..=2 { if n > 0 { return n; } }";
    for (body, winner, sentence) in [
        ("assert a[1] < N;", Refuter, "`assert a[1] < N` fails, with a[1] = 3 and N = 2."),
        ("assume a[0] == 0;", Prover, "`assume a[0] == 0` fails, with a[0] = 1."),
        (
            "a[0] = a[1] + 1;",
            Refuter,
            "`a[0] = a[1] + 1` stores 4 in `a[0]`, outside 0..=3, with a[1] = 3.",
        ),
        (
            "a[a[1]] = 0;",
            Refuter,
            "`a[a[1]] = 0` uses index 3 of `a`, which has 2 cells, with a[1] = 3.",
        ),
        ("a[0] = 1 % (N - 2);", Refuter, "`a[0] = 1 % (N - 2)` divides by zero, with N = 2."),
        ("id(4);", Refuter, "`id(4)` passes 4 as `n`, outside 0..=3."),
        ("id(3);", Refuter, "`return n` returns 3, outside 0..=2, with n = 3."),
        ("id(0);", Refuter, "`id` ends without a value."),
        (
            "let x: 0..=1 = id(2);",
            Refuter,
            "`let x: 0..=1 = id(2)` stores 2 in `x`, outside 0..=1.",
        ),
        (
            "prover i: 0..=1 where a[i] == 0;",
            Refuter,
            "`prover i: 0..=1 where a[i] == 0` has no option, with a[0] = 1 and a[1] = 3.",
        ),
        ("refuter i: 1..=0;", Prover, "`refuter i: 1..=0` has no option."),
        (
            "prover i: 0..=2 where a[i] > 0;",
            Refuter,
            "`prover i: 0..=2 where a[i] > 0` uses index 2 of `a`, which has 2 cells, with i = 2.",
        ),
        ("while true { }", Prover, "The program repeats itself for ever, without a choice."),
        ("prover { main(); }", Prover, "The program repeats itself for ever, without a choice."),
    ] {
        assert_eq!(ending(&format!("{prelude} fn main() {{ {body} }}"), winner), sentence);
    }
}

#[test]
fn prover_cannot_escape_a_fault_by_never_ending() {
    for fault in ["prover x: 0..=1 where x == g;", "prover { g = 2; } or { }", "f();"] {
        let text = format!(
            "var g: 0..=1 = 0; fn f() {{ prover {{ g = 2; }} or {{ g = 3; }} }}
            fn main() {{ refuter {{ g = 1; }} or {{ }} {fault} assert false; while true {{ prover {{ }} or {{ }} }} }}"
        );
        assert_eq!(winner(&compiled(&text)), Refuter, "{fault}");
    }
}

#[test]
fn the_machine_steps_into_and_over_calls() {
    let game = compiled(
        "language \"in out\";\nfn double(n: 0..=9) -> 0..=9 {\nemit in;\nreturn 2 * n;\n}
        fn main() {\nlet x: 0..=9 = double(3);\nemit in;\n}",
    );
    let (mut inside, budget) = (Machine::start(game.program().unwrap()), Budget::new());
    let mut over = inside.clone();
    inside.step();
    let frames = Vec::from_iter(inside.frames().map(|it| (it.function, it.line, it.locals.len())));
    assert_eq!(frames, [("double", 3, 1), ("main", 7, 0)]);
    over.step_over(&budget).unwrap();
    assert_eq!(over.frames().next().unwrap().locals[0].to_string(), "x = 6");
    assert_eq!((over.line(), over.steps(), over.language()), (8, 3, Some(Standing::Outside)));
    over.step();
    assert_eq!((over.events(9), over.language()), (vec!["in", "in"], Some(Standing::Lost)));
}

#[test]
fn exponentially_many_calls_are_run_once_each() {
    let text = "var odd: bool = false;
        fn twice(n: 0..=80) { if n == 0 { odd = !odd; return; } twice(n - 1); twice(n - 1); }
        fn main() { twice(80); assert odd; }";
    assert_eq!(ending(text, Refuter), "`assert odd` fails, with odd = false.");
}

#[test]
fn only_what_a_play_reaches_is_compiled() {
    let game = compiled(
        "var count: 0..=1000000000 = 0; fn tick() { refuter { count = count + 1; } or { } }
        fn main() { tick(); tick(); tick(); assert count < 3; }",
    );
    assert_eq!((game.compiled().unwrap().space.states.len(), winner(&game)), (4, Refuter));
}

/// Counted in steps of the budget, which are the same on every machine.
#[test]
fn four_times_the_positions_take_about_four_times_the_work() {
    for text in [
        "fn main() { refuter n: 0..=N; while n > 0 { n = n - 1; } }",
        "var g: 0..=N = 0; fn walk() { refuter up: 0..=1; g = (g + up) % N; refuter { } or { walk(); walk(); } }
        fn main() { walk(); }",
        "var g: 0..=N = 0; fn main() { while true { refuter { g = (g + 1) % N; } or { } let copy: 0..=N = g; prover { } or { } g = copy; } }",
    ] {
        let work = |size: u32| {
            let (source, budget) = (Source::new("", &format!("const N = {size}; {text}")), Budget::new());
            let (game, _) = compile(source, &[], &budget).unwrap();
            (budget.steps(), game.grammar.non_terminals().map(|x| game.grammar.rules(x).len()).filter(|&it| it > 17).count())
        };
        let ((small, _), (large, wide)) = (work(1500), work(6000));
        assert!(large < 6 * small && wide <= 1, "{small}, {large}, {wide}: {text}");
    }
}

#[test]
fn a_loop_without_choices_is_noticed_whatever_its_body_ends_in() {
    let functions = "fn nothing() { } fn one() -> 1..=1 { return 1; } fn only() { prover { } }";
    for last in
        ["nothing();", "one();", "only();", "if true { nothing(); }", "while false { }", "emit a;"]
    {
        let text = format!("{functions} fn main() {{ while true {{ {last} }} }}");
        assert!(ending(&text, Prover).contains("for ever"), "{last}");
    }
}
