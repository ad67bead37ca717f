//! Learnt code against its samples, and against what a person would write.

use std::sync::Arc;

use fastrand::Rng;

use super::learn::{self, Sample};
use super::{Code, Habits, Row, condition};
use crate::budget::Budget;
use crate::format::source::Source;
use crate::program::{self, ChoiceId, Program, Store, Type};

const STEPS: u64 = 20_000_000;

/// A program whose first choice is a hole, and whose first global is an array that is written.
fn with_array(cell: &str, length: usize, hole: &str) -> Arc<Program> {
    let text = format!("var a: [{cell}; {length}] = 0; fn main() {{ {hole} a[0] = a[1]; }}");
    Arc::new(program::read(Source::new("p.cfp", &text), &[]).unwrap().0)
}

fn row(program: &Arc<Program>, cells: &[i64]) -> Row {
    let mut store = Store { world: program.initial.clone(), ..Store::default() };
    (0..cells.len()).for_each(|at| program.globals[0].field.set(&mut store.world, at, cells[at]));
    Row::at(program, program.choices[0].pc, &store)
}

fn triples() -> impl Iterator<Item = [i64; 3]> {
    (0..216).map(|number| [number / 36, number / 6 % 6, number % 6])
}

fn learnt(hole: &str, allowed: impl Fn([i64; 3]) -> Vec<i64>) -> Code {
    let program = with_array("0..=5", 3, hole);
    let sample =
        |cells: [i64; 3]| Sample { row: row(&program, &cells), allowed: allowed(cells).into() };
    let samples: Vec<_> = triples().map(sample).filter(|it| !it.allowed.is_empty()).collect();
    let scope = Habits::new(&program, &[]).scope_of_hole(ChoiceId::new(0), 0);
    learn::code(&scope, &samples, STEPS, &Budget::new()).unwrap()
}

#[test]
fn a_term_with_several_operators_is_found() {
    let code = learnt("prover x: 0..=5;", |[a, _, c]| vec![(a + c) / 2]);
    assert_eq!(code.as_term().unwrap().to_string(), "(a[0] + a[2]) / 2");
    assert_eq!(Vec::from_iter(code.reads()), ["a"]);
}

#[test]
fn a_search_through_an_array_becomes_a_loop() {
    let large = |cells: [i64; 3]| (0..3).filter(|&at| cells[at as usize] > 3).collect();
    let Code::First(test) = learnt("prover x: 0..=2;", large) else { panic!("it is no loop") };
    assert!(["a[x] > 3", "a[x] >= 4"].contains(&&*test.to_string()), "{test}");
}

#[test]
fn a_condition_may_join_a_whole_array_and_is_refused_if_none_can_hold() {
    let program = with_array("0..=5", 3, "prover x: bool;");
    let scope = Habits::new(&program, &[]).scope_at(program.choices[0].pc);
    let truths = triples().map(|it| (row(&program, &it), it[0] ^ it[1] == it[2]));
    let found = condition(&scope, truths, STEPS, &Budget::new()).unwrap().unwrap();
    assert_eq!(found.to_string(), "(a[0] ^ a[1] ^ a[2]) == 0");
    let both = [true, false].map(|truth| (row(&program, &[1]), truth));
    assert_eq!(condition(&scope, both, STEPS, &Budget::new()), Ok(None));
}

#[test]
fn code_suits_every_sample_however_many_and_however_random() {
    let program = with_array("-99..=99", 3, "prover { } or { } or { } or { } or { }");
    let scope = Habits::new(&program, &[]).scope_of_hole(ChoiceId::new(0), 0);
    for (seed, count) in [(0, 2), (1, 9), (2, 60), (3, 300), (4, 6_000)] {
        let mut rng = Rng::with_seed(seed);
        let sample = |at: i64| {
            let least = rng.i64(0..4);
            let allowed = (least..=least + rng.i64(0..2)).collect();
            Sample { row: row(&program, &[at % 2, at / 2 % 60 - 30, at / 120]), allowed }
        };
        let samples: Vec<_> = (0..count).map(sample).collect();
        let code = learn::code(&scope, &samples, 1_000_000, &Budget::new()).unwrap();
        assert!(samples.iter().all(|it| it.allows(code.value(&it.row, Type::ANY))), "seed {seed}");
    }
}
