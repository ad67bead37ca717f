//! From the syntax tree to a [`Program`]. Names, types and constants are checked on the way, and
//! every form is lowered to a few kinds of instruction that keep its span.

mod arrays;
mod calls;
mod checker;
mod choices;
mod control;
mod events;
mod expressions;
mod flow;
mod functions;
mod globals;
mod goals;
mod instructions;
mod language;
mod places;
mod quicken;
mod statements;
mod types;

use self::checker::Checker;
pub(crate) use self::flow::keep_scopes_at_holes;
use super::code::Program;
use super::setting::Setting;
use super::syntax::{self, Item};
use crate::budget::{Budget, Exhausted};
use crate::format::diagnostic::{Diagnostic, ReadError, Report};
use crate::format::source::Source;

/// A program with its warnings, or its errors.
pub(crate) type Read = Result<(Program, Vec<Diagnostic>), ReadError>;

/// Parses and checks a program, with no limit on the time. See [`read_within`].
pub(crate) fn read(source: Source, settings: &[Setting]) -> Read {
    let unlimited = Budget::new().with_memory_mib(u64::MAX);
    read_within(source, settings, &unlimited).expect("the budget has no limit")
}

/// Parses and checks a program. Of two settings for one constant, the later counts.
pub(crate) fn read_within(
    source: Source,
    settings: &[Setting],
    budget: &Budget,
) -> Result<Read, Exhausted> {
    let mut report = Report::new(&source);
    let program = syntax::parse(&source.text, &mut report).map(|items| {
        let mut checker = Checker::new(&source, settings, &mut report, budget.meter());
        let functions: Vec<_> = (items.iter())
            .filter_map(|item| if let Item::Function(it) = item { Some(it) } else { None })
            .collect();
        checker.name_functions(&functions);
        checker.declare_enums(&items);
        checker.declare_constants(&items);
        checker.declare_globals(&items);
        checker.define_functions(&functions);
        checker.define_goals(&items);
        checker.refuse_calls_with_effects();
        checker.define_monitors(&items);
        checker.finish().map(|program| Program { items, ..program })
    });
    let (mut program, warnings) = match report.finish(program.transpose()?) {
        Ok(checked) => checked,
        Err(error) => return Ok(Err(error)),
    };
    flow::mark_instructions(&mut program);
    quicken::quicken_instructions(&mut program);
    flow::mark_live_locals(&mut program, &mut budget.meter())?;
    flow::mark_functions_that_choose(&mut program);
    Ok(Ok((Program { source, ..program }, warnings)))
}
