//! The moments of random programs, against a direct reading of the rules for `atomic`.

use std::sync::Arc;

use fastrand::Rng;

use super::{Arena, Status};
use crate::budget::Budget;
use crate::format::source::Source;
use crate::game::ensure::Event;
use crate::program::read;

/// The goal reads the first two.
const GLOBALS: [&str; 3] = ["p", "q", "r"];
const FUNCTIONS: usize = 3;

enum Statement {
    Set(usize, bool),
    CopyNegated(usize, usize),
    Pick(usize),
    Emit,
    Call(usize),
    Atomic(Vec<Statement>),
    If(usize, Vec<Statement>),
    Either([Vec<Statement>; 2]),
    Twice(Vec<Statement>),
    Leave(Leave),
}

#[derive(Clone, Copy, PartialEq)]
enum Leave {
    Return,
    Break,
    Continue,
}

fn block(rng: &mut Rng, function: usize, depth: usize, is_in_loop: bool) -> Vec<Statement> {
    let statement =
        |rng: &mut Rng| match (rng.usize(..if depth < 3 { 14 } else { 8 }), rng.usize(..3)) {
            (0..=2, global) => Statement::Set(global, rng.bool()),
            (3, global) => Statement::CopyNegated(global, rng.usize(..3)),
            (4, global) => Statement::Pick(global),
            (5, _) if function + 1 < FUNCTIONS => {
                Statement::Call(rng.usize(function + 1..FUNCTIONS))
            }
            (5..=7, _) => Statement::Emit,
            (8..=10, _) => Statement::Atomic(block(rng, function, depth + 1, is_in_loop)),
            (11, global) => Statement::If(global, block(rng, function, depth + 1, is_in_loop)),
            (12, _) => {
                Statement::Either([(); 2].map(|()| block(rng, function, depth + 1, is_in_loop)))
            }
            _ => Statement::Twice(block(rng, function, depth + 1, true)),
        };
    let mut statements = Vec::from_iter((0..rng.usize(1..5)).map(|_| statement(rng)));
    let ways_out = if is_in_loop {
        &[Leave::Return, Leave::Break, Leave::Continue][..]
    } else {
        &[Leave::Return]
    };
    statements.extend(ways_out.get(rng.usize(..8)).copied().map(Statement::Leave));
    statements
}

fn text(statements: &[Statement], depth: usize) -> String {
    let inner = |block| text(block, depth + 1);
    let spelled = statements.iter().map(|statement| match *statement {
        Statement::Set(global, value) => format!("{} = {value};", GLOBALS[global]),
        Statement::CopyNegated(to, from) => format!("{} = !{};", GLOBALS[to], GLOBALS[from]),
        Statement::Pick(global) => format!("refuter {};", GLOBALS[global]),
        Statement::Emit => "emit e;".to_owned(),
        Statement::Call(function) => format!("f{function}();"),
        Statement::Atomic(ref body) => format!("atomic {}", inner(body)),
        Statement::If(global, ref body) => format!("if {} {}", GLOBALS[global], inner(body)),
        Statement::Either([ref first, ref second]) => {
            format!("prover {} or {}", inner(first), inner(second))
        }
        Statement::Twice(ref body) => format!("for i{depth} in 0..2 {}", inner(body)),
        Statement::Leave(leave) => ["return;", "break;", "continue;"][leave as usize].to_owned(),
    });
    format!("{{ {} }}", Vec::from_iter(spelled).join(" "))
}

/// Whether it is an event's, and the two conditions.
type Seen = (bool, [bool; 2]);

struct Reading<'a> {
    functions: &'a [Vec<Statement>],
    options: Rng,
    globals: [bool; 3],
    trace: Vec<Seen>,
}

impl Reading<'_> {
    fn run(&mut self, statements: &[Statement], is_atomic: bool) -> Result<(), Leave> {
        statements.iter().try_for_each(|statement| {
            let outcome = self.step(statement, is_atomic);
            let now = [self.globals[0], self.globals[1]];
            if !is_atomic && self.trace.last().is_some_and(|last| last.1 != now) {
                self.trace.push((false, now));
            }
            outcome
        })
    }

    fn step(&mut self, statement: &Statement, is_atomic: bool) -> Result<(), Leave> {
        match *statement {
            Statement::Set(global, value) => self.globals[global] = value,
            Statement::CopyNegated(to, from) => self.globals[to] = !self.globals[from],
            Statement::Pick(global) => self.globals[global] = self.options.bool(),
            Statement::Emit => self.trace.push((true, [self.globals[0], self.globals[1]])),
            Statement::Call(function) => _ = self.run(&self.functions[function], is_atomic),
            Statement::Atomic(ref body) => self.run(body, true)?,
            Statement::If(global, ref body) if self.globals[global] => self.run(body, is_atomic)?,
            Statement::If(..) => {}
            Statement::Either(ref blocks) => {
                let block = &blocks[usize::from(self.options.bool())];
                self.run(block, is_atomic)?;
            }
            Statement::Twice(ref body) => {
                for _ in 0..2 {
                    match self.run(body, is_atomic) {
                        Err(Leave::Return) => return Err(Leave::Return),
                        Err(Leave::Break) => break,
                        _ => {}
                    }
                }
            }
            Statement::Leave(leave) => return Err(leave),
        }
        Ok(())
    }
}

#[test]
fn a_play_has_the_moments_of_its_statements() {
    let budget = &Budget::new();
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let functions =
            Vec::from_iter((0..FUNCTIONS).map(|function| block(rng, function, 0, false)));
        let mut source =
            String::from_iter(GLOBALS.map(|name| format!("var {name}: bool = false;\n")));
        source += "ensure \"G (p -> F q)\";\nfn main() { f0(); }\n";
        source.extend(
            functions
                .iter()
                .enumerate()
                .map(|(at, body)| format!("fn f{at}() {}\n", text(body, 0))),
        );
        let arena =
            Arena::of_program(Arc::new(read(Source::new("test.cfp", &source), &[]).unwrap().0));

        let (options, trace) = (rng.clone(), vec![(false, [false; 2])]);
        let mut reading = Reading { functions: &functions, options, globals: [false; 3], trace };
        _ = reading.run(&functions[0], false);

        let (mut here, mut moments) =
            (arena.start(budget).unwrap(), arena.opening(budget).unwrap().moments);
        while let Status::Choice { .. } = here.status() {
            let option = usize::from(rng.bool());
            moments.extend(arena.moments(&here, option, budget).unwrap().moments);
            here = arena.after(&here, option, budget).unwrap();
        }
        let last = moments.pop().unwrap();
        assert_eq!(
            (last.event, &last.conditions),
            (Event::Ended, &moments.last().unwrap().conditions),
            "{source}"
        );
        let seen = moments
            .iter()
            .map(|it| (it.event != Event::None, [0, 1].map(|at| it.conditions.contains(at))));
        assert_eq!(Vec::from_iter(seen), reading.trace, "{source}");
    }
}
