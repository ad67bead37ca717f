//! Certificates that were made before a bundled program was rewritten.

use crate::budget::Budget;
use crate::certificate::{Verdict, Written, claims};
use crate::open::bundled;
use crate::program::{CompileError, Program, compile};

/// Whether `written` is a proof about the earlier text of `program`, with the same settings.
pub(super) fn holds(program: &Program, written: &Written, budget: &Budget) -> anyhow::Result<bool> {
    let (Some(source), Written::Claims(list)) = (bundled::earlier(&program.source), written) else {
        return Ok(false);
    };
    match compile(source, &program.settings, budget) {
        Ok((game, _)) => Ok(claims::check(&game, list, budget.meter())? == Verdict::Holds),
        Err(CompileError::Refused(_)) => Ok(false),
        Err(CompileError::Exhausted { cause, .. }) => Err(cause.into()),
    }
}
