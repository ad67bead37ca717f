//! From a program to a game: find the reachable positions, and encode them.

mod blame;
mod encode;
mod lint;
mod reach;
mod space;
mod step;
mod terms;

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use self::space::Builder;
#[cfg(test)]
pub(crate) use self::space::Edge;
pub(crate) use self::space::{Node, Space};
pub(crate) use self::step::{Outcome, Place};
use self::step::{Places, Stop};
pub(crate) use self::terms::{Compiled, compiled};
use super::check;
use super::code::Program;
use super::heading::Heading;
use super::setting::Setting;
use crate::budget::{Budget, Exhausted};
use crate::format::diagnostic::{Diagnostic, Problem, ReadError, Report};
use crate::format::source::Source;
use crate::game::Game;

#[derive(Debug, thiserror::Error)]
pub(crate) enum CompileError {
    /// The program has errors, or passes a limit.
    #[error(transparent)]
    Refused(#[from] ReadError),
    /// `during` tells which variables make the program large.
    #[error("{during}: {cause}")]
    Exhausted { cause: Exhausted, during: String },
}

/// A program's game, and its warnings. Of two settings for one constant, the later counts.
pub(crate) fn compile(
    source: Source,
    settings: &[Setting],
    budget: &Budget,
) -> Result<(Game, Vec<Diagnostic>), CompileError> {
    compile_watched(source, settings, budget, &AtomicUsize::new(0))
}

/// Keeps `progress` at the number of positions found so far.
pub(crate) fn compile_watched(
    source: Source,
    settings: &[Setting],
    budget: &Budget,
    progress: &AtomicUsize,
) -> Result<(Game, Vec<Diagnostic>), CompileError> {
    let (program, mut warnings) = read_for_compiling(source, settings, budget)?;
    let (game, more) = game_of(program, budget, progress)?;
    warnings.extend(more);
    Ok((game, warnings))
}

fn read_for_compiling(
    source: Source,
    settings: &[Setting],
    budget: &Budget,
) -> Result<(Program, Vec<Diagnostic>), CompileError> {
    let stopped = |cause| CompileError::Exhausted { cause, during: "while reading".to_owned() };
    Ok(check::read_within(source, settings, budget).map_err(stopped)??)
}

impl Program {
    /// The variables that take the most values in a short search, unless that search ends.
    pub(crate) fn largest_variables(&self) -> Option<String> {
        const STEPS: u64 = 1 << 20;
        let budget = Budget::new().with_growth_mib(64).with_steps(STEPS);
        let mut builder = Builder::new(self, budget.meter()).ok()?;
        reach::explore(&mut builder, &AtomicUsize::new(0)).err()?;
        let (space, checkpoints, _) = builder.finish();
        blame::largest_variables(self, &space, &checkpoints).map(|(_, listed)| listed)
    }
}

fn game_of(
    program: Program,
    budget: &Budget,
    progress: &AtomicUsize,
) -> Result<(Game, Vec<Diagnostic>), CompileError> {
    let stopped = |cause: Exhausted, space: &Space| {
        explained(cause.into(), &program, space, &Places::default())
    };
    let mut builder = (budget.check().and_then(|()| Builder::new(&program, budget.meter())))
        .map_err(|cause| stopped(cause, &Space::default()))?;
    let explored = reach::explore(&mut builder, progress);
    let (space, checkpoints, is_reached) = builder.finish();
    let main_returns = explored.map_err(|stop| explained(stop, &program, &space, &checkpoints))?;
    drop(checkpoints);
    let (game, legend) = encode::encode(&program, &space, &mut budget.meter())
        .map_err(|cause| stopped(cause, &space))?;

    let mut report = Report::without_warnings(&program.source);
    lint::unreached_code(&program, &is_reached, &mut report);
    if !main_returns {
        lint::language_never_asked(&program, &mut report);
    }
    let ((), warnings) = report.finish(Some(()))?;

    let Heading { title, description } = Heading::of(program.text());
    let terms = Arc::new(Compiled { program: Arc::new(program), space, legend });
    Ok((Game { title, description, terms: Some(terms), ..game }, warnings))
}

fn explained(stop: Stop, program: &Program, space: &Space, checkpoints: &Places) -> CompileError {
    let (span, largest) = blame::largest_variables(program, space, checkpoints).unzip();
    match stop {
        Stop::Budget(cause) => {
            let blamed =
                largest.map_or(String::new(), |it| format!(" a program made large by {it}"));
            let during = format!("while compiling{blamed}");
            CompileError::Exhausted { cause, during }
        }
        Stop::Limit(most, unit) => {
            let problem =
                Problem::new(format!("the program is too large: it has over {most} {unit}"))
                    .at(span.map_or("", |span| span.of(program.text())))
                    .maybe_help(largest.map(|it| format!("it is made large by {it}")));
            Report::without_warnings(&program.source).fail(problem).into()
        }
    }
}
