//! A program with its holes filled.
//!
//! `search` finds the least that the holes must see, and adds `memory` if the variables are not
//! enough. `shorten` turns their tables into short code, `variants` prefers code that also wins under
//! other settings, and `write` puts it into the author's text. None of this is trusted: the result
//! is read and solved again.

mod filling;
mod memory;
mod outcome;
mod samples;
mod search;
mod shorten;
mod task;
#[cfg(test)]
mod tests;
mod variants;
mod write;

use std::fmt;
use std::sync::Arc;

use similar::{Algorithm, DiffTag};

use self::filling::Filling;
pub(crate) use self::filling::Memory;
pub(crate) use self::outcome::{Input, Termination};
use self::search::Best;
use self::task::{Aim, read};
use crate::arena::{Arena, Status};
use crate::budget::{Budget, Exhausted};
use crate::expression::{Code, Row};
pub(crate) use crate::format::storage::Change;
use crate::game::{Game, Player};
use crate::program::{ChoiceId, Program};
use crate::solve::pushdown::Solver;
pub(crate) use crate::solve::tables::Ending;
use crate::solve::tables::{Plays, option_by};

/// Telling whether the result ends gets this many steps, and as many again as filling it took.
const STEPS_FOR_ENDING: u64 = 100_000_000;
/// A longer plan is left out.
const LONGEST_PLAN: usize = 100_000;

/// What fills the holes, simplest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FillingKind {
    /// Each hole always takes one option.
    Constants,
    /// Conditions and expressions on the variables in scope.
    Conditions,
    /// Conditions that also read an added parameter or variable.
    Memory,
}

impl fmt::Display for FillingKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            FillingKind::Constants => "constants",
            FillingKind::Conditions => "conditions",
            FillingKind::Memory => "memory",
        })
    }
}

/// A program whose holes are filled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Synthesis {
    /// With the line ends of the program's file.
    pub(crate) text: String,
    /// The text in the encoding of the program's file.
    pub(crate) bytes: Vec<u8>,
    pub(crate) kind: FillingKind,
    /// In order. All other lines are the same in both programs.
    pub(crate) changes: Vec<Change>,
    pub(crate) holes: Vec<FilledHole>,
    pub(crate) memory: Option<Memory>,
    /// The best way in which some run of it ends; `None` if that was too hard to tell.
    pub(crate) ending: Option<Ending>,
    /// `None` with `ensure`, which says for itself what must end.
    pub(crate) termination: Option<Termination>,
    /// It is known that no filling ends more surely.
    pub(crate) is_best: bool,
    /// If refuter has no choice, the run ends and no memory is needed: the index of the option that
    /// it takes at each choice of two or more.
    pub(crate) plan: Option<Vec<usize>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FilledHole {
    pub(crate) choice: ChoiceId,
    pub(crate) line: usize,
    /// What stands in its place. `None` if it is gone with a block that is never taken.
    pub(crate) code: Option<String>,
    /// The variables that the code reads, added ones included.
    pub(crate) reads: Vec<String>,
    /// Its option, if it always takes the same.
    pub(crate) constant: Option<i64>,
    pub(crate) is_blind: bool,
}

/// Why [`Game::synthesize`] has no program to give.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SynthesisError {
    /// The game was not compiled from a program.
    #[error("only a program has holes to fill")]
    NoProgram,
    /// No filling is correct.
    #[error("refuter wins, whatever fills the holes")]
    RefuterWins,
    /// The budget ran out.
    #[error(transparent)]
    Exhausted(#[from] Exhausted),
    /// The filled program passes a limit of the language, or else cfgame has a bug.
    #[error("the filled program does not pass its check: {0}")]
    Unconfirmed(String),
}

impl Game {
    /// Fills the holes of the program that this game was compiled from.
    ///
    /// ```
    /// use cfgame::{Budget, FillingKind, Reader};
    ///
    /// let program = "fn main() { refuter x: 0..=9; prover y: 0..=9; assert x + y == 9; }";
    /// let game = Reader::new().read("sum.cfp", program, &Budget::new())?.into_game();
    /// let filled = game.synthesize(&Budget::new())?;
    /// assert_eq!(filled.kind(), FillingKind::Conditions);
    /// assert!(filled.text().contains("let y: 0..=9 = 9 - x;"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn synthesize(&self, budget: &Budget) -> Result<Synthesis, SynthesisError> {
        fill(self.program().ok_or(SynthesisError::NoProgram)?, budget)
    }
}

/// The same on every machine, if the budget limits only steps.
pub(crate) fn fill(program: &Arc<Program>, budget: &Budget) -> Result<Synthesis, SynthesisError> {
    let part = budget.part();
    let Best { filling, aim, operators, is_best } =
        search::filling(program, &part)?.ok_or(SynthesisError::RefuterWins)?;
    let mut written = write::text(&filling, operators);
    let mut filled = read(program, &written.text, &[], budget)?;
    if filled.is_err() {
        written.keep_events(&filling.program, |_| true);
        filled = read(program, &written.text, &[], budget)?;
    }
    let filled =
        Arc::new(filled.map_err(|error| SynthesisError::Unconfirmed(format!("\n{error}")))?);
    if !aim.is_met(&filled, budget)? {
        return Err(SynthesisError::Unconfirmed("refuter wins it".to_owned()));
    }
    let steps = STEPS_FOR_ENDING + part.steps();
    let termination = match aim {
        _ if program.ensure.is_some() => None,
        Aim::Ends => Some(Termination::Always),
        _ => budget
            .attempt(steps, |it| outcome::termination(&filled, it))?
            .or(Some(Termination::Unknown)),
    };
    let ending = budget.attempt(steps, |budget| {
        let solver = Solver::new(Arena::of_program(filled.clone()));
        Plays::new(&filled, solver, 0, false, budget)?.ending(&mut budget.meter())
    })?;
    let hole = |choice| filled_hole(program, choice, &filling, &mut written.code);
    let holes = program.holes().map(hole).collect();
    let plan = budget.attempt(steps, |budget| plan(&filling, budget))?.flatten();
    let kind = match (&filling.memory, filling.reads_variables()) {
        (Some(_), _) => FillingKind::Memory,
        (None, true) => FillingKind::Conditions,
        (None, false) => FillingKind::Constants,
    };
    let changes = changes(program.text(), &written.text);
    let text = program.source.storage.with_line_ends(&written.text, &changes);
    let bytes = program.source.storage.encode(&text);
    Ok(Synthesis {
        text,
        bytes,
        kind,
        changes,
        holes,
        memory: filling.memory,
        ending,
        termination,
        is_best,
        plan,
    })
}

fn filled_hole(
    program: &Program,
    choice: ChoiceId,
    filling: &Filling,
    code: &mut write::CodeOfHoles,
) -> FilledHole {
    let (site, own) =
        (&program.choices[choice.index()], *filling.holes.get(&choice).unwrap_or(&choice));
    let codes = filling.codes_of(own);
    let reads = indexmap::IndexSet::<_>::from_iter(codes.iter().flat_map(Code::reads));
    let is_constant = codes.iter().all(|code| code.as_term().is_some_and(|it| it.is_constant()));
    let constant = is_constant
        .then(|| option_by(&codes, site, &Row::of_list(&filling.program, &[])))
        .flatten();
    let (line, is_blind) = (site.line, site.using.is_some());
    FilledHole {
        choice,
        line,
        code: code.remove(&own),
        reads: reads.into_iter().collect(),
        constant,
        is_blind,
    }
}

fn plan(
    Filling { program, codes, memory, .. }: &Filling,
    budget: &Budget,
) -> Result<Option<Vec<usize>>, Exhausted> {
    let arena = Arena::of_program(program.clone()).waiting_at_holes().keeping_globals();
    if memory.is_some() || arena.has_choice(Player::Refuter) {
        return Ok(None);
    }
    let (mut here, mut stepper, mut plan) = (arena.start(budget)?, arena.stepper(), Vec::new());
    for _ in 0..LONGEST_PLAN {
        let Status::Choice { options, .. } = here.status() else { break };
        stepper.load(here.vertex(), &mut budget.meter())?;
        let choice = stepper.choice().expect("the play waits at a choice");
        let (site, row) =
            (&program.choices[choice.id.index()], crate::solve::tables::row_at(program, &choice));
        let option = codes.get(&choice.id).and_then(|codes| option_by(codes, site, &row));
        let Some(index) = choice.options.iter().position(|&it| Some(it) == option) else { break };
        plan.extend((options > 1).then_some(index));
        here = arena.after(&here, index, budget)?;
    }
    Ok(matches!(here.status(), Status::Over(_)).then_some(plan))
}

fn changes(before: &str, after: &str) -> Vec<Change> {
    let [before, after] = [before, after].map(|text| Vec::from_iter(text.lines()));
    let steps = similar::capture_diff_slices(Algorithm::Patience, &before, &after);
    let differences = steps.iter().filter(|step| step.tag() != DiffTag::Equal);
    differences.map(|step| Change { before: step.old_range(), after: step.new_range() }).collect()
}

impl Synthesis {
    /// The program, with its settings written in. It has no hole, and prover wins it.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The simplest kind of filling that was found.
    pub fn kind(&self) -> FillingKind {
        self.kind
    }
}
