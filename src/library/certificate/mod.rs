//! Proofs that can be stored, and checked without the solver.

#[cfg(test)]
mod tests;
mod write;

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use crate::arena::Arena;
use crate::board::Board;
use crate::budget::{Budget, Exhausted};
use crate::certificate::{self, Written, claims};
use crate::format::ReadError;
use crate::game::{Game, Player, Position};
use crate::program::Program;
use crate::solve::tables::blind;
use crate::solve::{Cores, Oracle, pushdown};

/// A program that compiles within this effort gets a certificate that earlier releases can check.
const SHORT_COMPILATION: u64 = 1 << 24;

/// A proof of who wins a game's start.
///
/// ```
/// use cfgame::{Budget, Certificate, Game, Player, Verdict};
///
/// let [locks, faulty] = ["locks", "locks-bug"].map(|name| Game::bundled(name).unwrap());
/// let stored = locks.certify(&Budget::new())?.to_ron();
///
/// let certificate = Certificate::from_ron(&stored)?;
/// assert_eq!(certificate.verify(&locks, &Budget::new())?, Verdict::Holds(Player::Prover));
/// assert!(matches!(certificate.verify(&faulty, &Budget::new())?, Verdict::Fails(_)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Certificate {
    text: String,
    written: Written,
}

/// Whether a certificate is a proof about a game.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Verdict {
    /// It proves that this player wins.
    Holds(Player),
    /// It does not, for this reason. The wording may change.
    Fails(String),
}

/// A certificate that has just been made.
pub(crate) struct Certified {
    pub(crate) winner: Player,
    /// How many of `unit` it has: claims, or steps.
    pub(crate) size: usize,
    pub(crate) unit: &'static str,
    pub(crate) text: String,
}

impl Game {
    /// Decides the start, and writes the proof down. See [`Certificate`].
    pub fn certify(&self, budget: &Budget) -> Result<Certificate, Exhausted> {
        let text = Certified::of_game(&Arc::new(self.clone()), budget)?.text;
        Ok(Certificate::from_ron(&text).expect("a certificate that was just written can be read"))
    }
}

impl Certified {
    pub(crate) fn of(board: &dyn Board, budget: &Budget) -> Result<Certified, Exhausted> {
        let Some(program) = board.program() else {
            return Certified::of_game(board.rules().expect("it is no program"), budget);
        };
        if program.has_blind_holes() {
            return Certified::of_blind(program, budget);
        }
        if program.ensure.is_none() {
            let short = budget.part().with_steps(SHORT_COMPILATION);
            if let Ok((game, _)) = board.whole(&short, &AtomicUsize::new(0)) {
                return Certified::of_game(&game, budget);
            }
        }
        Certified::of_arena(Arena::of_program(program.clone()), budget)
    }

    fn of_game(game: &Arc<Game>, budget: &Budget) -> Result<Certified, Exhausted> {
        if let Some(program) = game.program().filter(|it| it.has_blind_holes()) {
            return Certified::of_blind(program, budget);
        }
        if game.has_ensure() {
            return Certified::of_arena(Arena::of_game(game), budget);
        }
        let proof = Oracle::new(game.clone(), Cores::Two).proof(&Position::start(game), budget)?;
        let text = write::write(game, &proof, &mut budget.meter())?;
        Ok(Certified { winner: proof.winner, size: proof.claims.len(), unit: "claim", text })
    }

    fn of_blind(program: &Arc<Program>, budget: &Budget) -> Result<Certified, Exhausted> {
        let proof = blind::proof(program, budget)?;
        let text = proof.to_ron(&mut budget.meter())?;
        Ok(Certified { winner: proof.winner(), size: proof.steps(), unit: "step", text })
    }

    fn of_arena(arena: Arena, budget: &Budget) -> Result<Certified, Exhausted> {
        let start = arena.start(budget)?;
        let controller = pushdown::Solver::new(arena).controller(&start, budget)?;
        let text = controller.to_ron(&mut budget.meter())?;
        Ok(Certified {
            winner: controller.winner,
            size: controller.actions.len(),
            unit: "step",
            text,
        })
    }
}

impl Certificate {
    /// Reads a certificate of any version, without checking its claims.
    pub fn from_ron(text: &str) -> Result<Certificate, ReadError> {
        Ok(Certificate { written: Written::read("<text>", text)?, text: text.to_owned() })
    }

    /// The text of a certificate file.
    pub fn to_ron(&self) -> String {
        self.text.clone()
    }

    /// Checks it against `game`, with code that shares no logic with the engines.
    pub fn verify(&self, game: &Game, budget: &Budget) -> Result<Verdict, Exhausted> {
        let verdict = match &self.written {
            written
                if let Some(failure) = game.program().and_then(|it| written.ignores_using(it)) =>
            {
                failure
            }
            Written::Blind(proof) => proof.check(&Arena::of_game(game), budget)?,
            Written::Claims(list) => claims::check(game, list, budget.meter())?,
            Written::Controller(controller) => controller.check(&Arena::of_game(game), budget)?,
        };
        Ok(match verdict {
            certificate::Verdict::Holds => Verdict::Holds(self.written.winner()),
            certificate::Verdict::Fails(flaw) => Verdict::Fails(flaw),
        })
    }
}
