//! The compiler and the machine are judged by an interpreter of their own, on random programs.

mod agreement;
mod comforts;
mod forms;
mod fuzz;
pub(crate) mod interpreter;
mod lockstep;
mod meaning;
pub(crate) mod sketch;

use crate::budget::Budget;
use crate::format::source::Source;
use crate::game::{Game, Player};
use crate::solve::Solver;

#[track_caller]
pub(crate) fn compiled(text: &str) -> Game {
    let compiled = super::compile(Source::new("test.cfp", text), &[], &Budget::new());
    compiled.unwrap_or_else(|error| panic!("{error}\n{text}")).0
}

impl super::Program {
    /// Compiles the program again after `edits`.
    pub(crate) fn edited(
        &self,
        edits: &[super::Edit],
        budget: &Budget,
    ) -> Result<Game, super::CompileError> {
        Ok(super::compile(Source::new(self.file(), &self.edited_text(edits)), &[], budget)?.0)
    }
}

fn winner(game: &Game) -> Player {
    Solver::new(game).solve(&Budget::new()).winner().unwrap()
}
