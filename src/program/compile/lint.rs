//! What is suspect once the reachable positions are known.

use crate::format::diagnostic::{Problem, Report, ticked};
use crate::program::code::{Expr, Instruction, Op, Pc, Program};

/// Warns once of each function that is never called, and of each stretch of code that never runs.
pub(super) fn unreached_code(program: &Program, is_reached: &[bool], report: &mut Report) {
    let (is_in_tests, mut is_in_stretch) = (called_in_tests(program), false);
    for (index, instruction) in program.code.iter().enumerate() {
        let function = &program.functions[instruction.function];
        if is_reached[index] || is_in_tests[instruction.function] {
            is_in_stretch = false;
        } else if function.entry.index() == index {
            let message = format!("no play calls {}", ticked(&function.name));
            report.warn(|| Problem::new(message).at(function.span.of(program.text())));
            is_in_stretch = true;
        } else if !is_in_stretch && is_meant_to_run(instruction) {
            let place = instruction.span.of(program.text());
            report.warn(|| Problem::new("no play reaches this code").at(place));
            is_in_stretch = true;
        }
    }
}

/// Not a part of another statement, or `assert false`.
fn is_meant_to_run(instruction: &Instruction) -> bool {
    !instruction.is_implied && !matches!(instruction.op, Op::Assert(Expr::Literal(0)))
}

/// For each function, whether a `where`, a `using` list or a formula may run it.
fn called_in_tests(program: &Program) -> Vec<bool> {
    let (mut pending, mut callees) = (Vec::new(), vec![Vec::new(); program.functions.len()]);
    let mut tests: Vec<_> = program.conditions.iter().map(|condition| &condition.test).collect();
    for (pc, instruction) in program.code.iter().enumerate() {
        match instruction.op {
            Op::Call { function, .. } => callees[instruction.function].push(function),
            Op::Choose(choice) => {
                tests.extend(program.expressions_at(Pc::new(pc)));
                tests.extend(program.choices[choice.index()].seen().iter().map(|seen| &seen.expr));
            }
            _ => {}
        }
    }
    for test in tests {
        test.walk(&mut |part| {
            pending.extend(if let &Expr::Call(it, _) = part { Some(it) } else { None })
        });
    }
    let mut is_called = vec![false; program.functions.len()];
    while let Some(function) = pending.pop() {
        is_called[function] = true;
        pending.append(&mut callees[function]);
    }
    is_called
}

pub(super) fn language_never_asked(program: &Program, report: &mut Report) {
    if let Some(language) = program.language() {
        let problem = Problem::new("the language is never asked, since `main` returns in no play");
        let help = "only the word of a finished play counts: let refuter end the play";
        report.warn(|| problem.at(language.keyword.of(program.text())).help(help));
    }
}
