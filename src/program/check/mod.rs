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
use super::syntax::{self, Item};
use super::value::Setting;
use crate::format::diagnostic::{Diagnostic, ReadError, Report};
use crate::format::source::Source;

/// Parses and checks a program. Of two settings for one constant, the later counts.
pub(crate) fn read(
    source: Source,
    settings: &[Setting],
) -> Result<(Program, Vec<Diagnostic>), ReadError> {
    let mut report = Report::new(&source);
    let program = syntax::parse(&source.text, &mut report).map(|items| {
        let mut checker = Checker::new(&source, settings, &mut report);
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
        Program { items, ..checker.finish() }
    });
    let (mut program, warnings) = report.finish(program)?;
    flow::mark_instructions(&mut program);
    quicken::quicken_instructions(&mut program);
    flow::mark_live_locals(&mut program);
    flow::mark_functions_that_choose(&mut program);
    Ok((Program { source, ..program }, warnings))
}
