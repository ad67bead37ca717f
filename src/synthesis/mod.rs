//! A program with its holes filled.
//!
//! The solver tells which options win in each situation. From that, `search` finds the least that
//! the holes must see, `learn` turns their options into short rules, and `write` puts those into
//! the author's text. None of this is trusted: the result is compiled and solved again.

mod filling;
mod learn;
mod phases;
mod rule;
mod search;
#[cfg(test)]
mod tests;
mod write;

use std::fmt;

use similar::{Algorithm, DiffTag};

pub(crate) use self::filling::Ending;
use self::filling::{CALLER, Filling, PHASE, fresh_name};
use crate::budget::{Budget, Exhausted};
use crate::format::source::Source;
pub(crate) use crate::format::storage::Change;
use crate::game::{Game, Player, counted, listed};
use crate::program::{self, CompileError, Program};
use crate::solve::Solver;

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
    pub(crate) holes: usize,
    /// The best way in which some run of it ends; `None` if there was no hole to fill.
    pub(crate) ending: Option<Ending>,
    /// What has been added, in words.
    memory: Vec<String>,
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
        let program = self.program().ok_or(SynthesisError::NoProgram)?;
        if winner(self, budget)? == Player::Refuter {
            return Err(SynthesisError::RefuterWins);
        }
        let holes = program.holes().count();
        let (text, kind, ending, memory) = if holes == 0 {
            (program.edited_text(&[]), FillingKind::Constants, None, Vec::new())
        } else {
            let filling = search::filling(self, budget)?;
            let text = write::text(program, &filling);
            confirm(program.file(), &text, budget)?;
            (text, filling.kind(), Some(filling.ending), filling.describe_memory(program))
        };
        let changes = changes(program.text(), &text);
        let text = program.source.storage.with_line_ends(&text, &changes);
        let bytes = program.source.storage.encode(&text);
        Ok(Synthesis { text, bytes, kind, changes, holes, ending, memory })
    }
}

fn winner(game: &Game, budget: &Budget) -> Result<Player, Exhausted> {
    let solution = Solver::new(game).solve(budget);
    solution.winner().ok_or_else(|| solution.exhausted().expect("only a budget stops the solver"))
}

fn confirm(name: &str, text: &str, budget: &Budget) -> Result<(), SynthesisError> {
    let (game, _) =
        program::compile(Source::new(name, text), &[], budget).map_err(|it| match it {
            CompileError::Exhausted { cause, .. } => SynthesisError::Exhausted(cause),
            CompileError::Refused(error) => SynthesisError::Unconfirmed(format!("\n{error}")),
        })?;
    match winner(&game, budget)? {
        Player::Prover => Ok(()),
        Player::Refuter => Err(SynthesisError::Unconfirmed("refuter wins it".to_owned())),
    }
}

fn changes(before: &str, after: &str) -> Vec<Change> {
    let [before, after] = [before, after].map(|text| Vec::from_iter(text.lines()));
    let steps = similar::capture_diff_slices(Algorithm::Patience, &before, &after);
    let differences = steps.iter().filter(|step| step.tag() != DiffTag::Equal);
    differences.map(|step| Change { before: step.old_range(), after: step.new_range() }).collect()
}

impl Filling {
    fn kind(&self) -> FillingKind {
        if self.tracker.is_some() || self.highest_caller.iter().any(|&highest| highest > 0) {
            FillingKind::Memory
        } else if self.rules.values().all(|rule| rule.as_term().is_some_and(|it| it.is_constant()))
        {
            FillingKind::Constants
        } else {
            FillingKind::Conditions
        }
    }

    fn describe_memory(&self, program: &Program) -> Vec<String> {
        const MOST_NAMED: usize = 4;
        let [caller, phase] = [CALLER, PHASE].map(|name| fresh_name(program, name, &[]));
        let functions = program.functions.iter().zip(&self.highest_caller);
        let told = functions.filter(|&(_, &highest)| highest > 0);
        let told: Vec<_> = told.map(|(function, _)| format!("`{}`", function.name)).collect();
        let told = listed(told.into_iter(), MOST_NAMED, "and", "other functions");
        let parameter = (!told.is_empty()).then(|| format!("a parameter `{caller}` of {told}"));
        let variable = format!("a variable `{phase}` for the language's state");
        parameter.into_iter().chain(self.tracker.as_ref().map(|_| variable)).collect()
    }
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

    /// What has been done, as in "filled 4 holes with constants".
    pub(crate) fn summary(&self) -> String {
        let with = match (self.kind, self.holes) {
            (_, 0) => return "there is no hole to fill, and prover wins".to_owned(),
            (FillingKind::Constants, 1) => "a constant".to_owned(),
            (FillingKind::Constants, _) => "constants".to_owned(),
            (FillingKind::Conditions, _) => "conditions on the variables in scope".to_owned(),
            (FillingKind::Memory, _) => format!("added memory: {}", self.memory.join(", and ")),
        };
        format!("filled {} with {with}", counted(self.holes, "hole"))
    }

    /// A warning, if the filled program wins without ever finishing.
    pub(crate) fn caveat(&self) -> Option<&'static str> {
        match self.ending? {
            Ending::Returns => None,
            Ending::Stops => Some(
                "`main` never returns: a run ends only by a failed `assume`, or when refuter has no option",
            ),
            Ending::Never => Some("prover wins only because no run ever ends"),
        }
    }
}
