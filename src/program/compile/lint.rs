//! What is suspect once the reachable positions are known.

use crate::format::diagnostic::{Problem, Report, ticked};
use crate::program::code::{Expr, Instruction, Op, Program};

/// Warns once of each function that is never called, and of each stretch of code that never runs.
pub(super) fn unreached_code(program: &Program, is_reached: &[bool], report: &mut Report) {
    let mut is_in_stretch = false;
    for (index, instruction) in program.code.iter().enumerate() {
        let function = &program.functions[instruction.function];
        if is_reached[index] {
            is_in_stretch = false;
        } else if function.entry.index() == index {
            let message = format!("no play calls {}", ticked(&function.name));
            report.warn(|| Problem::new(message).at(function.span.of(program.text())));
            is_in_stretch = true;
        } else if !is_in_stretch && is_meant_to_run(program, instruction) {
            let place = instruction.span.of(program.text());
            report.warn(|| Problem::new("no play reaches this code").at(place));
            is_in_stretch = true;
        }
    }
}

/// Not the closing brace of a function, the second half of a call, or `assert false`.
fn is_meant_to_run(program: &Program, instruction: &Instruction) -> bool {
    !matches!(instruction.op, Op::Receive(_) | Op::Assert(Expr::Literal(0)))
        && instruction.span.of(program.text()) != "}"
}

pub(super) fn language_never_asked(program: &Program, report: &mut Report) {
    if let Some(language) = program.language() {
        let problem = Problem::new("the language is never asked, since `main` returns in no play");
        let help = "only the word of a finished play counts: let refuter end the play";
        report.warn(|| problem.at(language.keyword.of(program.text())).help(help));
    }
}
